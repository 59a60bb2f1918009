import math
from datetime import UTC, datetime

import numpy as np
import pytest

import boresight
from boresight import InputError
from boresight.planner.observing.station import Station
from boresight.planner.steps import Follow, Move, WaitUntil
from support.campaigns import campaign
from support.peers import module
from support.sky import station

MERIT = 'method = "g-over-t"\n'
GAIN = """method = "radio-source-gain"
source = "Cas A"
hot_load.temperature = "295 K"
cold_sky = { antenna_temperature = "6 K", feed_loss = "0.46 dB", feed_temperature = "295 K" }
"""


def steps(text, kind):
    return [e.step for e in boresight.schedule(campaign(text)).entries if isinstance(e.step, kind)]


def test_the_schedule_waits_for_its_source_to_rise():
    # Tau A transits at 01:27 on the 9th, and by spherical trigonometry is 30° up 4 h 32 min before.
    wait = steps(station(MERIT + 'source = "Tau A"\nmin_elevation = "30 deg"'), WaitUntil)[-1]
    late = wait.time - datetime(2025, 3, 8, 20, 55, tzinfo=UTC)
    assert abs(late.total_seconds()) < 180


def test_a_source_is_followed_in_the_turn_of_azimuth_that_the_mount_has():
    text = station(MERIT + 'source = "Cas A"').replace(
        '"-180 deg", "180 deg"', '"200 deg", "350 deg"'
    )
    paths = np.degrees([step.positions["azimuth"] for step in steps(text, Follow)])
    assert paths.min() >= 200
    assert 349 < paths.max() <= 350  # it is taken up as soon as it is within reach


def test_a_keep_out_region_puts_the_visit_off():
    mast = 'axes = ["azimuth", "elevation"]\ncorners = [["20 deg", "5 deg"], ["60 deg", "60 deg"]]'
    follow = steps(station(MERIT + 'source = "Cas A"', more=f"[[keep_out]]\n{mast}"), Follow)
    assert math.degrees(min(follow[1].positions["elevation"])) > 60


@pytest.mark.parametrize("hour", ["01", "16"])
def test_the_cold_sky_is_clear_of_the_sun_the_moon_and_the_milky_way(hour):
    ephem = module("ephem")
    patch = steps(station(GAIN).replace("T16", f"T{hour}"), Move)[0].target
    here = ephem.Observer()
    here.lat, here.lon, here.date, here.pressure = "40", "-105", f"2025/3/8 {hour}:00", 0
    aim = (patch["azimuth"], patch["elevation"])
    assert abs(ephem.Galactic(ephem.Equatorial(*here.radec_of(*aim))).lat) > math.radians(15)
    for body, least in ((ephem.Sun(here), 30), (ephem.Moon(here), 10)):
        assert ephem.separation(aim, (body.az, body.alt)) > math.radians(least)
    assert math.radians(60) < patch["elevation"] < math.pi / 2  # the zenith is in the plane then


@pytest.mark.parametrize(
    "old, new, words",
    [
        ('latitude = "40 deg"', 'latitude = "-75 deg"', "stays below the horizon"),
        ('latitude = "40 deg"', 'latitude = "-65 deg"', "is not above 10°"),
        ("2025-03-08", "2025-06-15", "within .* of the Sun"),
        ('"-180 deg", "180 deg"', '"-20 deg", "20 deg"', "azimuth limits"),
        ("[radiometer]", 'windows = [["10:00", "14:00"]]\n[radiometer]', "schedule.windows"),
    ],
)
def test_a_source_out_of_reach_fails_the_plan_and_stops_the_schedule(old, new, words):
    planned = campaign(station(MERIT + 'source = "Tau A"').replace(old, new))
    assert boresight.plan(planned).passed is False
    with pytest.raises(InputError, match=rf"measure\[1\].source: Tau A .*{words}"):
        boresight.schedule(planned)


def test_the_quiet_sun_serves_a_plan_but_not_a_run():
    planned = campaign(station(MERIT + 'source = "Sun"'))
    assert "saturate the detector" in " ".join(boresight.plan(planned).warnings)
    with pytest.raises(InputError, match=r"solar_flux.*only for planning"):
        boresight.schedule(planned)


@pytest.mark.parametrize("aperture, best", [("0.6 m", "Sun"), ("15 m", "Cyg A")])
def test_a_small_dish_needs_the_sun_and_a_large_one_a_star(aperture, best):
    result = boresight.plan(campaign(station(MERIT + 'source = "Cas A"', aperture)))
    assert result["best_source"] == best
    assert {"Sun", "Cas A"} < {trace.label for trace in result.charts[-1].traces}


def test_the_expected_beamwidth_is_the_textbooks():
    planned = campaign(station(MERIT, "10 m"))
    assert Station(planned, 2.99792458e9).beamwidth == pytest.approx(1.137 / 100, rel=0.002)
