import numpy as np
import pytest

from boresight.core import InputError
from boresight.measurements import Pattern


def x_dipole(theta, phi):
    return {"e_theta": np.cos(theta) * np.cos(phi), "e_phi": -np.sin(phi) + 0 * theta}


@pytest.mark.parametrize(
    ("theta", "phi"),
    [((0, 181), (0, 361)), ((0, 181), (-180, 181)), ((-180, 181), (0, 180)), ((0, 360), (0, 180))],
)
def test_every_convention_of_angles_gives_the_same_fields(theta, phi):
    t, p = np.radians(np.meshgrid(np.arange(*theta, 15), np.arange(*phi, 15)))
    pattern = Pattern.from_samples(t, p, **x_dipole(t, p))
    assert pattern.power.shape == (13, 24)
    true = x_dipole(pattern.theta[:, None], pattern.phi)
    np.testing.assert_allclose(pattern.e_theta, true["e_theta"], atol=1e-12)
    np.testing.assert_allclose(pattern.e_phi, true["e_phi"], atol=1e-12)


def test_scattered_directions_are_refused():
    theta, phi = np.random.default_rng(1).uniform(0, 3, (2, 500))
    with pytest.raises(InputError, match="no grid"):
        Pattern.from_samples(theta, phi, power=np.ones(500))
