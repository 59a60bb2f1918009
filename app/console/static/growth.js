// The readings of one measurement so far, drawn as whatever they turn out to be.
import { axes, clear, draw, literal } from "./plots.js";

const DEPTH_DB = 50;
const MOST_POINTS = 5000;

export class Growth {
  points = [];
  #stops = new Map(); // the distinct positions of each axis

  add({ points, ...latest }) {
    Object.assign(this, latest);
    for (const point of points) {
      this.points.push(point);
      for (const [axis, at] of Object.entries(point.aim)) {
        if (!this.#stops.has(axis)) this.#stops.set(axis, new Set());
        this.#stops.get(axis).add(at);
      }
    }
  }

  /** The axes that have moved, the busiest first. */
  get moving() {
    const count = (axis) => this.#stops.get(axis).size;
    return [...this.#stops.keys()].filter((axis) => count(axis) > 1).sort((a, b) => count(b) - count(a));
  }

  #label = (axis) => `${axis} (${this.units[axis]})`;

  /** The readings that differ from the latest in nothing but the `free` axes. */
  #like(free) {
    const last = this.points.at(-1);
    const fixed = this.moving.filter((axis) => !free.includes(axis));
    return this.points.filter((p) => p.label === last.label && fixed.every((axis) => p.aim[axis] === last.aim[axis]));
  }

  async show(left, right) {
    const [fast, slow] = this.moving;
    const cut = fast ? this.#like([fast]) : [];
    const grid = slow ? this.#like([fast, slow]) : [];
    if (cut.length > 1) await this.#cut(left, fast, cut);
    else if (this.sweep?.frequency.length > 1) await this.#sweep(left);
    else await this.#history(left);
    if (grid.length > cut.length && this.#stops.get(fast).size * this.#stops.get(slow).size < 20 * this.points.length) {
      await this.#map(right, fast, slow, grid);
    } else if (cut.length > 1 && this.sweep && this.units[fast] === "°") await this.#polar(right, fast, cut);
    else if (cut.length > 1 && this.sweep?.frequency.length > 1) await this.#sweep(right);
    else clear(right);
  }

  #cut(holder, axis, points) {
    const trace = { x: points.map((p) => p.at[axis]), y: points.map((p) => p.value), mode: "lines" };
    return draw(holder, `Along ${axis}`, [trace], axes(this.#label(axis), this.quantity));
  }

  #polar(holder, axis, points) {
    const top = points.reduce((most, p) => Math.max(most, p.value), -Infinity);
    const r = points.map((p) => Math.max(p.value - top, -DEPTH_DB));
    const trace = { type: "scatterpolar", theta: points.map((p) => p.at[axis]), r, mode: "lines" };
    const angles = [0, 45, 90, 135, 180, 225, 270, 315];
    const polar = {
      radialaxis: { range: [-DEPTH_DB, 0], angle: -22.5, tickangle: -22.5, showline: false },
      angularaxis: { rotation: 90, direction: "clockwise", tickvals: angles, ticktext: angles.map((a) => `${a > 180 ? a - 360 : a}°`) },
    };
    return draw(holder, "Below the highest so far (dB)", [trace], { polar });
  }

  #map(holder, fast, slow, points) {
    const [x, y] = [fast, slow].map((axis) => [...this.#stops.get(axis)].sort((a, b) => a - b));
    const [column, row] = [x, y].map((stops) => new Map(stops.map((at, index) => [at, index])));
    const z = y.map(() => x.map(() => null));
    let [low, top] = [Infinity, -Infinity];
    for (const { aim, value } of points) {
      z[row.get(aim[slow])][column.get(aim[fast])] = value;
      [low, top] = [Math.min(low, value), Math.max(top, value)];
    }
    const zmin = this.sweep ? Math.max(low, top - DEPTH_DB) : low;
    const trace = { type: "heatmap", x, y, z, zmin, zmax: top, colorscale: "Viridis", colorbar: { thickness: 12 } };
    return draw(holder, `${this.quantity} so far`, [trace], axes(this.#label(fast), this.#label(slow)));
  }

  #sweep(holder) {
    const { frequency, unit, levels } = this.sweep;
    const traces = Object.entries(levels).map(([name, y]) => ({ x: frequency, y, name, mode: "lines" }));
    const quantity = traces.length > 1 ? "Level (dB)" : this.quantity;
    return draw(holder, `Latest sweep: ${this.points.at(-1).label}`, traces, axes(`Frequency (${unit})`, quantity));
  }

  #history(holder) {
    const traces = new Map();
    const first = Math.max(this.points.length - MOST_POINTS, 0);
    this.points.slice(first).forEach(({ label, value }, index) => {
      if (!traces.has(label)) traces.set(label, { x: [], y: [], name: literal(label), mode: "markers" });
      traces.get(label).x.push(first + index + 1);
      traces.get(label).y.push(value);
    });
    return draw(holder, "Readings", [...traces.values()], axes("Reading", this.quantity));
  }
}
