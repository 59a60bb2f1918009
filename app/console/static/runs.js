// Past runs: their reports, exports and differences.
import { $, acting, ask, confirmed, element, link, order, pace } from "./page.js";

export const RESUMABLE = ["interrupted", "failed", "cut off", "queued"];
let ticked = [];
let wasActive = false;

export async function resume({ database, run, title, simulated }) {
  if (simulated || (await confirmed(`“${title}” will move the real axes and turn the RF on.`))) {
    await order("resume", { database, run, ...pace() });
    location.hash = "live";
  }
}

function row(stored, withDatabase) {
  const which = { database: stored.database, run: stored.run };
  const tick = element("input", { type: "checkbox", ariaLabel: `Tick run ${stored.run}` });
  tick.onchange = () => {
    ticked = tick.checked ? [...ticked, stored] : ticked.filter((other) => other !== stored);
    $("compare").disabled = ticked.length !== 2;
  };
  const actions = [
    element("a", { href: link("report", which), target: "_blank" }, "Report"),
    element("a", { href: link("export", which), download: "" }, "Export"),
    RESUMABLE.includes(stored.state) ? element("button", { onclick: acting(() => resume(stored)) }, "Resume") : "",
  ];
  const name = withDatabase ? `${stored.database}: ${stored.run}` : String(stored.run);
  const cells = [[tick], [name], [stored.started], [stored.title], [stored.simulated ? "virtual" : "real"], [stored.state], actions];
  return element("tr", {}, ...cells.map((cell) => element("td", {}, ...cell)));
}

export async function enter() {
  const { runs } = await ask("runs");
  const several = new Set(runs.map((stored) => stored.database)).size > 1;
  ticked = [];
  $("compare").disabled = true;
  $("run-rows").replaceChildren(...runs.map((stored) => row(stored, several)));
}

export async function update({ active }) {
  const changed = active !== wasActive;
  wasActive = active;
  if (changed) await enter();
}

$("compare").onclick = acting(async () => {
  const [first, second] = [...ticked].sort((a, b) => (a.database === b.database ? a.run - b.run : a.started.localeCompare(b.started)));
  $("comparison").replaceChildren(element("p", { className: "quiet" }, "Comparing…"));
  const fields = { database: first.database, run: first.run, other_database: second.database, other_run: second.run };
  const { html } = await ask("compare", fields).finally(() => $("comparison").replaceChildren());
  $("comparison").innerHTML = html; // the server's templates have escaped it
});
