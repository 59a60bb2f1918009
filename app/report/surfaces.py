"""Surfaces in three dimensions: a still picture for paper, and one to turn by hand on a screen."""

import html
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from boresight.core.charts import SurfaceChart
from boresight.core.numeric import FloatArray
from boresight.core.result import plain

_GHOST, _INK = "#9fb4cc", "#59626d"


def _thinned(chart: SurfaceChart, most: int) -> list[FloatArray]:
    """x, y, z and the values, at up to `most` rows and columns that take in the highest value."""
    values = np.zeros_like(chart.z) if chart.values is None else chart.values
    peak = np.unravel_index(np.argmax(np.nan_to_num(values, nan=-np.inf)), values.shape)
    kept = [
        np.union1d(np.linspace(0, count - 1, min(count, most)).round().astype(int), [top])
        for count, top in zip(values.shape, peak, strict=True)
    ]
    return [grid[np.ix_(*kept)] for grid in (chart.x, chart.y, chart.z, values)]


def _same_units(chart: SurfaceChart) -> bool:
    """Axes that name different quantities have no common scale to keep."""
    return not any("(" in label for label in chart.axis_labels)


def draw_surface(chart: SurfaceChart, figure: Figure) -> Axes:
    axes: Any = figure.add_subplot(projection="3d", computed_zorder=False)
    x, y, z, values = _thinned(chart, 91)
    if chart.values is None:
        axes.plot_wireframe(x, y, z, rcount=12, ccount=12, color=_GHOST, linewidth=0.5)
    else:
        low, high = chart.value_range or (np.nanmin(values), np.nanmax(values))
        colours = ScalarMappable(Normalize(low, high), matplotlib.colormaps["viridis"])
        look = {"rstride": 1, "cstride": 1, "shade": False, "antialiased": False, "linewidth": 0}
        axes.plot_surface(x, y, z, facecolors=colours.to_rgba(values), rasterized=True, **look)
        figure.colorbar(colours, ax=axes, label=chart.value_label, shrink=0.7, pad=0.1)
    for *point, label in chart.landmarks:
        axes.text(*point, label, ha="center", va="center", color=_INK)
    for *point, label in chart.marks:
        axes.plot(*point, "o", label=label or None, zorder=5)
    axes.set(**dict(zip(("xlabel", "ylabel", "zlabel"), chart.axis_labels, strict=True)))
    axes.tick_params(labelsize=7, pad=0)
    axes.locator_params(nbins=4)
    if _same_units(chart):
        axes.set_aspect("equal", adjustable="datalim")
        axes.set(xticklabels=[], yticklabels=[], zticklabels=[])
        for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
            axis.labelpad = -10
    axes.view_init(25, 40)
    drawn: Axes = axes
    return drawn


def scene(chart: SurfaceChart) -> dict[str, Any]:
    """The chart as plotly.js takes it. That reads markup in labels, so they are escaped."""
    x, y, z, values = (plain(grid.round(4)) for grid in _thinned(chart, 181))
    surface: dict[str, Any] = {"type": "surface", "x": x, "y": y, "z": z, "surfacecolor": values}
    if chart.values is None:
        surface |= {"colorscale": [[0, _GHOST], [1, _GHOST]], "showscale": False, "opacity": 0.3}
        surface["hoverinfo"] = "skip"
    else:
        title = {"text": html.escape(chart.value_label), "side": "right"}
        surface |= {"colorscale": "Viridis", "colorbar": {"title": title, "thickness": 12}}
        surface["hovertemplate"] = "%{surfacecolor:.2f}<extra></extra>"
        if chart.value_range:
            surface["cmin"], surface["cmax"] = map(float, chart.value_range)
    marks = [
        {"type": "scatter3d", "mode": "markers", "name": html.escape(label)}
        | {axis: [float(at)] for axis, at in zip("xyz", point, strict=True)}
        for *point, label in chart.marks
    ]
    guides = [
        {"mode": "text", "text": [html.escape(label)], "textfont": {"color": _INK}}
        | {axis: [float(at)] for axis, at in zip("xyz", point, strict=True)}
        for *point, label in chart.landmarks
    ]
    if chart.values is None:
        grids = np.array([x, y, z])
        guides += [
            {"mode": "lines", "line": {"color": _GHOST}}
            | dict(zip("xyz", plain(line), strict=True))
            for line in (*grids.swapaxes(0, 1)[::3], *np.moveaxis(grids, 2, 0)[::3])
        ]
    quiet = {"type": "scatter3d", "showlegend": False, "hoverinfo": "skip"}
    view: dict[str, Any] = {
        f"{axis}axis": {
            "title": {"text": html.escape(label)},
            "showticklabels": not _same_units(chart),
        }
        for axis, label in zip("xyz", chart.axis_labels, strict=True)
    }
    view["aspectmode"] = "data" if _same_units(chart) else "cube"
    layout = {
        "title": {"text": f"<b>{html.escape(chart.title)}</b>", "font": {"size": 14}},
        "scene": view,
        "legend": {"orientation": "h"},
        "showlegend": bool(marks),
        "margin": {"l": 0, "r": 0, "t": 30, "b": 0},
    }
    return {"data": [surface, *marks, *(quiet | guide for guide in guides)], "layout": layout}


def library() -> str:
    """plotly.js, to put in the page itself, since a range's PC is often offline."""
    from plotly.offline import get_plotlyjs

    return str(get_plotlyjs())
