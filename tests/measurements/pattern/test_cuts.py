import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from boresight.core import InputError
from boresight.measurements import Cut
from boresight.measurements.pattern import PatternCuts, great_circle
from boresight.measurements.pattern.estimates import TwoCutDirectivity
from support import wires

LENGTH = 8  # wavelengths


def line_source(degrees, aim=0.0, noise=0.0):
    """Uniform, with a tenth of the field behind."""
    off = np.radians(degrees - aim)
    field = np.sinc(LENGTH * np.sin(off)) * np.where(np.cos(off) > 0, 1, 0.1) + noise
    return Cut.from_samples(np.radians(degrees), 20 * np.log10(np.abs(field) + 1e-12) - 40)


def reduce(cut, **keys):
    return PatternCuts(cuts=(cut,), **keys).reduce()


@settings(max_examples=15)
@given(aim=st.floats(-179, 179), first=st.sampled_from([0, -180]))
def test_a_line_source_wherever_it_points_and_wherever_the_seam_is(aim, first):
    result = reduce(line_source(np.arange(first, first + 361.0), aim))
    assert result["peak_angle_deg"] == pytest.approx(aim, abs=0.02)
    assert result["hpbw_deg"] == pytest.approx(
        2 * np.degrees(np.arcsin(0.44295 / LENGTH)), abs=0.02
    )
    assert result["first_sidelobe_db"] == pytest.approx(-13.26, abs=0.05)
    assert result["null_beamwidth_deg"] == pytest.approx(
        2 * np.degrees(np.arcsin(1 / LENGTH)), abs=0.3
    )
    assert result["front_to_back_db"] == pytest.approx(20, abs=0.1)


def test_an_open_cut_across_the_seam():
    result = reduce(line_source(np.arange(-30, 31.0) % 360))
    assert (result["peak_angle_deg"], result["front_to_back_db"]) == (
        pytest.approx(0, abs=1e-6),
        None,
    )


def test_the_beamwidth_s_budget_matches_its_scatter():
    degrees, random = np.arange(-30, 30, 0.25), np.random.default_rng(1)
    cuts = (line_source(degrees, noise=0.003 * random.normal(size=240)) for _ in range(40))
    widths = [reduce(cut).figure("hpbw_deg") for cut in cuts]
    ratio = np.mean([w.budget.u for w in widths]) / np.std([w.value for w in widths])
    assert 0.7 < ratio < 1.7


def test_echoes_weigh_more_down_the_pattern():
    result = reduce(line_source(np.arange(360.0)), accuracy={"reflectivity": -40})
    expected = 8.686 * 0.01 / np.sqrt(2) * np.hypot(10, 1)
    assert result.figure("front_to_back_db").budget.terms["echoes"] == pytest.approx(expected, 1e-3)


@pytest.mark.parametrize(("bound", "passed"), [(-13.0, True), (-13.5, False)])
def test_a_mask(bound, passed):
    mask = [{"angles": np.radians([7, 180]).tolist(), "max": bound}]
    assert reduce(line_source(np.arange(0, 360, 0.5)), mask=mask).passed is passed
    with pytest.raises(InputError, match="does not cover"):
        reduce(line_source(np.arange(-30, 30.0)), mask=mask)


def test_a_one_sided_sloping_mask():
    cut, angles = line_source(np.arange(360.0), aim=3), np.radians([0, 6]).tolist()
    assert reduce(cut, mask={"angles": angles, "min": [-3, -4], "mirrored": False}).passed
    assert not reduce(cut, mask={"angles": angles, "min": [-3, -4]}).passed


def test_two_cuts_estimate_a_yagi_s_directivity():
    antenna = wires.yagi(4)
    sphere = wires.pattern(antenna)
    planes = {"e_plane": (great_circle(sphere, 0),), "h_plane": (great_circle(sphere, np.pi / 2),)}
    figure = TwoCutDirectivity(**planes).reduce().figure("directivity_dbi")
    assert abs(figure.value - wires.gain_dbi(antenna)) < figure.budget.expanded < 1.2


@pytest.mark.parametrize("aim", [0.0, 0.6, 1.0])
def test_a_back_lobe_that_falls_between_samples(aim):
    result = reduce(line_source(np.arange(0, 360, 2.0), aim))
    assert result["front_to_back_db"] == pytest.approx(20, abs=0.03)
