import math

import numpy as np
import pytest

from boresight import InputError
from support.campaigns import reduce
from support.sky import BOULDER, LOADS, gaussian, table, volts

# 1000 Jy gives this many kelvins for each unit of gain at a wavelength of 0.2 m.
PER_GAIN = 1e-23 * 0.2**2 / (8 * math.pi * 1.380649e-23)
GAIN = 'method = "radio-source-gain"\nfrequency = "1.49896229 GHz"\n'
HOT = 'hot_load = { temperature = "300 K", reading = "1 V" }\n'
STAR = 'flux = "1000 Jy", atmosphere_loss = "0 dB"'
MERIT = 'method = "g-over-t"\nfrequency = "4 GHz"\ny_factor = "1 dB"\n'


def on_cold_sky(typed, true=7.0, key="cold_sky"):
    cold = 0.9 * true + 30
    return reduce(f"""{GAIN}{HOT}
        [source]
        flux = "1000 Jy"
        atmosphere_loss = "0.1 dB"
        size_factor = 1.05
        reading = "{volts(cold + 1e4 * PER_GAIN / 1.05 / 10**0.01)} V"
        off_reading = "{volts(cold)} V"
        [{key}]
        {typed}
        feed_loss = "{-10 * math.log10(0.9)} dB"
        feed_temperature = "300 K"
        reading = "{volts(cold)} V"
        """)


@pytest.mark.parametrize("key", ["cold_sky", "zenith_horn"])
def test_gain_with_the_sky_as_the_cold_standard(key):
    assert on_cold_sky('antenna_temperature = "7 K"', key=key)["gain_dbi"] == pytest.approx(40)


def test_a_15_percent_error_of_the_cold_sky_is_2_percent_of_the_scale():
    result = on_cold_sky(f'antenna_temperature = "7 ± {0.15 * 36.3 / 0.9} K"')
    excess = result.figure("excess_temperature_k")
    assert excess.budget.u / excess.value == pytest.approx(0.02, abs=0.001)


def test_the_antenna_temperature_model_puts_half_the_far_sidelobes_on_the_ground():
    lobes = (
        'main_lobe = 0.8\nfirst_sidelobe = 0.1\nsky_temperature = "5 K"\nground_reflectivity = 0'
    )
    antenna = (on_cold_sky(lobes)["cold_sky_temperature_k"] - 30) / 0.9
    assert antenna == pytest.approx(0.9 * 5 + 0.05 * (288 + 10), abs=0.15)


def test_with_loads_the_mismatch_is_put_back():
    readings = f'reading = "{volts(50 + 0.96e4 * PER_GAIN)} V", off_reading = "{volts(50)} V"'
    result = reduce(f'{GAIN}{LOADS}vswr = 1.5\naperture = "6 m"\nsource = {{ {STAR}, {readings} }}')
    assert result["gain_dbi"] == pytest.approx(40)
    assert result["aperture_efficiency"] == pytest.approx(1e4 / (math.pi * 30) ** 2)
    assert "efficiency is above 1" in result.warnings[0]


def test_a_drift_scan_on_a_sloping_baseline():
    time = np.arange(0, 5000.0, 10)
    degrees = (time - 2400) * 15.041 / 3600 * 0.5
    noise = np.random.default_rng(3).normal(0, 0.05, time.size)
    kelvin = 40 + time / 1000 + 1e4 * PER_GAIN * gaussian(degrees, 1.5) + noise
    table("drift.csv", time_s=time, reading_v=volts(kelvin))
    result = reduce(
        f'{GAIN}{LOADS}source = {{ {STAR}, declination = "60 deg", scan = "drift.csv" }}'
    )
    assert result["gain_dbi"] == pytest.approx(40, abs=0.01)
    assert result["hpbw_deg"] == pytest.approx(1.5, rel=0.003)


def test_one_decibel_on_1000_janskys_at_4_gigahertz():
    result = reduce(f"{MERIT}source = {{ {STAR} }}")
    assert result["g_over_t_db_per_k"] == pytest.approx(32.04, abs=0.005)
    assert not result.warnings


@pytest.mark.parametrize(
    "keys, raised",
    [
        ('diameter = "0.5 deg"', 10 * math.log10(1.0891)),
        ('polarization = "10 %", polarization_angle = "90 deg"', -10 * math.log10(0.9)),
        ('polarization = "10 %", polarization_angle = "45 deg"', 0),
    ],
)
def test_corrections_raise_g_over_t(keys, raised):
    result = reduce(f'{MERIT}beamwidth = "1 deg"\nsource = {{ {STAR}, {keys} }}')
    assert result["g_over_t_db_per_k"] == pytest.approx(32.04 + raised, abs=0.005)


def test_the_air_is_found_from_the_place_and_the_time():
    keys = f'{MERIT}beamwidth = "1 deg"\ntime = 2025-03-08T22:00:00Z\nsource = "Cas A"\n'
    result = reduce(keys + BOULDER.replace("1600 m", "0 m"))
    assert result["atmosphere_loss_db"] == pytest.approx(0.0378 / math.sin(1.016), rel=0.01)
    assert result["fading_db"] == pytest.approx(10 * 0.0029 * 18.28, abs=0.002)


def test_a_discs_diameter_counts_twice_in_its_flux():
    disc = 'brightness_temperature = "220 K", diameter = "0.5 deg ± 1 %"'
    flux = reduce(f"{MERIT}source = {{ {disc} }}").figure("flux_jy")
    assert flux.value == pytest.approx(7.35 * 4**2 * 220 * 0.5**2, rel=0.001)
    assert flux.budget.u / flux.value == pytest.approx(0.02)


def test_g_over_t_on_the_sun_takes_the_days_flux():
    keys = f'{MERIT}beamwidth = "30 deg"\nsource = {{ name = "sun", atmosphere_loss = "0 dB" }}\n'
    result = reduce(keys + 'observatory.solar_flux = { "2 GHz" = "50 sfu", "8 GHz" = "200 sfu" }')
    assert result["g_over_t_db_per_k"] == pytest.approx(2.04, abs=0.005)
    with pytest.raises(InputError, match="only for planning"):
        reduce(keys)


def test_g_over_t_on_a_carrier_closes_the_link_budget():
    result = reduce("""method = "carrier-g-over-t"
        frequency = "12 GHz"
        noise_bandwidth = "100 kHz"
        y_factor = "10.414 dB"
        satellite = { eirp = "12 dBW", distance = "38000 km", atmosphere_loss = "0.2 dB" }""")
    assert result["g_over_t_db_per_k"] == pytest.approx(60 - 12 + 205.63 + 0.2 - 228.6, abs=0.01)


def test_a_tipping_curve_gives_the_airs_loss_and_what_is_left():
    elevation = np.array([20, 90, 45, 30, 60, 8])
    sky = 270.74 + (2.725 - 270.74) * 10 ** (-0.02 / np.sin(np.radians(elevation)))
    table(
        "tip.csv", elevation_deg=elevation, reading_v=volts(0.9 * sky + 33 + 40 * (elevation < 9))
    )
    keys = 'tipping = "tip.csv"\nsky_share = 0.9\nradiometer.zero_reading = "5 V"'
    result = reduce(f'method = "antenna-temperature"{LOADS}{keys}')
    assert result["zenith_loss_db"] == pytest.approx(0.2, abs=1e-4)
    assert result["own_temperature_k"] == pytest.approx(33, abs=0.01)
    assert result["system_temperature_k"] == pytest.approx(0.9 * sky[1] + 133)


@pytest.mark.parametrize(
    "keys, words",
    [
        ('source = "Tau A"\ntime = 2025-03-08', "polarized"),
        ('source = "Cyg A"', "Add beamwidth"),
        ('source = "Cyg A"', "loss is left out"),
        ('source = "Cyg A"\nelevation = "4 deg"', "Measure above 10°"),
        ('source = "Moon"\ntime = 2025-03-08\nbeamwidth = "0.3 deg"', "narrower than the Moon"),
    ],
)
def test_doubts_name_their_cause(keys, words):
    assert any(words in warning for warning in reduce(MERIT + keys).warnings)


@pytest.mark.parametrize(
    "keys, words",
    [
        (
            'source = "Vir A"\ntime = 2025-03-08T22:00:00Z' + BOULDER,
            "time: Vir A was .* below the horizon",
        ),
        ('source = "Cas A"', "time: Cas A fades"),
        ('source = "Cas B"', 'Did you mean "Cas A"'),
        ('source = "Cyg A"\nelevation = "-3 deg"', "below the horizon"),
        ('source = { name = "Cyg A", reading = "1 V" }', "y_factor: give either"),
    ],
)
def test_refusals_name_their_cause(keys, words):
    with pytest.raises(InputError, match=words):
        reduce(MERIT + keys)
