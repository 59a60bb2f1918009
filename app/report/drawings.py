"""Dimensioned sketches."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from boresight.core.charts import Callout, DimensionLine, Drawing, Outline

_FILLS = {"ground": "#d9cdb8", "absorber": "#9fb4cc", "zone": "#dcecf7", "alert": "#f3b9b3"}
_LINES: dict[str, dict[str, Any]] = {
    "structure": {"color": "#59626d", "linewidth": 2},
    "antenna": {"color": "#14324f", "linewidth": 5, "solid_capstyle": "butt", "zorder": 4},
    "ray": {"color": "#0072b2", "linewidth": 1.2},
    "echo": {"color": "#d55e00", "linewidth": 1.2, "linestyle": "--"},
}


def draw_sketch(chart: Drawing, figure: Figure) -> Axes:
    axes = figure.add_subplot(aspect="equal" if chart.to_scale else "auto")
    axes.set_axis_off()
    axes.margins(0.04, 0.12)
    for shape in chart.shapes:
        match shape:
            case Outline():
                x, y = zip(*shape.points, strict=True)
                if shape.role in _FILLS:
                    axes.fill(
                        x, y, color=_FILLS[shape.role], linewidth=0, label=shape.label or None
                    )
                else:
                    axes.plot(x, y, label=shape.label or None, **_LINES[shape.role])
            case DimensionLine():
                _dimension(axes, shape)
            case Callout():
                axes.update_datalim([shape.at])
                axes.annotate(shape.text, shape.at, (0, 5), textcoords="offset points", ha="center")
    axes.autoscale_view()
    return axes


def _dimension(axes: Axes, line: DimensionLine) -> None:
    arrow = {"arrowstyle": "<->", "color": "#59626d", "linewidth": 0.8, "shrinkA": 0, "shrinkB": 0}
    axes.update_datalim([line.start, line.end])
    axes.annotate("", line.end, line.start, arrowprops=arrow)
    x, y = ((a + b) / 2 for a, b in zip(line.start, line.end, strict=True))
    if line.start[0] == line.end[0]:
        axes.annotate(
            line.text,
            (x, y),
            (-3, 0),
            textcoords="offset points",
            ha="right",
            va="center",
            rotation=90,
        )
    else:
        axes.text(x, y, line.text, ha="center", va="center", bbox={"color": "white", "pad": 2})
