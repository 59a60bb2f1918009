import math
from datetime import UTC, datetime

import numpy as np
import pytest

from boresight import InputError
from boresight.core import Uncertain
from boresight.ranges.sky import Observatory, discs, positions, stars
from boresight.ranges.sky.source import Target

BOULDER = Observatory(latitude=math.radians(40), longitude=math.radians(-105), altitude=1600)
MARCH = datetime(2025, 3, 8, 22, tzinfo=UTC).timestamp()


@pytest.mark.parametrize(
    "name, place",
    [("Sun", (231.520, 30.910)), ("Moon", (75.679, 26.076)), ("cassiopeia-a", (320.280, 58.220))],
)
def test_positions_agree_with_other_ephemerides(name, place):
    found = positions.geometric(Target(name=name).body, BOULDER, MARCH)
    assert np.degrees(found).ravel() == pytest.approx(place, abs=0.002)


def test_radio_refraction_at_45_degrees_is_the_refractivity():
    lifted = positions.apparent(positions.Fixed(0, math.pi / 4), Observatory(), MARCH)[1][0]
    assert lifted - math.pi / 4 == pytest.approx(318e-6, rel=0.02)


def test_a_satellite_overhead_and_one_due_south():
    overhead = positions.geostationary(0, Observatory(latitude=0.0, longitude=0.0))
    assert (overhead[0].elevation, overhead[1]) == pytest.approx((math.pi / 2, 35_786e3), rel=1e-5)
    south = positions.geostationary(BOULDER.longitude, BOULDER)[0]
    assert np.degrees([south.azimuth, south.elevation]) == pytest.approx([180, 43.75], abs=0.03)


@pytest.mark.parametrize(
    "scale, year, name, janskys",
    [
        ("baars-1977", 2025, "Cas A", (1368.5, 655.4, 400.4)),
        ("baars-1977", 2025, "Cyg A", (1563.8, 478.7, 202.1)),
        ("baars-1977", 2025, "Tau A", (938.6, 688.6, 559.7)),
        ("baars-1977", 2025, "Vir A", (211.2, 87.0, 48.1)),
        ("perley-butler-2017", 2016, "Cas A", (1749.3, 754.8)),
        ("perley-butler-2017", 2016, "Cyg A", (1556.2, 473.7, 202.6)),
        ("perley-butler-2017", 2016, "Tau A", (826.4, 615.1)),
        ("perley-butler-2017", 2016, "Vir A", (209.8,)),
        (None, 2025, "Cas A", (1595.7, 764.2, 466.1)),
        (None, 2025, "Cyg A", (1530.5, 489.7, 214.0)),
        (None, 2025, "Tau A", (814.8, 639.3, 532.1)),
        (None, 2025, "Vir A", (210.5, 82.2, 40.9)),
    ],
)
def test_each_flux_scale(scale, year, name, janskys):
    for frequency, published in zip((1.42e9, 4e9, 8e9), janskys, strict=False):
        flux = stars.star_flux(name, frequency, year, scale).flux.value
        assert flux * 1e26 == pytest.approx(published, abs=0.06)


def test_a_flux_model_out_of_its_range_names_one_that_holds():
    with pytest.raises(InputError, match=r"out of the range.*200 MHz to 4 GHz.*trotter-2017"):
        stars.star_flux("Cas A", 8e9, 2025, "perley-butler-2017")
    assert stars.star_flux("Cas A", 30e9, 2025, None).scale == "baars-1977"
    with pytest.raises(InputError, match=r"out of the range.*Type source.flux"):
        stars.star_flux("Cas A", 40e9, 2025, None)
    with pytest.raises(InputError, match="out of the range of the Moon's"):
        discs.lunar_temperature(20e9, 0)


def test_baars_law_is_known_to_have_faded_cas_a_too_far():
    assert "too far" in stars.star_flux("Cas A", 1.42e9, 2025, "baars-1977").warnings[0]
    assert not stars.star_flux("Cas A", 1.42e9, 2025, None).warnings


@pytest.mark.parametrize("frequency, janskys", [(2.3e9, 2295), (8.4e9, 29_540)])
def test_the_moons_mean_flux(frequency, janskys):
    kelvin = np.mean([discs.lunar_temperature(frequency, p).value for p in (1, 1 + math.pi)])
    flux = discs.disc_flux(kelvin, math.radians(0.52), frequency)
    assert flux * 1e26 == pytest.approx(janskys, rel=0.001)


def test_the_moon_is_full_at_an_eclipse_and_warmest_three_days_later():
    eclipse = datetime(2025, 3, 14, 6, 55, tzinfo=UTC).timestamp()
    assert math.degrees(positions.lunar_phase(eclipse)) == pytest.approx(180, abs=0.05)
    days = np.arange(-10, 11)
    phases = [positions.lunar_phase(eclipse + 86400 * day) for day in days]
    assert days[np.argmax([discs.lunar_temperature(8e9, p).value for p in phases])] in (3, 4)


def test_the_suns_size_and_its_quiet_flux():
    widths = [math.degrees(discs.solar_radio_diameter(f)) for f in (1.42e9, 4e9, 10e9)]
    assert widths == pytest.approx([0.638, 0.600, 0.566], abs=0.001)
    quiet = [discs.quiet_sun(f) * 1e22 for f in (245e6, 1415e6, 2800e6, 15400e6)]
    assert quiet == pytest.approx([11.1, 49.7, 73.0, 583], rel=0.005)


def test_the_days_solar_flux_follows_a_power_law_and_is_never_extrapolated():
    reported = {1e9: Uncertain(100e-22), 4e9: Uncertain(400e-22)}
    assert discs.solar_flux(reported, 2e9).value * 1e22 == pytest.approx(200)
    with pytest.raises(InputError, match="out of the range"):
        discs.solar_flux(reported, 5e9)
