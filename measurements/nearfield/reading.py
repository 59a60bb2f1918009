"""Scans from tables whose rows come in any order. A point that is missing or repeated is named."""

import math
from dataclasses import replace

import numpy as np

from boresight.core import units
from boresight.core.display import show
from boresight.core.files import DataFile
from boresight.core.numeric import ComplexArray, FloatArray
from boresight.core.tables import DataTable, read_table
from boresight.measurements.nearfield.scan import PLANE, SPHERE, Coordinate, Points, Scan, Surface
from boresight.measurements.sphere import Pattern

UNSTATED = math.nan
"""The frequency of a table that has no such column, until a reduction supplies it."""

_OFF_GRID = 0.2  # of a step
_LEAST_POINTS = 4
_MOST_NAMED = 4


def read_points(surface: Surface, file: DataFile) -> tuple[Points, ...]:
    """A table's readings as they stand, by ascending frequency."""
    table = read_table(file)
    places, values = _places(table, surface), _values(table, surface, file)
    return tuple(
        Points(places[:, rows], values[:, rows], frequency, file.name)
        for frequency, rows in _by_frequency(table)
    )


def read_scans(surface: Surface, file: DataFile) -> tuple[Scan, ...]:
    """One scan for each of a table's frequencies, ascending, all on one grid."""
    table = read_table(file)
    places, values = _places(table, surface), _values(table, surface, file)
    (u, i, off_u), (v, j, off_v) = (_axis(table, *a) for a in zip(surface, places, strict=True))
    cells = i * v.size + j
    heights = table.column("z", units.LENGTH) if surface == PLANE and table.has("z") else None
    scans = []
    for frequency, rows in _by_frequency(table):
        scan = Scan(surface, u, v, values, frequency, file.name, math.hypot(off_u, off_v))
        _refuse_repeats(table, scan, cells, rows)
        grid = np.full((2, u.size * v.size), np.nan, np.complex128)
        grid[:, cells[rows]] = values[:, rows]
        scan = scan.holding(grid.reshape(2, u.size, v.size))
        if heights is not None and rows.size == grid.shape[1] and np.ptp(heights) > 0:
            ordered = heights[rows][np.argsort(cells[rows])].reshape(u.size, v.size)
            scan = replace(scan, z_error=ordered - ordered.mean())
        scans.append(_whole(table, scan))
    return tuple(scans)


def _places(table: DataTable, surface: Surface) -> FloatArray:
    return np.array([table.column(axis.name, axis.dimension) for axis in surface])


def _values(table: DataTable, surface: Surface, file: DataFile) -> ComplexArray:
    stems = [f"e_{axis.name}" for axis in surface]
    absent = [stem for stem in stems if not table.has(stem)]
    if len(absent) == 1:
        file.warn(
            f"it has no {absent[0]}, which is taken as zero. The cross-polar pattern, and any "
            "level away from the principal planes, needs both polarizations."
        )
    values = np.array([np.zeros(len(table)) if [s] == absent else table.complex(s) for s in stems])
    return np.asarray(values.conj() if file.options.time_sign == "minus" else values, complex)


def _by_frequency(table: DataTable) -> list[tuple[float, np.ndarray]]:
    if not table.has("frequency"):
        return [(UNSTATED, np.arange(len(table)))]
    frequency = table.column("frequency", units.FREQUENCY)
    order = np.argsort(frequency, kind="stable")
    if frequency[order[0]] <= 0:
        raise table.error("a frequency must be above zero. Correct it.", int(order[0]))
    breaks = np.flatnonzero(np.diff(frequency[order]) > 1e-9 * frequency.max()) + 1
    return [(float(frequency[rows[0]]), np.sort(rows)) for rows in np.split(order, breaks)]


def _axis(
    table: DataTable, coordinate: Coordinate, values: FloatArray
) -> tuple[FloatArray, np.ndarray, float]:
    """The even steps that `values` lie on, each row's place, and their scatter in steps.

    Positions that were read back or rounded fall in clusters, whose gaps give the step.
    """
    order = np.argsort(values)
    gaps = np.diff(ordered := values[order])
    # Most of the length is made of true steps, once the widest gap, perhaps a typo, is left out.
    sizes = np.sort(gaps)[:-1]
    typical = sizes[np.searchsorted(np.cumsum(sizes), sizes.sum() / 2)] if sizes.any() else np.inf
    cluster = np.concatenate([[0], np.cumsum(gaps > 0.4 * typical)])
    counts = np.bincount(cluster)
    if counts.size < _LEAST_POINTS:
        raise table.error(
            f"a scan needs at least {_LEAST_POINTS} values of {coordinate.symbol}. Measure more."
        )
    centres = ordered[np.cumsum(counts) - counts // 2 - 1]
    full = counts >= np.median(counts) / 2
    step = float(np.median(np.diff(centres[full])))
    index = np.concatenate([[0], np.cumsum(np.rint(np.diff(centres[full]) / step))])
    step, start = np.polyfit(index, centres[full], 1)
    place = (values - start) / step
    stray = np.abs(place - np.rint(place)) > _OFF_GRID
    stray |= (place < -1.5) | (place > index[-1] + 1.5)
    for row in np.flatnonzero(stray)[:1]:
        raise table.error(
            f"{coordinate.symbol} = {coordinate.show(values[row])} is not on the scan's grid, "
            f"whose step is {coordinate.show(step)}. Correct it; the steps must be even.",
            int(row),
        )
    whole = np.rint(place).astype(np.intp)
    step, start = np.polyfit(whole - whole.min(), values, 1)
    if coordinate.angular:
        step, start = _without_rounding(step, start, np.ptp(whole))
    axis = start + step * np.arange(np.ptp(whole) + 1)
    return axis, whole - whole.min(), float(np.std(place - whole))


def _without_rounding(step: float, start: float, steps: int) -> tuple[float, float]:
    """An angular step that nearly divides a turn does so, and a grid nearly through zero is."""
    exact = 2 * math.pi / max(round(2 * math.pi / step), 1)
    step = exact if abs(exact - step) * steps < 0.1 * step else step
    aligned = round(2 * start / step) * step / 2
    return step, aligned if abs(aligned - start) < 0.05 * step else start


def _refuse_repeats(table: DataTable, scan: Scan, cells: np.ndarray, rows: np.ndarray) -> None:
    _, firsts = np.unique(cells[rows], return_index=True)
    again = np.delete(rows, firsts)
    if again.size:
        several = "" if table.has("frequency") else ", or add a frequency_hz column"
        raise table.error(
            f"{_named(scan, np.unique(cells[again]), 'repeated')}. Keep one row for each{several}.",
            int(again[0]),
        )


def _whole(table: DataTable, scan: Scan) -> Scan:
    """With each place on the surface once, and none of them missing."""
    missing = np.isnan(scan.values[0])
    if scan.surface == SPHERE:  # one reading at a pole serves for every φ
        missing[(np.abs(np.sin(scan.u)) < 1e-9) & ~missing.all(axis=1)] = False
    if not missing.any():
        scan = folded(scan)
        missing = np.isnan(scan.values[0])
    if missing.any():
        named = _named(scan, np.flatnonzero(missing), "missing")
        raise table.error(f"{named}. Measure again there, or cut the scan down to a whole grid.")
    if not scan.values.any():
        raise table.error("every reading is zero. Check the receiver and the export.")
    if scan.surface == SPHERE and (scan.edges(1)[0] or np.ptp(np.diff(scan.v)) > 1e-6):
        raise table.error(
            "φ does not go all the way round in even steps. Measure φ over 360°, or over 180° "
            "with θ on both sides of the pole."
        )
    return scan


def folded(scan: Scan) -> Scan:
    """With a negative θ carried across the pole, and readings a whole turn apart averaged."""
    if scan.surface == SPHERE:
        theta, phi = np.meshgrid(scan.u, scan.v, indexing="ij")
        read = ~np.isnan(scan.values[0])
        # A cut that crosses a pole has read it for the meridian on the far side too.
        again = read & (np.abs(np.sin(theta)) < 1e-9) & (scan.u[0] < -1e-9)
        theta, phi = np.r_[theta[read], theta[again]], np.r_[phi[read], phi[again] + np.pi]
        first, second = np.hstack([scan.values[:, read], -scan.values[:, again]])
        sphere = Pattern.from_samples(theta, phi, e_theta=first, e_phi=second)
        values = np.array([sphere.e_theta, sphere.e_phi])
        return replace(scan, u=sphere.theta, v=sphere.phi, values=values)
    turn = round(2 * math.pi / scan.steps[0])
    if scan.surface == PLANE or scan.u.size <= turn:
        return scan
    means = [scan.values[:, start::turn].mean(axis=1) for start in range(turn)]
    return replace(scan, u=scan.u[:turn], values=np.stack(means, axis=1))


def _named(scan: Scan, cells: np.ndarray, state: str) -> str:
    first, second = scan.surface
    names = [
        f"({first.symbol} = {first.show(scan.u[i])}, {second.symbol} = {second.show(scan.v[j])})"
        for i, j in zip(*np.divmod(cells[:_MOST_NAMED], scan.v.size), strict=True)
    ]
    more = f" and {cells.size - _MOST_NAMED:,} more" if cells.size > _MOST_NAMED else ""
    count = "1 point is" if cells.size == 1 else f"{cells.size:,} points are"
    at = "" if math.isnan(scan.frequency) else f" at {show(scan.frequency, 'Hz')}"
    return f"{count} {state}{at}: {', '.join(names)}{more}"
