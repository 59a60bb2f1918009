import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boresight import InputError
from boresight.core.charts import MapChart, SurfaceChart
from boresight.measurements.radiometry.main_lobe import MainLobe
from boresight.measurements.radiometry.radiometer import Radiometer
from boresight.measurements.radiometry.scan import Scan, across_azimuth, across_sky, passes
from boresight.ranges.sky.positions import separation
from support.campaigns import reduce
from support.sky import airy, gaussian, smoothed, table

ANGLE = np.linspace(-8, 8, 401)


def scan(keys="", **columns):
    table("scan.csv", **columns)
    return reduce(f'method = "source-scan"\nscan = "scan.csv"\n{keys}')


@given(st.floats(-0.3, 0.3), st.floats(0, 1.1), st.floats(-0.1, 0.1))
def test_offsets_keep_the_true_angle_on_the_sky(across, elevation, up):
    azimuth = across_azimuth(across, elevation, up)
    assert across_sky(azimuth, elevation, up) == pytest.approx(across, abs=1e-12)
    apart = separation((0, elevation), (azimuth, elevation + up))
    assert apart == pytest.approx(math.hypot(across, up), rel=1e-3, abs=1e-12)


@pytest.mark.parametrize("beam", [airy, gaussian])
@pytest.mark.parametrize("beamwidth", [0.5, 0.9, 2])
def test_the_suns_width_is_taken_out_of_any_beam(beam, beamwidth):
    level = smoothed(beam, beamwidth, 0.6, ANGLE - 0.11)
    result = scan('source.diameter = "0.6 deg"', offset_deg=ANGLE, reading_v=0.2 + level)
    assert result["hpbw_deg"] == pytest.approx(beamwidth, rel=0.005)
    assert result["peak_offset_deg"] == pytest.approx(0.11, abs=0.002)
    assert result["size_factor"] == pytest.approx(1 / level.max(), rel=0.01)


def test_an_azimuth_cut_shrinks_by_the_cosine_of_the_elevation():
    keys = {"azimuth_offset_deg": ANGLE, "reading_v": airy(ANGLE / 2, 0.5)}
    assert scan('elevation = "60 deg"', **keys)["hpbw_deg"] == pytest.approx(0.5, rel=0.002)
    with pytest.raises(InputError, match="elevation: an azimuth offset"):
        scan(**keys)


@pytest.mark.parametrize("rate, sweep", [(0, 7.5), (0.5, 22.5), (-0.5, 37.5)])
def test_the_scan_rate_is_the_antennas_less_the_skys(rate, sweep):
    keys = f'source.declination = "60.09 deg"\nantenna_rate = "{rate} deg/min"'
    result = scan(keys, time_s=ANGLE * 3600 / sweep, reading_v=airy(ANGLE, 1))
    assert result["hpbw_deg"] == pytest.approx(1, rel=0.002)


@pytest.mark.parametrize("slope, fully_in", [(0.01, 0), (-0.01, 3)])
def test_pieces_are_joined_at_either_slope_and_in_any_order(slope, fully_in):
    kelvin = 1e4 * airy(ANGLE, 1) + 3 * ANGLE + 50
    decibels = 10 * np.floor(np.log10(np.maximum(kelvin / 30, 1)))
    order = np.random.default_rng(0).permutation(ANGLE.size)
    reading = fully_in + slope * kelvin / 10 ** (decibels / 10)
    columns = {"offset_deg": ANGLE[order], "reading_v": reading[order]}
    keys = f'attenuated_reading = "{fully_in} V"'
    result = scan(keys, **columns, attenuation_db=decibels[order])
    assert result["first_sidelobe_db"] == pytest.approx(-17.57, abs=0.05)
    assert not result.warnings
    wrong = scan(keys, **columns, attenuation_db=decibels[order] * 1.2)
    assert "pieces miss each other" in wrong.warnings[0]


def test_a_sidelobes_budget_holds_the_attenuator_and_the_sun():
    decibels = 20.0 * (np.abs(ANGLE) < 0.9)
    keys = """source.stability = "5 %"
        radiometer = { attenuator_error = "0.087 dB", gain_stability = "2 %" }"""
    power = (airy(ANGLE, 1) + 0.01) / 10 ** (decibels / 10)
    result = scan(keys, offset_deg=ANGLE, reading_dbm=10 * np.log10(power), attenuation_db=decibels)
    budget = result.figure("first_sidelobe_db").budget
    assert budget.u / 4.343 == pytest.approx(math.hypot(0.05, 0.02, 0.02), rel=0.01)


@pytest.mark.parametrize("noise", [0.003, 0.04])
def test_the_stated_scatter_is_the_real_one(noise):
    random, found = np.random.default_rng(5), []
    for _ in range(150):
        noisy = Scan(gaussian(ANGLE, 1.5) + random.normal(0, noise, ANGLE.size))
        lobe = MainLobe.of(passes(noisy, ANGLE, 0 * ANGLE, Radiometer(), 0)[0][0])
        found.append(
            [(figure.value, figure.u) for figure in (lobe.width, lobe.centre, lobe.height)]
        )
    value, u = np.moveaxis(found, 2, 0)
    error = np.sqrt(np.mean((value - [1.5, 0, 1]) ** 2, axis=0))
    assert error == pytest.approx(u.mean(axis=0), rel=0.2)


def test_a_softly_saturated_detector_shows_as_a_flat_top():
    result = scan(offset_deg=ANGLE, reading_v=np.tanh(3 * gaussian(ANGLE, 1)))
    assert "may be saturated" in result.warnings[0]


def elliptical(x, y):
    return 1 + gaussian(np.hypot(x - 0.1, (y + 0.2) / 1.5), 1)


def test_cuts_without_numbers_are_told_apart_and_give_the_pointing():
    turn = np.radians([[0], [45], [90], [135]])
    x, y = (ANGLE[::4] * np.cos(turn)).ravel(), (ANGLE[::4] * np.sin(turn)).ravel()
    reading = gaussian(np.hypot(x - 0.1, y + 0.2), 1.5)
    result = scan(offset_deg=x, elevation_offset_deg=y, reading_v=reading)
    pointing = result["cross_elevation_offset_deg"], result["elevation_offset_deg"]
    assert pointing == pytest.approx((0.1, -0.2), abs=0.002)
    assert [row[0] for row in result.tables[0].rows] == [0, 45, 90, 135]


def test_a_raster_gives_both_widths_a_map_and_a_solid():
    x, y = np.meshgrid(*[np.linspace(-4, 4, 33)] * 2)
    x[1::2] *= -1
    x, y = x.ravel(), y.ravel()
    result = scan(offset_deg=x, elevation_offset_deg=y, reading_v=elliptical(x, y))
    assert [row[1] for row in result.tables[0].rows] == pytest.approx([1, 1.5], rel=0.01)
    assert result["elevation_offset_deg"] == pytest.approx(-0.2, abs=0.01)
    contour, solid = result.charts[-2:]
    assert isinstance(contour, MapChart) and isinstance(solid, SurfaceChart)
    true = 10 * np.log10(np.maximum(elliptical(solid.x, solid.y) - 1, 1e-9))
    assert contour.values[true > -10] == pytest.approx(true[true > -10], abs=0.3)


@pytest.mark.parametrize(
    "reading, words",
    [
        (np.minimum(airy(ANGLE, 1), 0.6) + 0.1, "saturated"),
        (np.random.default_rng(1).normal(1, 0.01, 401), "no source stands out"),
        (np.ones(401), "no source stands out"),
        (1.0 * (ANGLE == 0), "interference"),
    ],
)
def test_refusals_name_their_cause(reading, words):
    with pytest.raises(InputError, match=words):
        scan(offset_deg=ANGLE, reading_v=reading)


def test_a_beam_far_narrower_than_its_source_gets_no_width():
    level = smoothed(gaussian, 0.4, 2, ANGLE) + np.random.default_rng(1).normal(0, 1e-5, 401)
    result = scan('source.diameter = "2 deg"', offset_deg=ANGLE, reading_v=level)
    assert result["hpbw_deg"] is None
    assert "smaller source" in result.warnings[0]
