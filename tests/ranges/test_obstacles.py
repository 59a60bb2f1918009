"""Echoes of fences, walls and masts, against closed forms and against Kirchhoff's integral."""

import math

import numpy as np
import pytest

from boresight.ranges.diffraction import GroundRay, knife_edge
from boresight.ranges.kinds import Elevated, Fence
from boresight.ranges.obstacles import Path
from boresight.ranges.site import Obstacle, Placed
from boresight.ranges.source import SourceBeam

POINT = SourceBeam(0, 0.03)
PATH = Path(200, 10, 10, POINT)


def db(field):
    return 20 * math.log10(abs(field))


def intrusion(**keys):
    obstacle = Obstacle(**keys)
    return PATH.intrusion(Placed("it", obstacle, obstacle.corners))


@pytest.mark.parametrize("v", [0, 1, 2.4, 6])
def test_knife_edge_loss_follows_the_usual_approximation(v):
    loss = 6.9 + db(math.hypot(v - 0.1, 1) + v - 0.1)
    assert -db(knife_edge(v * math.sqrt(0.03 * 50 / 2), 0.03, 100, 100)) == pytest.approx(
        loss, abs=0.15
    )


def test_a_fence_leaves_no_more_than_kirchhoffs_integral_over_the_opening_above_it():
    site = Elevated(length=200, antenna_height=10, ground="metal", polarization="horizontal")
    z = np.arange(3, 400, 0.002)
    fade = np.exp(-((z / 150) ** 4))

    def leg(height):
        apart = np.hypot(100, z - height)
        return np.exp(-2j * np.pi * apart / 0.03) / np.sqrt(apart)

    # With the ground as a mirror, the two image-crossing terms are the ground ray.
    ground = ((leg(10) * leg(-10)) * 2 * fade).sum() * 0.002 * math.sqrt(200 / 0.03)
    left = GroundRay(site, POINT).strays((Fence(distance=100, height=3),))[0]
    assert left.level_db == pytest.approx(db(ground), abs=1)


@pytest.mark.parametrize("turn", [1, -1], ids=["anticlockwise", "clockwise"])
def test_a_long_tall_wall_is_a_mirror(turn):
    found = intrusion(outline=[(20, 15), (180, 15), (180, 25), (20, 25)][::turn], height=40)
    assert found.echo.level_db == pytest.approx(db(200 / math.hypot(200, 30)), abs=0.7)
    assert found.origin == pytest.approx((100, 15))
    assert found.echo.azimuth == pytest.approx(math.atan2(15, 100))
    assert found.direct_zone == pytest.approx((math.hypot(200, 30) - 200) / 0.015, rel=1e-3)


def test_a_wall_lower_than_the_ray_or_turned_away_echoes_far_less():
    low = intrusion(outline=[(20, 15), (180, 15), (180, 25), (20, 25)], height=3)
    askew = intrusion(outline=[(90, 15), (110, 35), (100, 45), (80, 25)], height=40)
    assert max(low.echo.level_db, askew.echo.level_db) < -25


@pytest.mark.parametrize(("radius", "aside"), [(0.15, 60), (0.5, 20), (0.03, 100)])
def test_a_masts_echo_is_near_the_exact_series_for_a_metal_cylinder(radius, aside):
    from scipy.special import hankel2, jv

    k, leg = 2 * math.pi / 0.03, math.hypot(100, aside)
    n = np.arange(-int(k * radius) - 20, int(k * radius) + 21)
    series = (
        jv(n, k * radius) / hankel2(n, k * radius) * np.cos(n * 2 * math.atan2(aside, 100))
    ).sum()
    exact = abs(series) * math.sqrt(2 / (math.pi * k * leg / 2)) * 200 / (2 * leg)
    lit = (1 + 100 / leg) / 2
    found = intrusion(kind="mast", at=(100, aside), diameter=2 * radius, height=60)
    assert found.echo.level_db == pytest.approx(db(exact * lit), abs=3)


def test_a_roof_under_the_ray_is_in_the_zone_that_its_clearance_gives():
    found = intrusion(outline=[(95, -30), (105, -30), (105, 30), (95, 30)], height=8)
    assert found.direct_zone == pytest.approx(2**2 / (0.03 * 50), rel=0.01)
    assert found.ground_zone == pytest.approx(0, abs=0.01)
    assert intrusion(outline=[(95, -3), (105, -3), (105, 3), (95, 3)], height=12).direct_zone < 1e-6
