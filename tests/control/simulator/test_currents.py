"""The virtual range's electromagnetics, against closed forms and NEC-2."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boresight.control.simulator import field_probes
from boresight.control.simulator.currents import Currents, Patch, reaction
from boresight.control.simulator.mount import turn
from support import peers
from support.nearfield import LOPSIDED, Dipoles, K, spherical_frame

_SWEEP = np.linspace(5, 8, 7)


def cluster(seed, count=9, delayed=True):
    random = np.random.default_rng(seed)
    electric, magnetic = random.normal(size=(2, count, 3, 2)) @ [1, 1j]
    delay = random.normal(size=count) if delayed else 0.0
    return Currents(random.uniform(-0.5, 0.5, (count, 3)), electric, magnetic, delay)


def mean_power(currents, k, rings=40):
    cosine, weights = np.polynomial.legendre.leggauss(rings)
    rays = spherical_frame(np.arccos(cosine)[:, None], np.arange(2 * rings) * np.pi / rings)[2]
    power = (np.abs(currents.far_field(k, rays.reshape(-1, 3))) ** 2).sum(axis=1)
    return weights @ power.reshape(rings, -1).mean(axis=1) / 2


def wire(moments, places):
    moments = np.asarray(moments, complex)
    return Currents(np.asarray(places, float), moments, 0 * moments)


@given(st.integers(0, 99), st.booleans())
def test_radiated_power_is_the_integral_of_the_far_field(seed, delayed):
    currents = cluster(seed, delayed=delayed)
    assert currents.power(K) == pytest.approx(mean_power(currents, K, 16), rel=1e-6)


def test_a_large_uniform_aperture_has_the_directivity_of_its_area():
    x, y = np.mgrid[-4.5:5, -4.5:5].reshape(2, -1)
    one = np.ones((100, 1), complex)
    cells = Currents(
        np.c_[x, y, 0 * x], one * [1, 0, 0], one * [0, 1, 0], patch=Patch(np.eye(2, 3))
    )
    ahead = (np.abs(cells.far_field(K, np.eye(3)[2:])) ** 2).sum()
    assert ahead / cells.power(K) == pytest.approx(4 * np.pi * 100)
    assert cells.power(K) == pytest.approx(mean_power(cells, K, 50), rel=0.02)


@given(st.integers(0, 99), st.floats(1.5, 50))
def test_coupling_is_reciprocal(seed, distance):
    a, b = cluster(seed), cluster(seed + 1).placed(turn(0, seed), np.array([0, 0.3, distance]))
    assert reaction(a, b, _SWEEP) == pytest.approx(reaction(b, a, _SWEEP))


def test_a_sweep_is_its_frequencies_one_by_one():
    a, b = cluster(0), cluster(1).placed(np.eye(3), np.array([0, 0, 40.0]))
    b = Currents(b.position, b.electric, b.magnetic, b.delay, Patch(0.3 * np.eye(2, 3), 2))
    k = np.linspace(5, 8, 1500)
    singly = [reaction(a, b, k[i : i + 1])[0] for i in (0, 700, 1499)]
    assert reaction(a, b, k)[[0, 700, 1499]] == pytest.approx(singly, rel=1e-9)


def test_two_short_dipoles_far_apart_obey_friis():
    a, b = wire([[1, 0, 0]], [[0, 0, 0]]), wire([[1, 0, 0]], [[0, 0, 1e4]])
    s21 = reaction(a, b, np.array([K]))[0] / (2 * K * a.power(K))
    assert abs(s21) ** 2 == pytest.approx(1.5**2 / (4 * np.pi * 1e4) ** 2)


def test_far_apart_the_coupling_is_the_product_of_the_far_fields():
    a, b, up = cluster(2), cluster(3), np.array([[0, 0, 1.0]])
    product = (a.far_field(K, up) * b.far_field(K, -up)).sum()
    far = reaction(a, b.placed(np.eye(3), 1e6 * up[0]), np.array([K]))[0]
    assert far * 1e6 == pytest.approx(product, rel=1e-4)


def test_two_half_wave_dipoles_have_the_textbook_mutual_impedance():
    """Side by side and half a wavelength apart, Carter's value is −12.5 − j29.9 Ω."""
    dipole = field_probes.dipole(0.5, K)
    other = dipole.placed(np.eye(3), np.array([0, 0.5, 0]))
    ratio = 1j * reaction(dipole, other, np.array([K]))[0] / (K * dipole.power(K))
    assert 73.1 * ratio == pytest.approx(-12.5 - 29.9j, abs=0.1)


def test_the_near_field_of_nec_2s_own_currents_is_nec_2s():
    nec = peers.module("PyNEC").nec_context()
    nec.get_geometry().wire(1, 41, -0.35, 0, 0, 0.35, 0, 0, 1e-4, 1.0, 1.0)
    nec.geometry_complete(0)
    nec.ex_card(0, 1, 12, 0, 1.0, 0, 0, 0, 0, 0)
    nec.fr_card(0, 1, 299.8, 0)  # NEC-2's speed of light
    point = np.array([0.3, 0.25, 0.4])
    nec.ne_card(0, 1, 1, 1, *point, 0, 0, 0)
    near, current = nec.get_near_field_pattern(0), nec.get_structure_currents(0).get_current()
    true = np.ravel([near.get_field_x(), near.get_field_y(), near.get_field_z()])
    places = np.outer((np.arange(41) - 20) * 0.7 / 41, [1, 0, 0])
    source = wire(np.outer(-30j * K * np.array(current) * 0.7 / 41, [1, 0, 0]), places)
    found = [reaction(source, wire([axis], [point]), np.array([K]))[0] for axis in np.eye(3)]
    assert np.abs(found - true).max() < 0.005 * np.abs(true).max()


def test_a_probe_built_from_a_pattern_reads_what_the_real_one_would():
    built, source = field_probes.radiating(LOPSIDED.pattern(10), K), [0.7, -0.4, 3.0]
    true = Dipoles(LOPSIDED.places, LOPSIDED.moments).field(np.array(source)) @ [1, 0.5, 0]
    assert reaction(built, wire([[1, 0.5, 0]], [source]), np.array([K]))[0] == pytest.approx(
        true, rel=0.01
    )
