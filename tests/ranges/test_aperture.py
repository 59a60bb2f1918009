import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal.windows import taylor
from scipy.special import fresnel, hankel2

from boresight.ranges import focusing
from boresight.ranges.aperture import Aperture, Illumination, near_gain_error
from boresight.ranges.distortion import distorted, envelope, truncated, undistorted
from boresight.ranges.source import SourceBeam
from boresight.ranges.wavefront import SphericalWave

TEN_DB = Illumination("pedestal", 10**-0.5)


def db(field):
    return 20 * math.log10(field)


@given(st.floats(0.15, 20))
def test_uniform_circle_loses_sin_x_over_x(share):
    x = math.pi / (8 * share)
    assert near_gain_error(Aperture(500), 1, share * 500**2) == pytest.approx(
        db(math.sin(x) / x), abs=1e-3
    )


@given(st.floats(0.05, 20), st.floats(0.1, 1))
def test_uniform_rectangle_loses_what_fresnels_integrals_say(share, aspect):
    distance = share * 500**2
    u = np.array([500, 500 * aspect]) / math.sqrt(2 * distance)
    expected = db((np.hypot(*fresnel(u)) / u).prod())
    assert near_gain_error(Aperture(500, 500 * aspect), 1, distance) == pytest.approx(
        expected, abs=5e-3
    )


@pytest.mark.parametrize(
    ("aperture", "first_sidelobe", "efficiency"),
    [
        (Aperture(100), -17.57, 1),
        (Aperture(100, None, Illumination("pedestal")), -24.64, 0.75),
        (Aperture(100, 50), -13.26, 1),
        (Aperture(100, 50, Illumination("cosine"), Illumination()), -23.0, 8 / math.pi**2),
    ],
)
def test_textbook_sidelobes_and_efficiencies(aperture, first_sidelobe, efficiency):
    assert db(undistorted(aperture, 1).lobes[0].true) == pytest.approx(first_sidelobe, abs=0.05)
    assert aperture.directivity(1) == pytest.approx(4 * math.pi * aperture.area * efficiency)


def test_taylors_line_source_is_scipys():
    t = (np.arange(51) - 25) / 25.5
    assert Illumination("taylor", 0, -35, 6).field(t, False) == pytest.approx(taylor(51, 6, 35))


@pytest.mark.parametrize("height", [None, 60])
@pytest.mark.parametrize(("level", "nbar"), [(-25, 4), (-40, 8)])
def test_taylors_highest_sidelobe_is_just_below_its_design_level(height, level, nbar):
    cut = undistorted(Aperture(100, height, Illumination("taylor", 0, level, nbar)), 1)
    assert level - 1 < db(max(lobe.true for lobe in cut.lobes)) < level


def test_a_source_at_the_far_field_distance_fills_a_line_sources_null_to_22_db():
    """To first order, a lag β at the ends leaves 2β/π² in the first null."""
    cut = distorted(Aperture(200, 10), SphericalWave(SourceBeam(0, 1), 2 * 200**2))
    assert db(cut.first_null) == pytest.approx(db(2 * (math.pi / 8) / math.pi**2), abs=0.2)
    assert cut.shift == pytest.approx(0, abs=1e-8)


def test_a_tilted_wave_shifts_the_boresight_by_its_tilt():
    class Tilted(SphericalWave):
        def field(self, x, y):
            return np.exp(-2j * np.pi * y * 0.0013)

    wave = Tilted(SourceBeam(0, 1), math.inf)
    assert distorted(Aperture(100), wave, True).shift == pytest.approx(0.0013, rel=0.01)
    assert distorted(Aperture(100), wave, True).lobes[0].error_db == pytest.approx(0, abs=0.05)


def test_the_envelope_lies_on_or_above_every_sidelobe():
    angle = np.linspace(0, math.pi / 2, 4000)
    true = np.abs(np.sinc(40 * np.sin(angle))) * (1 + np.cos(angle)) / 2
    assert (envelope(Aperture(40, 40), 1, angle) > 0.98 * true).all()


@pytest.mark.parametrize("travel", [14, 30])
def test_truncation_agrees_with_a_scan_made_of_line_sources(travel):
    """The second kind of Rayleigh integral in two dimensions, summed point by point."""
    across, probe = (
        np.linspace(-4.99, 4.99, 500),
        (np.arange(travel * 20) + 0.5) / 20 - travel / 2,
    )
    apart = np.hypot(probe[:, None] - across, 4)
    scan = (np.pi * 4 / apart * hankel2(1, 2 * np.pi * apart)).sum(axis=1) * 0.02
    cut = truncated(Aperture(10, 10), 1, 4, travel)
    near = np.abs(cut.angle) < 0.4
    spectrum = np.exp(2j * np.pi * np.outer(np.sin(cut.angle[near]), probe)) @ scan * 0.05 / 10
    expected = np.abs(spectrum) * (1 + np.cos(cut.angle[near])) / 2
    assert np.abs(cut.measured - cut.true)[near].max() > 3e-4
    assert cut.measured[near] - cut.true[near] == pytest.approx(
        expected - cut.true[near], abs=0.15 * np.abs(expected - cut.true[near]).max()
    )


@pytest.mark.parametrize(
    ("diameter", "wavelength", "focal_length", "n", "shift", "focused", "best"),
    [
        (10, 0.03, 4, 10, 0.0668, -0.149, -0.147),
        (10, 0.03, 4, 20, 0.1335, -0.587, -0.586),
        (3, 0.025, 1.8, 10, 0.1056, -0.063, -0.033),
    ],
)
def test_focusing_by_exact_path_lengths(
    diameter, wavelength, focal_length, n, shift, focused, best
):
    dish, distance = Aperture(diameter, None, TEN_DB), diameter**2 / (n * wavelength)

    def error(moved):
        return focusing.focused_gain_error(dish, focal_length, moved, wavelength, distance)

    by_formula = focusing.feed_defocus(focal_length, diameter, distance)
    assert by_formula == pytest.approx(shift, abs=1e-4)
    assert error(by_formula) == pytest.approx(focused, abs=0.001)
    optimum = focusing.best_defocus(dish, focal_length, wavelength, distance)
    assert error(optimum) == pytest.approx(best, abs=0.002)
    assert error(optimum) >= max(error(0.99 * optimum), error(1.01 * optimum))


def test_depth_of_focus_of_a_shallow_uniform_dish_follows_sin_x_over_x():
    shift = focusing.best_defocus(Aperture(10), 30, 0.01, 1000)
    near, far = focusing.depth_of_focus(Aperture(10), 30, shift, 0.01, 1000, loss_db=0.224)
    # 0.224 dB is what a uniform circle loses at D²/λ.
    assert (1 / near, 1 / far) == pytest.approx((1e-3 + 1e-4, 1e-3 - 1e-4), rel=2e-3)
