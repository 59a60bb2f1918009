// The bar that is always in view, and the loop that keeps the page current.
import * as campaigns from "./campaigns.js";
import * as hand from "./hand.js";
import * as live from "./live.js";
import { $, acting, ask, element, order, say } from "./page.js";
import * as runs from "./runs.js";

const views = { campaigns, live, hand, runs };
const POLL_MS = 500;
let question = null;

const current = () => (Object.hasOwn(views, location.hash.slice(1)) ? location.hash.slice(1) : "campaigns");

function showView() {
  for (const name of Object.keys(views)) $(name).hidden = name !== current();
  for (const tab of document.querySelectorAll("nav a")) tab.ariaCurrent = tab.hash === `#${current()}` ? "page" : null;
  acting(() => views[current()].enter?.())();
}

function status(state) {
  if (!state.active) return "Idle";
  const where = state.simulated ? "virtual range" : "REAL RANGE";
  if (state.stopping) return `Stopping · ${where}`;
  if (state.hand) return `${state.hand.doing || "Hand control"} · ${where}`;
  if (!state.run) return `Connecting · ${where}`;
  if (state.run.state !== "running" && state.run.state !== "paused") return "Working out the results";
  const doing = state.question || state.run.waiting ? "Waiting for you" : state.run.state === "paused" ? "Paused" : "Running";
  return `${doing} · ${Math.floor((100 * state.run.done) / (state.run.steps || 1))} % · ${where}`;
}

function showBar(state) {
  $("status").textContent = status(state);
  document.title = `${state.active ? `${status(state)} · ` : ""}Boresight`;
  if (state.question?.number !== question?.number) $("remark").value = "";
  question = state.question;
  $("question").hidden = !question;
  $("question-text").textContent = question?.text ?? "";
  const notices = [
    ...(state.fault ? [element("p", { className: "advice" }, state.fault)] : []),
    ...(state.warnings ?? []).map((text) => element("p", { className: "warning" }, text)),
  ];
  // Left alone while it holds, so that a message can be selected and copied.
  if ($("faults").textContent !== notices.map((p) => p.textContent).join("")) $("faults").replaceChildren(...notices);
}

async function refresh() {
  const state = await ask("state").catch(() => null);
  $("lost").hidden = state !== null;
  if (state) {
    showBar(state);
    await Promise.resolve(views[current()].update?.(state)).catch((error) => say("error", error.message));
  }
  setTimeout(refresh, POLL_MS);
}

const stop = acting(() => order("stop"));
$("stop").onclick = stop;
addEventListener("keydown", (event) => event.key === "Escape" && !$("confirm").open && $("stop").click());
$("question").onsubmit = acting(async () => {
  $("question").hidden = true;
  await order("answer", { question: question.number, remark: $("remark").value });
});
addEventListener("hashchange", showView);
showView();
refresh();
