// Live plots. The library is large, so it is fetched only when the first one is drawn.
import { element } from "./page.js";

const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
let loading = null;

/** The library reads markup in labels. */
export const literal = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

export async function draw(holder, title, traces, layout) {
  loading ??= new Promise((onload) => document.head.append(element("script", { src: "plotly.js", onload })));
  await loading;
  const frame = {
    title: { text: literal(title), font: { size: 14 } },
    colorway: COLOURS,
    margin: { l: 60, r: 30, t: 50, b: 50 },
    showlegend: traces.length > 1 && traces[0].type !== "heatmap",
    legend: { orientation: "h", y: -0.2 },
    uirevision: title, // the operator's zoom outlasts an update
  };
  await Plotly.react(holder, traces, { ...frame, ...layout }, { displayModeBar: false, responsive: true });
}

export const axes = (x, y) => ({
  xaxis: { title: { text: literal(x) }, zeroline: false },
  yaxis: { title: { text: literal(y) }, zeroline: false },
});

export const clear = (holder) => window.Plotly?.purge(holder);
