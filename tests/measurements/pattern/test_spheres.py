import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from boresight.core import InputError
from boresight.measurements import Pattern
from boresight.measurements.pattern import (
    Interpolator,
    SpherePatterns,
    conical_cut,
    directivity,
    great_circle,
)
from boresight.measurements.pattern.grid import theta_weights
from support.spheres import beam, beam_pattern, dipole_fields, dipole_pattern, directions


def reduce(*patterns, **options):
    result = SpherePatterns(patterns=patterns, **options).reduce()
    json.dumps(result.to_json(), allow_nan=False)
    return result


def test_weights_are_clenshaw_and_curtis_s():
    weights = theta_weights(np.linspace(0, np.pi, 7))
    np.testing.assert_allclose(weights[:4], [1 / 35, 16 / 63, 16 / 35, 164 / 315])


def test_half_wave_dipole_has_directivity_1_64():
    theta, phi = directions(15)
    power = (np.cos(np.pi / 2 * np.cos(theta)) / np.maximum(np.sin(theta), 1e-9)) ** 2
    result = reduce(Pattern.from_samples(theta, phi, power=power))
    assert result["directivity_dbi"] == pytest.approx(2.1509, abs=0.001)
    assert result["hpbw_deg"] == pytest.approx(78.08, abs=0.05)
    assert result["orthogonal_hpbw_deg"] is None


@settings(max_examples=15)
@given(theta=st.floats(0, 180), phi=st.floats(0, 360))
def test_directivity_does_not_depend_on_where_the_beam_points(theta, phi):
    assert directivity(beam_pattern(10, 20, (theta, phi))) == pytest.approx(21, rel=2e-4)


@pytest.mark.parametrize("aim", [(62, 33), (2, 200), (177.5, 10), (91, 358)])
def test_the_peak_and_its_beam_are_found_between_samples(aim):
    result = reduce(beam_pattern(5, 40, aim, size=20.5, scale="gain"), cone="30 deg")
    width = 2 * np.degrees(np.arccos(2 * 0.5 ** (1 / 40) - 1))
    assert (result["peak_theta_deg"], result["peak_phi_deg"]) == pytest.approx(aim, abs=0.15)
    assert result["peak_gain_dbi"] == pytest.approx(10 * np.log10(20.5), abs=0.001)
    assert result["efficiency"] == pytest.approx(0.5, abs=1e-6)
    assert [result["hpbw_deg"], result["orthogonal_hpbw_deg"]] == pytest.approx([width] * 2, 1e-3)
    assert result["beam_efficiency"] == pytest.approx(1 - np.cos(np.pi / 12) ** 82, abs=1e-4)
    assert not result.warnings


def test_total_radiated_power():
    result = reduce(beam_pattern(15, 4, size=0.5, scale="eirp"))
    assert result["trp_dbm"] == pytest.approx(20)


def test_an_uneven_grid():
    theta, phi = np.radians(np.meshgrid([*range(0, 30, 2), *range(30, 181, 10)], range(0, 360, 20)))
    pattern = Pattern.from_samples(theta, phi, power=beam(theta, phi, 60))
    assert directivity(pattern) == pytest.approx(61, rel=0.003)


def test_a_grid_thinned_toward_the_poles_is_whole():
    theta, phi = directions(10)
    keep = (np.sin(theta) > 0.5) | (np.round(np.degrees(phi)) % 20 == 0)
    result = reduce(Pattern.from_samples(theta[keep], phi[keep], power=beam(theta, phi)[keep]))
    assert result["directivity_dbi"] == pytest.approx(10 * np.log10(11), abs=1e-6)
    assert not result.notes


def test_a_partial_sphere_says_what_it_assumed():
    result = reduce(beam_pattern(5, 3, span={"theta": (0, 90)}))
    assert result["directivity_dbi"] == pytest.approx(10 * np.log10(4 / (1 - 0.5**4)), abs=0.001)
    assert "50 % of the sphere" in result.notes[0]
    assert "truncated" in result.warnings[0]
    assert result.figure("directivity_dbi").budget.expanded > -10 * np.log10(1 - 0.5**4)


def test_a_sector_across_zero_phi():
    pattern = beam_pattern(5, 100, (90, 1), span={"theta": (30, 150), "phi": (-60, 60)})
    result = reduce(pattern)
    assert result["directivity_dbi"] == pytest.approx(10 * np.log10(101), abs=0.002)
    assert result["peak_phi_deg"] == pytest.approx(1, abs=0.02)
    assert result["front_to_back_db"] is None


def test_a_monopole_over_ground_does_not_ring_at_the_horizon():
    theta, phi = directions(5)
    power = np.sin(theta) ** 2 * (theta < 1.58)
    assert directivity(Pattern.from_samples(theta, phi, power=power)) == pytest.approx(3, rel=1e-4)


def test_the_peak_is_sought_only_where_the_pattern_is_valid():
    pattern = beam_pattern(5, 40, (70, 0))
    valid = np.broadcast_to(pattern.theta[:, None] < np.radians(41), pattern.power.shape)
    assert reduce(replace(pattern, valid=valid))["peak_theta_deg"] == pytest.approx(40)


def test_undersampling_warns():
    assert "undersampled" in reduce(beam_pattern(15, 100)).warnings[0]


def test_a_pattern_of_zeros_is_refused():
    with pytest.raises(InputError, match="no power"):
        reduce(beam_pattern(size=0))


@pytest.mark.parametrize(("y", "sense"), [(-0.8j, "right"), (0.8j, "left")])
def test_polarization_at_the_peak(y, sense):
    result = reduce(dipole_pattern([1, y, 0], taper=4))
    assert result["sense"] == sense
    assert result["axial_ratio_db"] == pytest.approx(-20 * np.log10(0.8))
    assert result["tilt_deg"] == pytest.approx(0, abs=1e-6)


def test_a_huygens_source_has_no_cross_polarization():
    theta, phi = directions()
    field = (1 + np.cos(theta)) * np.exp(-1j * (phi - 0.3))
    result = reduce(Pattern.from_samples(theta, phi, e_theta=field.real, e_phi=field.imag))
    assert result["cross_polar_db"] < -90
    assert (result["sense"], result["tilt_deg"]) == ("linear", pytest.approx(np.degrees(0.3)))


def test_fields_between_samples_and_across_the_pole():
    theta, phi = np.random.default_rng(1).uniform(-3.14, 3.14, (2, 200))
    moment, place = np.array([1, 0.5j, 0.2]), (0.2, 0.1, -0.3)
    found = Interpolator(dipole_pattern(moment, place, step=10)).fields(theta, phi)
    true = dipole_fields(theta, phi, moment, place)
    np.testing.assert_allclose(found, [true["e_theta"], true["e_phi"]], atol=1e-4)


def test_an_antenna_far_off_centre_keeps_its_directivity():
    assert directivity(dipole_pattern([1, 0, 0], (3, 4, 5), step=15)) == pytest.approx(1.5, 1e-4)


def test_cuts_from_a_sphere():
    pattern = dipole_pattern([1, 0, 0])
    plane, cone = great_circle(pattern, 0), conical_cut(pattern, np.pi / 2)
    np.testing.assert_allclose(10 ** (plane.level_db / 10), np.cos(plane.angle) ** 2, atol=1e-6)
    np.testing.assert_allclose(10 ** (cone.level_db / 10), np.sin(cone.angle) ** 2, atol=1e-6)


def test_several_frequencies():
    result = reduce(*(beam_pattern(15, n, frequency=n * 1e9) for n in (3, 1, 7)))
    np.testing.assert_allclose(result.spectrum["directivity_dbi"], 10 * np.log10([2, 4, 8]))
    assert result.figures[0].frequency == 3e9


def test_noise_enters_the_budget_and_is_no_sidelobe():
    theta, phi = directions(3)
    field = np.sqrt(beam(theta, phi, 6, (80, 40))) + 0.005 * np.random.default_rng(1).normal(
        size=theta.shape
    )
    result = reduce(Pattern.from_samples(theta, phi, power=field**2))
    figure = result.figure("directivity_dbi")
    assert abs(figure.value - 10 * np.log10(7)) < figure.budget.expanded < 0.2
    assert (result["first_sidelobe_db"] or -100) < -35
