// Moving the axes by hand, and peaking up on the signal.
import { $, acting, ask, confirmed, element, order } from "./page.js";
import { axes as axisLabels, clear, draw } from "./plots.js";

let rows = null;
let drawn = "";

export async function enter() {
  const chosen = $("bench").value;
  const { files } = await ask("campaigns");
  $("bench").replaceChildren(...files.map((file) => new Option(file, file, false, file === chosen)));
}

function row({ name, linear, limits }) {
  const field = (value, ariaLabel) => element("input", { size: 7, value, ariaLabel });
  const step = field(linear ? "10 mm" : "1 deg", `Step of ${name}`);
  const goal = field(linear ? "0 m" : "0 deg", `Goal of ${name}`);
  const mover = (text, ariaLabel, input, sign) =>
    element("button", { ariaLabel, onclick: acting(() => order("move", { axis: name, amount: input.value, sign })) }, text);
  const position = element("b", { className: "big", id: `at-${name}` });
  const peaked = element("input", { type: "checkbox", checked: ["azimuth", "elevation"].includes(name), ariaLabel: `Peak ${name}` });
  const cells = [
    [name],
    [position],
    [mover("−", `Lower ${name}`, step, -1), step, mover("+", `Raise ${name}`, step, 1)],
    [goal, mover("Go", `Move ${name}`, goal, 0)],
    [limits],
    linear ? [] : [peaked],
  ];
  $("axes").append(element("tr", {}, ...cells.map((cell) => element("td", {}, ...cell))));
  return { position, peaked };
}

export async function update(state) {
  const hand = state.active ? state.hand : null;
  $("free").hidden = Boolean(hand);
  $("held").hidden = !hand;
  if (!hand || state.fault) $("listen").checked = false;
  if (!hand?.axes.length) {
    [rows, drawn] = [null, ""];
    $("axes").replaceChildren();
    $("level").textContent = "";
    return clear($("levels"));
  }
  if (!rows) {
    rows = new Map(hand.axes.map((axis) => [axis.name, row(axis)]));
    $("hand-frequency").value = hand.frequency;
  }
  $("hand-simulated").hidden = !state.simulated;
  for (const { name, position } of hand.axes) rows.get(name).position.textContent = position;
  for (const button of [$("peak"), ...$("axes").querySelectorAll("button")]) button.disabled = Boolean(hand.doing);
  if (hand.levels.length && drawn !== String(hand.levels)) {
    drawn = String(hand.levels);
    $("level").textContent = `${hand.levels.at(-1).toFixed(2)} dB`;
    await draw($("levels"), "Signal", [{ y: hand.levels, mode: "lines+markers" }], axisLabels("Reading", "Level (dB)"));
  }
  if ($("listen").checked) await order("level", { frequency: $("hand-frequency").value });
}

const take = (simulate) => order("take", { file: $("bench").value, simulate });
$("take-virtual").onclick = acting(() => take(true));
$("take-real").onclick = acting(async () => (await confirmed("The buttons here will move the real axes.")) && take(false));
$("release").onclick = acting(() => order("release"));
$("peak").onclick = acting(() => {
  const axes = [...rows].filter(([, { peaked }]) => peaked.isConnected && peaked.checked).map(([name]) => name);
  return order("peak", { frequency: $("hand-frequency").value, axes });
});
// Stop means that the RF stays off.
$("stop").addEventListener("click", () => ($("listen").checked = false));
