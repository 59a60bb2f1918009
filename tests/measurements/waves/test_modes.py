from math import factorial

import numpy as np
import pytest
from scipy.special import lpmv

from boresight.core.errors import InputError
from boresight.measurements import Pattern
from boresight.measurements.waves import Modes


def random_modes(degree, order, seed=0):
    q = np.random.default_rng(seed).normal(size=(2, degree + 1, 2 * order + 1, 2)) @ [1, 1j]
    n, m = np.arange(degree + 1)[:, None], np.arange(-order, order + 1)
    return q * (n >= np.maximum(np.abs(m), 1))


def hansen_k(n, m, theta, phi):
    """Hansen's far-field functions K1 and K2, from SciPy's Legendre functions."""
    size = np.sqrt((n + 0.5) * factorial(n - abs(m)) / factorial(n + abs(m))) * (-1) ** abs(m)

    def p(angle):
        return size * lpmv(abs(m), n, np.cos(angle))

    slope, ratio = (p(theta + 1e-6) - p(theta - 1e-6)) / 2e-6, 1j * m * p(theta) / np.sin(theta)
    c = np.sqrt(2 / (n * (n + 1))) * (-1) ** max(m, 0) * np.exp(1j * m * phi) * (-1j) ** n
    return np.array([[-1j * c * ratio, 1j * c * slope], [c * slope, c * ratio]])


def test_hansens_coefficients_give_the_conjugate_of_his_far_field():
    q = random_modes(5, 4)
    theta, phi = np.array([0.3, 1.2, 2.9]), np.array([0.1, 4.0, 2.2])
    expected = sum(
        np.tensordot(q[:, n, m + 4], hansen_k(n, m, theta, phi), 1)
        for n in range(1, 6)
        for m in range(-min(n, 4), min(n, 4) + 1)
    )
    modes = Modes.from_hansen(q)
    assert modes.at(theta, phi) == pytest.approx(expected.conj(), abs=1e-7)
    assert modes.to_hansen() == pytest.approx(q)


def test_a_short_dipole_of_unit_directivity_scale_is_one_tm_mode_of_unit_power():
    theta, phi = np.radians(np.mgrid[0:181:15, 0:360:30])
    dipole = Pattern.from_samples(theta, phi, e_theta=np.sqrt(1.5) * np.sin(theta), e_phi=0)
    modes = Modes.from_pattern(dipole).trimmed()
    assert modes.degree == 1
    assert np.abs(modes.tm[1]) == pytest.approx([0, 1, 0], abs=1e-12)
    assert np.abs(modes.te).max() < 1e-12


@pytest.mark.parametrize(
    "theta_deg",
    [np.arange(0, 181, 10), np.arange(5, 180, 10), np.r_[0:90:5, 90:181:10], np.r_[0:180:5]],
    ids=["with poles", "without poles", "uneven", "one pole"],
)
def test_analysis_recovers_every_mode_that_the_grid_resolves(theta_deg):
    modes = Modes(*random_modes(17, 17))
    pattern = modes.pattern(np.radians(theta_deg), np.radians(np.arange(3, 360, 10)))
    found = Modes.from_pattern(pattern, 17)
    assert found.harmonics == pytest.approx(modes.harmonics, abs=1e-9)


@pytest.mark.parametrize("phi", [np.array([0.2, 0.5, 3.0]), np.arange(4) * np.pi / 2])
def test_any_grid_agrees_with_listed_directions(phi):
    modes, theta = Modes(*random_modes(9, 6)), np.array([0, 0.4, 2.0])
    grid = np.meshgrid(theta, phi, indexing="ij")
    listed = modes.at(grid[0].ravel(), grid[1].ravel())
    assert modes.pattern(theta, phi).e_phi.ravel() == pytest.approx(listed[1])


def test_half_a_sphere_is_refused():
    half = Modes(*random_modes(3, 3)).pattern(np.linspace(0, np.pi / 2, 10))
    with pytest.raises(InputError, match="whole sphere"):
        Modes.from_pattern(half)
