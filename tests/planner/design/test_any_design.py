"""Whatever is typed, a plan is a verdict with a reason; and what we ship passes and draws."""

import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import boresight
from boresight.core.charts import Drawing, LineChart, Outline
from boresight.ranges.kinds import KINDS
from support.designs import plan

EXAMPLES = sorted((Path(__file__).parents[3] / "examples" / "ranges").glob("*.toml"))
KEYS = {
    "elevated": "antenna_height source_height?",
    "slant": "antenna_height source_height?",
    "ground-reflection": "antenna_height source_height? roughness?",
    "focused": "antenna_height? defocus?",
    "chamber": "antenna_height? source_height? quiet_zone? back_distance?",
    "tapered-chamber": "width absorber quiet_zone?",
    "compact": "reflector focal_length edge surface_error? absorber?",
    "planar-scanner": "travel? step? absorber?",
    "cylindrical-scanner": "travel? radius?",
    "spherical-scanner": "radius? absorber?",
}
lengths = st.floats(-2, 3).map(lambda power: f'"{10**power:.3g} m"')


@st.composite
def designs(draw, kind):
    low = 10 ** draw(st.floats(7.5, 11))
    lines = [
        "[antenna]",
        f"aperture = [{', '.join(draw(st.lists(lengths, min_size=1, max_size=2)))}]",
        f'band = ["{low} Hz", "{low * draw(st.sampled_from([1, 1.5, 10]))} Hz"]',
        f'illumination = "{draw(st.sampled_from(["uniform", "cosine", "taylor"]))}"',
        f"focal_length = {draw(lengths)}",
        "[link]",
        "[[site.obstacles]]",
        f"at = [{draw(lengths)}, {draw(lengths)}]",
        f"diameter = {draw(lengths)}\nheight = {draw(lengths)}",
        f'[range]\nkind = "{kind}"',
    ]
    for key in ("length", "source_diameter?", *KEYS[kind].split()):
        if not key.endswith("?") or draw(st.booleans()):
            lines.append(f"{key.rstrip('?')} = {draw(lengths)}")
    if kind == "chamber" and draw(st.booleans()):
        lines += [
            f"room = [{', '.join(draw(lengths) for _ in 'lwh')}]",
            f"absorber = {draw(lengths)}",
        ]
    return "\n".join(lines)


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=4)
@given(st.data())
def test_no_design_gives_a_nan_a_negative_length_or_a_failure_without_advice(kind, data):
    result = plan(data.draw(designs(kind)))
    for figure in result.figures:
        if isinstance(figure.value, float):
            assert not math.isnan(figure.value), figure
            assert figure.value >= 0 or figure.unit != "m" or "centre" in figure.key, figure
    for verdict in result.verdicts:
        assert not math.isnan(verdict.margin), verdict
        assert verdict.passed or verdict.advice, verdict
    for chart in result.charts:
        if isinstance(chart, LineChart):
            assert all(np.isfinite(trace.y).all() for trace in chart.traces), chart.title
        else:
            assert all(np.isfinite(s.points).all() for s in chart.shapes if isinstance(s, Outline))


@pytest.mark.parametrize("kind", [*KINDS, "scale-model"])
def test_each_starter_passes_and_has_a_plan_and_an_elevation(cli, kind):
    cli(f"init {kind}")
    result = boresight.plan(boresight.Campaign.read(f"{kind}.toml"))
    titles = " ".join(chart.title for chart in result.charts if isinstance(chart, Drawing))
    assert result.passed
    assert "from above" in titles
    assert "from the side" in titles


@pytest.mark.parametrize(
    "path", [p for p in EXAMPLES if "targets" not in p.stem], ids=lambda p: p.stem
)
def test_examples(cli, path):
    done = cli(f"plan '{path}' --json", status=int("too-short" in path.stem))
    assert done.json["results"]["far_field_distance_m"] > 0
