// Where the browser has WebGL, a surface's still picture gives way to one that can be turned.
if (document.createElement("canvas").getContext("webgl")) {
  for (const holder of document.querySelectorAll("[data-scene]")) {
    const { data, layout } = JSON.parse(holder.dataset.scene);
    holder.parentElement.classList.add("turnable");
    Plotly.newPlot(holder, data, layout, { displaylogo: false, responsive: true, showSendToCloud: false });
  }
}
