import numpy as np
import pytest

from boresight.core import InputError
from boresight.measurements.impedance import MutualImpedance
from boresight.measurements.pattern import PhaseCentre, SpherePatterns
from boresight.measurements.pattern.correlation import EnvelopeCorrelation
from boresight.measurements.pattern.raster import mounted_pattern
from support import wires
from support.spheres import beam_pattern, dipole_pattern
from support.wires import FREQUENCY, Wire


def test_a_lossless_yagi_s_directivity_is_its_gain():
    result = SpherePatterns(patterns=(wires.pattern(wires.yagi(4)),)).reduce()
    assert result["directivity_dbi"] == pytest.approx(wires.gain_dbi(wires.yagi(4)), abs=0.02)


@pytest.mark.parametrize("moment", [(1, 0, 0), (0.3, 1, 0), (1, -1j, 0), (0, 0, 1)])
@pytest.mark.parametrize("place", [(0.1, -0.07, 0.83), (-2.2, 1.4, -3.1)])
def test_the_phase_centre_of_a_dipole_whose_phase_wraps(moment, place):
    result = PhaseCentre(
        pattern=(dipole_pattern(moment, place),), cone="50 deg", frequency=FREQUENCY
    ).reduce()
    assert result["phase_centre_m"] == pytest.approx(place, abs=1e-6)


def test_a_cone_that_holds_sidelobes_has_no_phase_centre():
    pattern = wires.pattern(wires.yagi(8))
    assert "no one centre" in PhaseCentre(pattern=(pattern,), cone="110 deg").reduce().warnings[0]


def test_a_phase_centre_needs_phase():
    with pytest.raises(InputError, match="no phase"):
        PhaseCentre(pattern=(beam_pattern(),), cone="30 deg", frequency=1e9).reduce()


@pytest.mark.parametrize("spacing", [0.1, 0.4])
def test_correlation_of_parallel_short_dipoles(spacing):
    first, second = (
        dipole_pattern((0, 0, 1), (x, 0, 0), step) for x, step in ((0, 15), (spacing, 10))
    )
    x = 2 * np.pi * spacing
    true = 1.5 * (np.sin(x) / x + np.cos(x) / x**2 - np.sin(x) / x**3)
    result = EnvelopeCorrelation(first=(first,), second=(second,)).reduce()
    assert result["envelope_correlation"] == pytest.approx(true**2, abs=1e-5)


def test_correlation_from_s_parameters_is_that_of_the_embedded_patterns():
    pair = (Wire(0.47, fed=True), Wire(0.47, y=0.12, fed=True))
    network = wires.network(pair)
    volts = np.eye(2) + network.s[0]  # with the other port matched
    first, second = (wires.pattern(pair, dict(enumerate(column)), 15) for column in volts.T)
    true = EnvelopeCorrelation(first=(first,), second=(second,)).reduce()["envelope_correlation"]
    assert MutualImpedance(network=network).reduce()["envelope_correlation"] == pytest.approx(
        true, abs=0.005
    )


def test_a_whole_sphere_from_an_elevation_mount():
    azimuth, elevation = np.radians(np.meshgrid(range(-180, 181, 10), range(-90, 91, 10)))
    # A short dipole along y, the upper axis, is seen only by the source's second polarization.
    pattern = mounted_pattern(
        "azimuth-over-elevation", azimuth, elevation, (0 * azimuth, np.cos(elevation))
    )
    theta, phi = pattern.theta[:, None], pattern.phi
    np.testing.assert_allclose(pattern.e_theta, np.cos(theta) * np.sin(phi), atol=1e-5)
    np.testing.assert_allclose(pattern.e_phi, np.cos(phi) + 0 * theta, atol=1e-5)
