"""Each transform against the exact fields of dipoles, in size and phase."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boresight.measurements.nearfield.cylindrical import CylindricalField
from boresight.measurements.nearfield.nufft import FourierSeries
from boresight.measurements.nearfield.options import EchoFilter
from boresight.measurements.nearfield.planar import PlanarField
from boresight.measurements.nearfield.probe import Probe
from boresight.measurements.nearfield.spherical import SphericalField
from support.nearfield import (
    ENDFIRE,
    LOPSIDED,
    POINT,
    Dipoles,
    K,
    array,
    beam,
    cylinder,
    error_db,
    plane,
    scattered,
    sphere,
)

THETA, PHI = np.radians(np.arange(0, 181, 7.5)), np.radians(np.arange(0, 360, 20))
AHEAD, LEVEL = THETA[THETA < 0.8], THETA[np.abs(THETA - np.pi / 2) < 0.8]


def corrected_for(probe):
    return None if probe is POINT else Probe.of(probe.pattern())


@given(st.integers(1, 40), st.integers(1, 40), st.floats(0.1, 30))
def test_a_fourier_series_at_scattered_points_is_the_direct_sum(rows, columns, reach):
    random = np.random.default_rng(rows)
    c, (x, y) = (
        random.normal(size=(2, rows, columns, 2)) @ [1, 1j],
        random.uniform(-reach, reach, (2, 50)),
    )
    a, b = (np.exp(1j * np.outer(at, np.arange(n) - n // 2)) for at, n in ((x, rows), (y, columns)))
    assert error_db(FourierSeries(c).at(x, y), np.einsum("pab,da,db->pd", c, a, b)) < -100


def test_planar_evaluation_is_within_90_db_of_the_direct_sum():
    scan = plane(array())
    theta, phi = (a.ravel() for a in np.meshgrid(THETA[THETA < 1.58], PHI))
    u, v = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi)
    along = np.exp(1j * K * np.outer(u, scan.u)), np.exp(1j * K * np.outer(v, scan.v))
    x, y = (
        np.einsum("pab,da,db->pd", scan.values, *along)
        * 0.45**2
        * 1j
        * np.exp(3j * K * np.cos(theta))
    )
    direct = [
        x * np.cos(phi) + y * np.sin(phi),
        np.cos(theta) * (y * np.cos(phi) - x * np.sin(phi)),
    ]
    assert error_db(PlanarField(scan, 3.0).at(theta, phi), np.array(direct)) < -90


@pytest.mark.parametrize("probe", [POINT, ENDFIRE, LOPSIDED], ids=["point", "endfire", "lopsided"])
def test_a_plane_gives_the_far_field_through_any_probe(probe):
    field = PlanarField(plane(beam(), probe=probe), 3.0, corrected_for(probe))
    assert error_db(field.on(AHEAD, PHI), beam().far(AHEAD[:, None], PHI)) < -65


@pytest.mark.parametrize("probe", [POINT, ENDFIRE, LOPSIDED], ids=["point", "endfire", "lopsided"])
def test_a_cylinder_gives_the_far_field_through_any_probe(probe):
    antenna = beam().facing_x()
    scan = cylinder(antenna, probe=probe)
    field = CylindricalField(scan, 4.0, corrected_for(probe), antenna_radius=1.8)
    assert error_db(field.on(LEVEL, PHI), antenna.far(LEVEL[:, None], PHI)) < -80
    assert field.at(LEVEL, 0 * LEVEL + 0.2) == pytest.approx(
        field.on(LEVEL, np.array([0.2]))[..., 0]
    )


def test_a_sphere_gives_the_far_field_through_a_first_order_probe():
    antenna, probe = scattered(8, 1.5), ENDFIRE + Dipoles(np.array([[0, 0, 0.1]]), [[0, 0.2j, 0]])
    field = SphericalField(sphere(antenna, probe=probe), 4.0, corrected_for(probe), 1.5)
    assert error_db(field.on(THETA, PHI), antenna.far(THETA[:, None], PHI)) < -90
    assert field.mean_power == pytest.approx(antenna.mean_power(), rel=1e-4)
    assert not list(field.doubts())


def test_the_sphere_is_exact_to_200_db_at_359_modes():
    antenna = scattered(4, 45.0)
    field = SphericalField(sphere(antenna, 70.0, 360), 70.0)
    assert field.modes.degree == 359
    assert error_db(field.on(THETA, PHI), antenna.far(THETA[:, None], PHI)) < -200


def test_far_more_modes_than_a_small_sphere_can_carry_do_not_overflow():
    antenna = scattered(3, 0.1)
    field = SphericalField(sphere(antenna, 0.4, 180), 0.4)
    assert error_db(field.on(THETA, PHI), antenna.far(THETA[:, None], PHI)) < -200


def test_a_probe_that_is_not_of_the_first_order_is_warned_of_on_a_sphere():
    field = SphericalField(sphere(array(), probe=LOPSIDED), 4.0, corrected_for(LOPSIDED), 1.8)
    assert any("not a first-order" in doubt for doubt in field.doubts())


@pytest.mark.parametrize("distance", [2.5, 7.0])
def test_propagation_gives_the_true_field_at_another_distance(distance):
    antenna, upright = beam(), beam().facing_x()
    there = SphericalField(sphere(antenna), 4.0).near(distance)
    assert error_db(there.values, sphere(antenna, distance).values) < -75
    there = CylindricalField(cylinder(upright), 4.0).near(distance)
    assert error_db(there.values, cylinder(upright, distance).values) < -65
    there = PlanarField(plane(antenna), 3.0).near(distance)
    assert error_db(there.values, plane(antenna, distance).values) < -60


def test_every_surface_gives_the_same_field_on_a_plane():
    antenna, true = beam(), plane(beam(), 2.0, 21)
    for field in (
        SphericalField(sphere(antenna), 4.0),
        CylindricalField(cylinder(antenna.facing_x()), 4.0),
        PlanarField(plane(antenna), 3.0),
    ):
        assert error_db(field.on_plane(true.u, true.v, 2.0).values, true.values) < -60


def test_an_echo_is_filtered_from_an_antenna_mounted_off_the_centre():
    small = scattered(3, 0.2)
    antenna = replace(small, places=small.places + np.array([3.0, 0, 0]))
    echo = Dipoles(np.array([[-3.0, 0.5, 0]]), np.array([[0, 0.5, 0]]))
    scan, true = sphere(antenna + echo, 8.0, 36), antenna.far(THETA[:, None], PHI)
    within = EchoFilter(centre=(3.0, 0, 0), radius=0.2)
    plain, filtered = (
        np.mean(np.abs(SphericalField(scan, 8.0, within=ball).on(THETA, PHI) - true) ** 2)
        for ball in (None, within)
    )
    assert filtered < plain / 10


def test_modes_beyond_the_antennas_radius_are_dropped():
    antenna, echo = scattered(3, 0.2), Dipoles(np.array([[0, 5.0, 0]]), np.array([[0.5, 0, 0]]))
    scan, true = sphere(antenna + echo, 8.0, 48), antenna.far(THETA[:, None], PHI)
    left = [SphericalField(scan, 8.0, None, size).on(THETA, PHI) - true for size in (None, 0.2)]
    assert np.mean(np.abs(left[1]) ** 2) < np.mean(np.abs(left[0]) ** 2) / 5


def test_the_valid_region_is_where_rays_from_the_whole_aperture_meet_the_scan():
    scan = plane(array())  # x runs to ±10.8 and y from −10.35 to 9.9
    field = PlanarField(scan, 3.0, aperture=(3.0, 2.0), probe_width=0.6)
    for phi, reach in ((0, 10.8 - 1.8), (np.pi / 2, 9.9 - 1.3), (-np.pi / 2, 10.35 - 1.3)):
        edge = np.arctan(reach / 3.0) + np.array([-1e-3, 1e-3])
        assert field.valid(edge, np.full(2, phi)).tolist() == [True, False]
    assert field.valid_angle == pytest.approx(np.arctan(8.6 / 3))
    assert PlanarField(scan, 3.0).valid_angle == pytest.approx(field.valid_angle, abs=0.03)


def test_a_sphere_cut_short_holds_inside_its_valid_angle():
    field = SphericalField(sphere(array(), rings=21), 4.0, None, 2.0)
    assert np.degrees(field.valid_angle) == pytest.approx(120 - 30)
    inside = THETA[THETA < 1.2]
    assert error_db(field.on(inside, PHI), array().far(inside[:, None], PHI)) < -45


def test_a_sector_of_a_cylinder_holds_inside_its_valid_region():
    antenna = array().facing_x()
    whole = cylinder(antenna)
    kept = np.arange(-14, 15)
    sector = replace(whole, u=kept * np.pi / 24, values=whole.values[:, kept])
    field, phi = CylindricalField(sector, 4.0, None, 1.5), np.radians([0, 40, 320, 120])
    assert field.valid(np.full(4, np.pi / 2), phi).tolist() == [True, True, True, False]
    assert error_db(field.on(LEVEL, phi[:3]), antenna.far(LEVEL[:, None], phi[:3])) < -40
