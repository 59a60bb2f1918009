// Picking a campaign, looking at its plan, and starting it.
import { $, acting, ask, confirmed, element, order, pace, say } from "./page.js";

let picked = null;
let shown = null;

export async function enter() {
  const { folder, files } = await ask("campaigns");
  $("folder").textContent = `Folder: ${folder}`;
  $("files").replaceChildren(...files.map((file) => element("button", { onclick: acting(() => pick(file)) }, file)));
  if (!files.length) say("pick", "There is no campaign in this folder. Write one with: boresight init campaign");
  mark();
}

function mark() {
  for (const button of $("files").children) button.ariaCurrent = button.textContent === picked ? "true" : null;
}

async function pick(file) {
  [picked, shown] = [file, null];
  mark();
  $("chosen").hidden = true;
  say("pick", `Planning ${file}…`);
  const campaign = await ask("campaign", { file }).finally(() => picked === file && say("pick", ""));
  if (picked !== file) return;
  shown = campaign;
  $("chosen-title").textContent = campaign.title;
  const verdict = { true: ["pass", "The range will do."], false: ["fail", "The range fails a criterion."] }[campaign.passed];
  $("chosen-facts").replaceChildren(
    verdict ? element("span", { className: verdict[0] }, verdict[1]) : "",
    campaign.duration ? ` It takes about ${campaign.duration}, and your time.` : "",
  );
  say("chosen-problem", campaign.problem);
  $("rehearse").disabled = $("measure").disabled = !campaign.duration;
  $("plan").innerHTML = campaign.html; // the server's templates have escaped it
  $("chosen").hidden = false;
}

async function start(fields) {
  await order("start", { file: picked, fingerprint: shown.fingerprint, ...fields });
  location.hash = "live";
}

$("rehearse").onclick = acting(() => start({ simulate: true, agree: $("agree").checked, ...pace() }));
$("measure").onclick = acting(async () => {
  const doubt = shown.passed === false ? " The range fails a criterion of the plan." : "";
  if (await confirmed(`“${shown.title}” will move the real axes and turn the RF on.${doubt}`)) await start({ simulate: false });
});
