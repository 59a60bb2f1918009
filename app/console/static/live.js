// The run in hand: its progress, its positions and its readings as they come.
import { Growth } from "./growth.js";
import { $, acting, ask, element, link, order, say } from "./page.js";
import { clear } from "./plots.js";
import { RESUMABLE, resume } from "./runs.js";

let following = "";
let growth = null;
let shown = null;
let drawn = 0;
const REDRAW_MS = 900; // drawing takes the processor from a run that has few cores

export async function update(state) {
  const { run } = state;
  $("running").hidden = !run;
  $("idle").hidden = Boolean(run) || (state.active && !state.hand);
  if (!run) return;
  shown = { database: run.database, run: run.number, title: state.title, simulated: state.simulated };
  $("live-title").textContent = state.title;
  $("live-simulated").hidden = !state.simulated;
  const ours = state.own && state.active && run.left !== undefined;
  $("pause").hidden = !ours || state.paused;
  $("continue").hidden = !ours || !state.paused;
  $("carry-on").hidden = state.active || !RESUMABLE.includes(run.state);
  $("live-report").hidden = state.active;
  $("live-report").href = link("report", { database: run.database, run: run.number });
  const asked = run.waiting ? ` It asks there: ${run.waiting}` : "";
  say("elsewhere", !state.own && state.active && `Another window started this run.${asked}`);
  Object.assign($("progress"), { max: run.steps || 1, value: run.done });
  const readouts = {
    [`Run ${run.number}`]: run.state,
    Measurement: run.measurement,
    Steps: `${run.done} of ${run.steps}`,
    "Time left": run.left,
    ...run.position,
  };
  $("readouts").replaceChildren(
    ...Object.entries(readouts)
      .filter(([, text]) => text)
      .map(([name, text]) => element("div", {}, element("dt", {}, name), element("dd", {}, text))),
  );
  if (run.measurement) await follow(run);
}

async function follow(run) {
  const source = { database: run.database, run: run.number, measurement: run.measurement };
  const name = JSON.stringify(source);
  if (following !== name) {
    [following, growth] = [name, null];
    $("frequency").replaceChildren();
    $("frequency-label").hidden = true;
    [$("growing"), $("beside")].forEach(clear);
  }
  if (growth?.points.length && run.state === "running" && performance.now() < drawn + REDRAW_MS) return;
  drawn = performance.now();
  const mine = (growth ??= new Growth());
  const index = $("frequency").value ? { index: $("frequency").value } : {};
  const more = await ask("trace", { ...source, after: mine.points.length, ...index });
  if (!more.points.length) return;
  mine.add(more);
  offerFrequencies(mine);
  await mine.show($("growing"), $("beside"));
}

function offerFrequencies({ sweep, moving }) {
  if (!sweep || sweep.frequency.length < 2 || !moving.length || $("frequency").length) return;
  $("frequency").append(...sweep.frequency.map((f, i) => new Option(`${f} ${sweep.unit}`, i * sweep.stride)));
  $("frequency").selectedIndex = sweep.frequency.length >> 1;
  $("frequency-label").hidden = false;
}

$("frequency").onchange = () => (growth = null);
$("pause").onclick = acting(() => order("pause"));
$("continue").onclick = acting(() => order("continue"));
$("carry-on").onclick = acting(() => resume(shown));
