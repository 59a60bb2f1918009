from dataclasses import replace

import numpy as np
import pytest

from boresight.core.errors import InputError
from boresight.measurements import Pattern
from boresight.measurements.nearfield.probe import Probe
from boresight.measurements.nearfield.probe_models import Dipole, Measured, Waveguide
from boresight.measurements.nearfield.spherical import SphericalField
from support.nearfield import ENDFIRE, FREQUENCY, LOPSIDED, Dipoles, array, error_db, sphere

THETA, PHI = np.radians(np.arange(0, 61, 7.0)), np.radians(np.arange(9) * 41.0)


def noisy(pattern, level, seed=0):
    noise = np.random.default_rng(seed).normal(size=(2, *pattern.power.shape, 2)) @ [
        level,
        1j * level,
    ]
    return replace(pattern, e_theta=pattern.e_theta + noise[0], e_phi=pattern.e_phi + noise[1])


@pytest.mark.parametrize(
    ("probe", "grid", "worst_db"),
    [
        (LOPSIDED, {"step_deg": 10}, -100),
        (LOPSIDED, {"stop_deg": 90}, -55),
        (ENDFIRE, {"phi_deg": [0, 90]}, -100),
        (ENDFIRE, {"phi_deg": [0, 90, 180, 270], "stop_deg": 70}, -55),
    ],
    ids=["coarse", "front half", "two cuts", "four short cuts"],
)
def test_a_probe_is_known_between_the_samples_of_its_file(probe, grid, worst_db):
    assert (
        error_db(Probe.of(probe.pattern(**grid)).modes.at(THETA, PHI), probe.far(THETA, PHI))
        < worst_db
    )


@pytest.mark.parametrize("stop_deg", [180, 90])
def test_noise_in_a_probes_file_is_not_magnified_by_the_near_field(stop_deg):
    probe = Probe.of(noisy(ENDFIRE.pattern(2, stop_deg), 1e-3))
    field = SphericalField(sphere(array(), 3.0, probe=ENDFIRE), 3.0, probe, 1.8)
    assert error_db(field.at(THETA, PHI), array().far(THETA, PHI)) < -50


def test_a_half_wave_dipole_has_the_textbook_pattern():
    e_plane = Dipole(0.5).at(FREQUENCY).modes.at(THETA, 0 * THETA)[0]
    assert e_plane == pytest.approx(np.cos(np.pi / 2 * np.sin(THETA)) / np.cos(THETA), abs=1e-4)


def test_an_open_wr_90_has_about_6_5_dbi_and_is_narrower_in_its_h_plane():
    modes = Waveguide(0.02286, 0.01016).at(10e9).modes
    assert -10 * np.log10(modes.power.sum()) == pytest.approx(6.5, abs=0.4)
    e_plane, h_plane = np.linalg.norm(modes.at(np.full(2, 1.0), np.array([0, np.pi / 2])), axis=0)
    assert h_plane < e_plane


def test_a_waveguide_outside_its_band_is_refused_or_warned_of():
    guide = Waveguide(0.02286, 0.01016)
    with pytest.raises(InputError, match="cut off"):
        guide.at(6e9)
    assert "second mode" in next(guide.doubts(np.array([14e9])))
    assert not list(guide.doubts(np.array([8.2e9, 12.4e9])))


def test_the_pattern_at_the_nearest_frequency_is_used():
    patterns = (
        replace(ENDFIRE.pattern(), frequency=1e9),
        replace(LOPSIDED.pattern(), frequency=2e9),
    )
    assert (
        error_db(Measured(patterns).at(1.9e9).modes.at(THETA, PHI), LOPSIDED.far(THETA, PHI)) < -100
    )
    assert "nearest" in next(Measured(patterns).doubts(np.array([1.5e9])))


@pytest.mark.parametrize(
    ("pattern", "words"),
    [
        (Dipoles(np.zeros((1, 3)), np.array([[0, 1, 0]])).pattern(), "along its +x"),
        (Dipoles(np.zeros((1, 3)), np.array([[1, 1j, 0]])).pattern(), "linearly polarized"),
        (ENDFIRE.pattern(stop_deg=30), "60°"),
        (ENDFIRE.pattern(phi_deg=[0, 180]), "gaps"),
        (ENDFIRE.pattern(phi_deg=[0, 30, 60, 90, 120]), "gaps"),
        (Pattern.from_samples(*np.mgrid[0:3:0.1, 0:6:0.5], power=1.0), "phase"),
    ],
)
def test_a_pattern_that_cannot_serve_is_refused(pattern, words):
    with pytest.raises(InputError) as refusal:
        Probe.of(pattern)
    assert words in str(refusal.value)
