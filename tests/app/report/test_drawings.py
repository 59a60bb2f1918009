from itertools import combinations
from pathlib import Path

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text

import boresight
from boresight.core.charts import Callout, Drawing, Outline
from boresight.report.drawings import draw_sketch

EXAMPLES = Path(__file__).parents[3] / "examples" / "ranges"


def overlaps(drawing):
    figure = Figure(figsize=(9, 3.8))
    axes = draw_sketch(drawing, figure)
    FigureCanvasAgg(figure).draw()
    boxes = {text: Text.get_window_extent(text) for text in axes.texts if text.get_text()}
    assert boxes
    return [(a, b) for a, b in combinations(boxes, 2) if boxes[a].overlaps(boxes[b])]


def test_labels_of_one_point_move_apart():
    crowd = [Callout((5, 5), f"an echo of {level} dB") for level in range(6)]
    assert not overlaps(Drawing("", (Outline(((0, 0), (10, 10)), "ray"), *crowd)))


@pytest.mark.parametrize("name", ["dish-elevated", "slant", "chamber"])
def test_no_labels_overlap_in_the_examples(name):
    result = boresight.plan(boresight.Campaign.read(EXAMPLES / f"{name}.toml"))
    assert not [pair for c in result.charts if isinstance(c, Drawing) for pair in overlaps(c)]
