"""Dimensioned sketches, whose labels keep clear of one another and of the lines."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch
from matplotlib.path import Path
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Bbox

from boresight.core.charts import Callout, DimensionLine, Drawing, Outline, Point

_GREY = "#59626d"
_FILLS = {  # face and edge
    "ground": ("#e6dcc8", "#b9a985"),
    "absorber": ("#a9bbd0", "#7c92ad"),
    "zone": ("#d5e9f6", "#7fb4d6"),
    "alert": ("#f6c9c4", "#d9827a"),
}
_LINES: dict[str, dict[str, Any]] = {
    "structure": {"color": _GREY, "linewidth": 1.5},
    "antenna": {"color": "#14324f", "linewidth": 4, "solid_capstyle": "butt", "zorder": 4},
    "ray": {"color": "#0072b2", "linewidth": 1.2},
    "echo": {"color": "#d55e00", "linewidth": 1.1, "linestyle": "--"},
}
_THIN: dict[str, Any] = {"color": _GREY, "linewidth": 0.7, "shrinkA": 0, "shrinkB": 0}
_ARROW: dict[str, Any] = {"arrowstyle": "<|-|>, head_length=4.5, head_width=1.1"}
_PAPER = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1}

# Where a label may go, best first: a direction from its point, and a gap in points.
_Spot = tuple[int, int, int]
_COMPASS = ((0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1), (1, 0), (-1, 0))
_AROUND = [(x, y, gap) for gap in (5, 16, 30, 46, 70) for x, y in _COMPASS]
_IN_LINE = (0, 0, 0)  # breaking its own line; under it, a label would seem to be the next line's
_ALONG = [(0, 1, 2), _IN_LINE, (0, 1, 14), (0, -1, 2), (0, -1, 14), *_AROUND]
_BESIDE = [(x, 0, 3) for x in (-1, 1)] + _AROUND
_LEADER_FROM = 10


def draw_sketch(chart: Drawing, figure: Figure) -> Axes:
    axes = figure.add_subplot()
    axes.set_axis_off()
    axes.margins(*(0.06, 0.07) if chart.to_scale else (0.08, 0.11))
    placer, named = _Placer(axes), set()
    for shape in chart.shapes:
        match shape:
            case Outline():
                label = shape.label if shape.label and shape.label not in named else None
                named.add(shape.label)
                x, y = zip(*shape.points, strict=True)
                if shape.role in _FILLS:
                    face, edge = _FILLS[shape.role]
                    axes.fill(x, y, facecolor=face, edgecolor=edge, linewidth=0.5, label=label)
                else:
                    axes.plot(x, y, label=label, **_LINES[shape.role])
                placer.lines.append(Path(shape.points))
            case DimensionLine():
                _dimension(placer, shape)
            case Callout():
                placer.add(shape.text, shape.at, _AROUND)
    axes.add_artist(placer)
    axes.autoscale_view()
    if chart.to_scale:
        axes.set_aspect("equal", "datalim")
        tall = axes.dataLim.height / (axes.dataLim.width or 1)
        figure.set_figheight(float(np.clip(0.9 * tall * figure.get_figwidth() + 0.8, 3.0, 5.4)))
    return axes


def _dimension(placer: "_Placer", line: DimensionLine) -> None:
    axes = placer.sheet
    upright = line.start[0] == line.end[0]
    ends = zip(line.start, line.end, strict=True)
    axes.plot(*ends, color=_GREY, linewidth=0, marker="_" if upright else "|", markeredgewidth=0.7)
    axes.add_artist(FancyArrowPatch(line.start, line.end, in_layout=False, **_THIN, **_ARROW))
    placer.lines.append(Path([line.start, line.end]))
    x, y = ((a + b) / 2 for a, b in zip(line.start, line.end, strict=True))
    placer.add(line.text, (x, y), _BESIDE if upright else _ALONG, 90 * upright, first=True)


@dataclass(frozen=True)
class _Label:
    text: Annotation
    spots: list[_Spot]

    def put(self, spot: _Spot, renderer: RendererBase) -> Bbox:
        x, y, gap = spot
        self.text.xyann = (x * gap, y * gap)
        self.text.set(ha=("center", "left", "right")[x], va=("center", "bottom", "top")[y])
        leader: Any = self.text.arrow_patch
        leader.set_visible(gap > _LEADER_FROM)
        self.text.update_positions(renderer)
        point: Any = renderer.points_to_pixels(1)
        return Text.get_window_extent(self.text, renderer).padded(1.2 * point)


class _Placer(Artist):
    """Moves each label to its clearest spot. It is drawn first, when the layout is settled."""

    def __init__(self, sheet: Axes) -> None:
        super().__init__()
        self.sheet = sheet
        self.lines: list[Path] = []
        self._labels: list[_Label] = []
        self.set(zorder=-1, in_layout=False)

    def add(
        self, words: str, at: Point, spots: list[_Spot], rotation: float = 0, first: bool = False
    ) -> None:
        self.sheet.update_datalim([at])
        text = self.sheet.annotate(
            words,
            at,
            (0, 0),
            textcoords="offset points",
            rotation=rotation,
            bbox=_PAPER,
            arrowprops=_THIN | {"arrowstyle": "-"},
            zorder=6,
            in_layout=False,
        )
        self._labels.insert(0 if first else len(self._labels), _Label(text, spots))

    def draw(self, renderer: RendererBase) -> None:
        lines = [self.sheet.transData.transform_path(line) for line in self.lines]
        taken: list[Bbox] = []
        for label in self._labels:
            costs: list[float] = []
            for rank, spot in enumerate(label.spots):
                if costs and min(costs) <= rank:
                    break
                box = label.put(spot, renderer)
                outside = not all(self.sheet.bbox.contains(*corner) for corner in box.corners())
                crossed = sum(line.intersects_bbox(box, filled=False) for line in lines)
                crossed -= spot == _IN_LINE
                leader = Path(
                    [self.sheet.transData.transform(label.text.xy), box.corners().mean(0)]
                )
                crossed += 3 * sum(leader.intersects_bbox(other, filled=False) for other in taken)
                costs.append(rank + 20 * crossed + 100 * outside + 200 * box.count_overlaps(taken))
            taken.append(label.put(label.spots[int(np.argmin(costs))], renderer))
