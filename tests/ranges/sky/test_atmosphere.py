import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boresight.ranges.sky import Observatory
from boresight.ranges.sky.atmosphere import Air, atmosphere, specific_attenuation
from support.peers import module

ZENITH = math.pi / 2
# GHz; dB/km of dry air and of vapour at the surface; and the zenith's dB and kelvin.
STANDARD = [
    (1.42, 0.00621, 0.000103, 0.0335, 4.70),
    (4, 0.00726, 0.000830, 0.0378, 4.97),
    (12, 0.00870, 0.009535, 0.0593, 6.28),
    (22.235, 0.01329, 0.178978, 0.5208, 33.03),
    (30, 0.02145, 0.072375, 0.2294, 16.46),
    (60, 14.6235, 0.154842, 154.0, 286.2),
    (90, 0.03887, 0.341973, 0.7869, 47.54),
]


@pytest.mark.parametrize("gigahertz, dry, wet, loss, kelvin", STANDARD)
def test_the_standard_atmosphere(gigahertz, dry, wet, loss, kelvin):
    surface = specific_attenuation(gigahertz * 1e9, *np.array([[288.15], [101325], [7.5]]))
    assert np.ravel(surface) == pytest.approx([dry, wet], rel=0.004)
    air = atmosphere(gigahertz * 1e9, Air())
    assert air.loss_db(ZENITH) == pytest.approx(loss, rel=0.01)
    assert air.brightness(ZENITH) == pytest.approx(kelvin, rel=0.01)


@pytest.mark.parametrize("gigahertz, elevation, vapour", [(1, 90, 7.5), (15, 90, 18), (45, 6, 2)])
def test_slant_loss_is_within_3_percent_of_itur(gigahertz, elevation, vapour):
    itur = module("itur.models.itu676")
    theirs = itur.gaseous_attenuation_slant_path(
        gigahertz, elevation, vapour, 1013.25, 288.15, mode="exact"
    )
    ours = atmosphere(gigahertz * 1e9, Air(vapour_density=vapour)).loss_db(math.radians(elevation))
    assert ours == pytest.approx(theirs.value, rel=0.03)


@given(st.floats(1, 100), st.floats(0, 5000), st.floats(0, 1), st.floats(0.01, 1.5))
def test_lower_is_lossier_and_the_sky_lies_between_space_and_the_air(gigahertz, altitude, wet, low):
    site = Observatory(altitude=altitude, humidity=wet)
    up, slant = (site.loss_db(gigahertz * 1e9, h).value for h in (ZENITH, low))
    assert up < slant <= up / math.sin(low) * (1 + 1e-9)
    assert 2.725 < site.sky_temperature(gigahertz * 1e9, low).value < site.air.temperature


def test_saturated_air_at_20_celsius_holds_17_3_grams():
    air = Observatory(temperature=293.15, humidity=1).air
    assert air.vapour_density == pytest.approx(17.3, abs=0.05)
