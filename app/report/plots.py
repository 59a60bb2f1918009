"""Drawing each kind of chart with Matplotlib."""

import io
import textwrap
import threading
import warnings
from functools import singledispatch
from typing import Any

import matplotlib
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from boresight.core.charts import (
    Chart,
    Drawing,
    LineChart,
    MapChart,
    PolarChart,
    SmithChart,
    SurfaceChart,
    Trace,
)
from boresight.report.drawings import draw_sketch
from boresight.report.surfaces import draw_surface

# Okabe and Ito's colours, which stay apart for the colour-blind.
_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444444"]
_ONE_AT_A_TIME = threading.Lock()  # Matplotlib's settings are shared by all threads
_GRID = "#d8dde3"
_STYLE: Any = {
    "axes.prop_cycle": cycler(color=_COLOURS),
    "axes.edgecolor": "#8a939e",
    "axes.formatter.useoffset": False,
    "axes.titlesize": 10,
    "axes.titleweight": "bold",
    "font.size": 9,
    "font.family": "sans-serif",
    "grid.color": _GRID,
    "hatch.color": "#59626d",
    "hatch.linewidth": 0.5,
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "svg.fonttype": "none",
    "svg.hashsalt": "boresight",
    "text.parse_math": False,  # a $ in a user's name is a $
}
_LOOKS: dict[str, dict[str, Any]] = {
    "line": {},
    "dashed": {"linestyle": "--"},
    "points": {"linestyle": "none", "marker": "o", "markersize": 5},
    "limit": {"linestyle": ":", "color": "#b3261e", "linewidth": 1.2},
}


def render(chart: Chart, kind: str) -> bytes:
    """The chart as a "png", "svg" or "pdf" file."""
    with _ONE_AT_A_TIME, matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        size = (9.0, 3.8) if isinstance(chart, Drawing) else (5.0, 3.8)
        figure = Figure(figsize=size, layout="constrained")
        axes = _draw(chart, figure)
        axes.set_title(textwrap.fill(chart.title, int(9.5 * size[0])))
        if labels := axes.get_legend_handles_labels()[1]:
            across = max(1, int(13 * size[0] // (max(map(len, labels)) + 7)))
            figure.legend(loc="outside lower center", ncols=min(len(labels), across))
        out = io.BytesIO()
        figure.savefig(out, format=kind, dpi=160)
    return out.getvalue()


@singledispatch
def _draw(chart: Chart, figure: Figure) -> Axes:
    raise TypeError(f"there is no way to draw a {type(chart).__name__}")


def _plot(axes: Axes, traces: tuple[Trace, ...], floor: float = -np.inf) -> None:
    for number, trace in enumerate(traces):
        look = dict(_LOOKS["points" if len(trace.x) == 1 else trace.style])
        look["zorder"] = 3 - number / 100 + (trace.style != "line") / 2  # dashes show on a line
        (line,) = axes.plot(trace.x, np.maximum(trace.y, floor), label=trace.label or None, **look)
        if trace.band is not None:
            low, high = trace.y - trace.band, trace.y + trace.band
            axes.fill_between(trace.x, low, high, color=line.get_color(), alpha=0.18, linewidth=0)


@_draw.register
def _lines(chart: LineChart, figure: Figure) -> Axes:
    axes = figure.add_subplot(xlabel=chart.x_label, ylabel=chart.y_label)
    _plot(axes, chart.traces)
    for low, high, label in chart.spans:
        axes.axvspan(low, high, color="#009e73", alpha=0.1, linewidth=0, label=label or None)
    for log, scale, axis in (
        (chart.log_x, axes.set_xscale, axes.xaxis),
        (chart.log_y, axes.set_yscale, axes.yaxis),
    ):
        if log:
            scale("log")
            low, high = axis.get_data_interval()
            if high < 300 * low:
                axis.set_major_locator(matplotlib.ticker.LogLocator(subs=(1, 2, 5)))
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            axis.set_minor_formatter(NullFormatter())
    if all(trace.style != "points" for trace in chart.traces):
        axes.margins(x=0)
    if chart.y_range:
        axes.set_ylim(*chart.y_range)
    if chart.equal_axes:
        axes.margins(0.08)
        axes.set_aspect("equal", adjustable="box" if chart.y_range else "datalim")
    axes.grid()
    return axes


@_draw.register
def _polar(chart: PolarChart, figure: Figure) -> Axes:
    axes: Any = figure.add_subplot(projection="polar")
    _plot(axes, chart.traces, floor=chart.radial_range[0])
    axes.set_theta_zero_location("N")
    axes.set_theta_direction(-1)
    axes.set_thetagrids(
        range(0, 360, 30),
        [f"{a if a <= 180 else a - 360}°".replace("-", "−") for a in range(0, 360, 30)],
    )
    axes.set_rlim(*chart.radial_range)
    axes.yaxis.set_major_locator(
        matplotlib.ticker.MaxNLocator(5, steps=[1, 2, 5, 10], prune="lower")
    )
    axes.set_rlabel_position(105)
    axes.tick_params(axis="y", labelsize=7.5)
    axes.set_ylabel(chart.radial_label, labelpad=34)
    polar: Axes = axes
    return polar


@_draw.register
def _smith(chart: SmithChart, figure: Figure) -> Axes:
    axes = figure.add_subplot(aspect="equal", xlim=(-1.15, 1.15), ylim=(-1.12, 1.12))
    axes.set_axis_off()
    reach = np.tan(np.linspace(0, np.pi / 2 - 1e-4, 200))
    small: dict[str, Any] = {"fontsize": 7, "color": "#6b7480", "ha": "center", "va": "center"}

    def curve(z: Any, colour: str = _GRID) -> None:
        gamma = (z - 1) / (z + 1)
        axes.plot(gamma.real, gamma.imag, color=colour, linewidth=0.8)

    curve(reach + 0j)
    for sign in (1, -1):
        curve(sign * 1j * reach, "#8a939e")
        for value in (0.2, 0.5, 1, 2, 5):
            curve(value + sign * 1j * reach)
            curve(reach + sign * 1j * value)
            rim = 1.08 * (sign * 1j * value - 1) / (sign * 1j * value + 1)
            axes.text(rim.real, rim.imag, f"{'+' if sign > 0 else '−'}j{value:g}", **small)
            if sign > 0:
                axes.text((value - 1) / (value + 1), -0.05, f"{value:g}", **small)
    loci = ((chart.reflection, chart.label), *chart.others)
    for (locus, label), colour in zip(loci, _COLOURS, strict=False):
        axes.plot(locus.real, locus.imag, color=colour, label=label or None)
    for (point, label), colour in zip(chart.marks, _COLOURS[1:], strict=False):
        axes.plot(point.real, point.imag, "o", color=colour, markersize=5, label=label)
    return axes


@_draw.register
def _map(chart: MapChart, figure: Figure) -> Axes:
    axes = figure.add_subplot(xlabel=chart.x_label, ylabel=chart.y_label)
    low, high = chart.value_range or (None, None)
    mesh = axes.pcolormesh(
        chart.x, chart.y, chart.values, vmin=low, vmax=high, shading="nearest", rasterized=True
    )
    figure.colorbar(mesh, label=chart.value_label)
    if chart.contours:
        lines = axes.contour(
            chart.x,
            chart.y,
            chart.values,
            sorted(chart.contours),
            colors="white",
            linewidths=0.7,
            linestyles="solid",
        )
        axes.clabel(lines, fontsize=7)
    if chart.doubtful is not None and chart.doubtful.any():
        veil: dict[str, Any] = {"colors": ["#ffffff70"], "hatches": ["///"]}
        axes.contourf(chart.x, chart.y, chart.doubtful * 1.0, [0.5, 1.5], **veil)
        axes.fill([], [], fc="none", hatch="///", ec="#59626d", label="outside the valid region")
    axes.autoscale_view()
    axes.autoscale(False)
    _plot(axes, chart.traces)
    if chart.equal_axes:
        axes.set_aspect("equal")
    return axes


_draw.register(Drawing, draw_sketch)
_draw.register(SurfaceChart, draw_surface)
