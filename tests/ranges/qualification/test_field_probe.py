import numpy as np
import pytest

from support.campaigns import reduce
from support.qualification import LIGHT, decibels, never_passes, polar, table

K = 2 * np.pi * 10e9 / LIGHT
X = np.linspace(-0.5, 0.5, 201)
PROBE = 'method = "field-probe"\nfrequency = "10 GHz"\n{}\n[[scan]]\nfile = "a.csv"\n{}'


def test_a_line_gives_taper_ripple_phase_and_cross_polar_level():
    level = -0.8 * (2 * X) ** 2 + 0.3 * np.cos(2 * np.pi * X / 0.04)
    phase = 6 * (2 * X) ** 2 + 900 * X
    table("a.csv", position_m=X, level_db=level, phase_deg=phase, cross_db=level - 33)
    result = reduce(PROBE.format("", ""))
    found = [result[key] for key in ("taper_db", "ripple_db", "phase_deg", "cross_polar_db")]
    assert found == pytest.approx([0.8, 0.3, 3, -33], abs=0.02)
    assert result.passed and result["largest_zone_m"] == pytest.approx(1)


def plane(distance, kept=slice(None)):
    x, y = (grid.ravel()[kept] for grid in np.meshgrid(*[np.linspace(-0.3, 0.3, 51)] * 2))
    path = np.sqrt(distance**2 + x**2 + y**2) + 0.1 * x
    table("a.csv", x_m=x, y_m=y, **polar(np.exp(-1j * K * path)))


def test_the_largest_zone_of_a_point_source_is_that_of_the_far_field_rule():
    plane(distance=2 * 0.3**2 * K / (2 * np.pi))
    result = reduce(PROBE.format('max_phase = "11.25 deg"', ""))
    assert result["largest_zone_m"] == pytest.approx(0.3, abs=0.005)
    assert (result["phase_deg"], result.passed) == (pytest.approx(45, abs=0.2), False)


def test_a_hole_in_a_plane_never_passes():
    plane(distance=1e4)
    assert reduce(PROBE.format("", "")).passed
    plane(distance=1e4, kept=np.arange(51 * 51) != 51 * 20 + 30)
    never_passes(reduce(PROBE.format("", "")), "missing")


@pytest.mark.parametrize(
    ("step", "top", "words"),
    [
        (1, 'zone = "1.2 m"', "too short"),
        (4, "", "too coarse"),
        (1, 'noise_floor = "-30 dB"', "noise"),
    ],
)
def test_a_line_that_falls_short_never_passes(step, top, words):
    table("a.csv", position_m=X[::step], level_db=0)
    never_passes(reduce(PROBE.format(top, "")), words)


def test_the_lobe_of_a_ground_reflection_range_says_how_to_move_the_source():
    source = 0.9 * (2 * np.pi / K) * 300 / (4 * 4)  # a tenth lower than it should be
    rays = [np.exp(-1j * K * np.hypot(300, 4 + X + side * source)) for side in (-1, 1)]
    table("a.csv", position_m=X, level_db=decibels(rays[0] - rays[1]))
    result = reduce(PROBE.format('antenna_height = "4 m"', 'direction = "vertical"'))
    assert result["lobe_height_m"] == pytest.approx(4 / 0.9, abs=0.01)
    assert result["source_rise_percent"] == pytest.approx(11.1, abs=0.2)
