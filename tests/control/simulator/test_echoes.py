import numpy as np
import pytest

from boresight.control.simulator.antennas import wavenumber
from boresight.control.simulator.currents import reaction
from boresight.control.simulator.echoes import Corner, Mirror, Plate, Scatterer, absorber, dipole

X, Y, Z = np.eye(3)
FREQUENCY = np.array([3e9])


@pytest.mark.parametrize("along", [X, Y])
def test_a_plate_of_the_first_fresnel_zones_echoes_as_the_knife_edges_say(along):
    from scipy.special import fresnel

    source, probe = dipole(20 * Z, along), dipole(0 * Z, along)
    wall = Mirror(-10 * X, X, absorber(-300))
    plate = Plate(wall, -10 * X + 10 * Z, np.array([1.0 * Y, 1.5 * Z]), absorber(0))
    whole = Mirror(wall.point, X, absorber(0)).reaction(source, probe, FREQUENCY)
    focus = 2 * np.pi / wavenumber(FREQUENCY)[0] * np.hypot(10, 10) / 2
    sine, cosine = fresnel(np.array([0.5, 0.75 / np.sqrt(2)]) * np.sqrt(2 / focus))
    share = 2j * np.prod(cosine - 1j * sine)
    assert plate.reaction(source, probe, FREQUENCY) / whole == pytest.approx(share, rel=0.02)


def test_a_scatterer_has_its_level_and_its_delay():
    source, probe, point = dipole(5 * Z, Y), dipole(0 * Z, Y), np.array([3.0, 0, 4])
    k = wavenumber(FREQUENCY)
    ratio = Scatterer(point, 0.01).reaction(source, probe, FREQUENCY) / reaction(source, probe, k)
    assert ratio == pytest.approx(0.01 * np.exp(-1j * k * np.hypot(3, 1)), rel=0.005)


def test_a_metal_corner_leaves_no_field_along_its_wall():
    floor, wall = Mirror(-Y, Y, absorber(0)), Mirror(-2 * X, X, absorber(0))
    source, probe = dipole(5 * Z, X + Y), dipole(-2 * X, Y + Z)
    direct = reaction(source, probe, wavenumber(FREQUENCY))
    echoes = [e.reaction(source, probe, FREQUENCY) for e in (floor, wall, Corner(floor, wall))]
    assert abs(direct + sum(echoes)) < 1e-9 * abs(direct)
