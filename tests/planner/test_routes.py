import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import boresight
from boresight import InputError
from boresight.planner.routes import Router
from support.bench import AZIMUTH, ELEVATION, SMALL, cut
from support.campaigns import campaign

TOWER = """
[[keep_out]]
name = "the tower"
axes = ["azimuth", "elevation"]
corners = [["20 deg", "-30 deg"], ["60 deg", "10 deg"]]
"""


def place(azimuth, elevation):
    return {"azimuth": math.radians(azimuth), "elevation": math.radians(elevation)}


def in_degrees(legs):
    return [{name: round(math.degrees(at), 6) for name, at in leg.items()} for leg in legs]


def test_an_axis_rises_over_a_region_before_the_other_turns():
    legs = Router(campaign(AZIMUTH + ELEVATION + TOWER)).legs(place(0, 0), place(90, 30))
    assert in_degrees(legs) == [{"elevation": 30}, {"azimuth": 90}]


@pytest.mark.parametrize("elevation", [0, -30])
def test_a_way_through_a_region_is_refused_though_both_ends_are_clear(elevation):
    router = Router(campaign(AZIMUTH + ELEVATION + TOWER))
    with pytest.raises(InputError, match=r'crosses keep_out\[1\] \("the tower"\)'):
        router.legs(place(0, elevation), place(90, elevation))


def test_a_region_s_edge_may_be_followed():
    router = Router(campaign(AZIMUTH + ELEVATION + TOWER))
    assert len(router.legs(place(0, 10), place(90, 10))) == 1


@given(*[st.integers(-180, 180), st.integers(-30, 90)] * 2)
def test_no_pace_of_the_axes_takes_an_accepted_route_into_a_region(az, el, to_az, to_el):
    router, at = Router(campaign(AZIMUTH + ELEVATION + TOWER)), place(az, el)
    try:
        legs = router.legs(at, place(to_az, to_el))
    except InputError:
        assert min(az, to_az) < 60 and max(az, to_az) > 20 and min(el, to_el) < 10
        return
    for leg in legs:
        spans = (np.degrees(np.linspace(at[n], leg.get(n, at[n]), 361)) for n in at)
        azimuth, elevation = np.meshgrid(*spans)
        assert not ((np.abs(azimuth - 40) < 19.999) & (elevation < 9.999)).any()
        at |= leg
    assert at == place(to_az, to_el)


def test_an_axis_that_is_set_by_hand_may_have_been_left_anywhere():
    router = Router(campaign(AZIMUTH + ELEVATION + 'instrument = "hand"\n' + TOWER))
    with pytest.raises(InputError, match="the tower"):
        router.legs({"azimuth": 0.0}, {"azimuth": math.radians(90)})


def test_no_leg_is_half_a_turn_so_a_table_that_takes_the_shortest_way_cannot_wind_its_cable():
    legs = Router(campaign(AZIMUTH)).legs({"azimuth": math.pi}, {"azimuth": -math.pi})
    assert in_degrees(legs) == [{"azimuth": 60}, {"azimuth": -60}, {"azimuth": -180}]


@pytest.mark.parametrize(("asked", "reached"), [(-10, 350), (0, 0), (360, 360), (730, 10)])
def test_wrap_reaches_a_direction_within_the_limits(asked, reached):
    router = Router(campaign('[axes.azimuth]\nlimits = ["0 deg", "360 deg"]\nwrap = true'))
    assert in_degrees([router.aim({"azimuth": math.radians(asked)})]) == [{"azimuth": reached}]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (AZIMUTH + cut(-200), "beyond its limits of -180° to 180°"),
        (ELEVATION + cut(), r"Add \[axes.azimuth\]"),
        (AZIMUTH + ELEVATION + TOWER + cut(), r"measure\[1\].*inside keep_out\[1\]"),
        (AZIMUTH + TOWER + cut(), r'keep_out\[1\].*no axis "elevation"'),
        (AZIMUTH + ELEVATION + TOWER.replace("20 deg", "2 m") + cut(), "azimuth takes an angle"),
        (AZIMUTH + ELEVATION + TOWER.replace("20 deg", "60 deg") + cut(), "enclose nothing"),
        (AZIMUTH + 'approach = "above"\n' + cut(), "axes.azimuth.backlash"),
        (AZIMUTH + 'offset = "1 m"\n' + cut(), "axes.azimuth.offset"),
        (AZIMUTH + '[safety]\nmax_power = "-20 dBm"\n' + cut(), r"\[1\].power: -10 dBm is above"),
    ],
)
def test_what_is_unsafe_is_refused_on_paper(text, message):
    with pytest.raises(InputError, match=message):
        boresight.schedule(campaign(SMALL + text))
