"""Each way of measuring with noise, against the virtual range's hidden truth."""

import pytest

import boresight
from boresight import InputError
from support.campaigns import campaign, rehearse
from support.sky import station

LOADS = """
hot_load.temperature = "295 ± 0.2 K"
cold_load.liquid_nitrogen_at = "840 ± 2 hPa"
"""
HORN = """
[antenna]
aperture = "0.12 m"
frequency = "10 GHz"
[[measure]]
name = "it"
samples = 4
"""
EFFICIENCY = f"""method = "radiometric-efficiency"{LOADS}
antenna = {{ temperature = "290 K", vswr = 1 }}
"""
OWN_PLACE = 'right_ascension = "300 deg", declination = "10 deg"'
RANGING = 'attenuator_step = "10 dB"\nfull_attenuation = "90 dB"'
SWITCH = """
[instruments.switch]
driver = "minicircuits-switch"
paths = { antenna = { A = 0 }, hot = { A = 1, B = 0 }, cold = { A = 1, B = 1 } }
"""


def recovered(text, **tolerances):
    run = rehearse(text)
    result, truth = run.results["it"], run.truth("it")
    assert result.figures, result.warnings
    for key, tolerance in tolerances.items():
        assert result[key] == pytest.approx(truth[key], abs=tolerance)
    return result


def test_a_radiometers_own_noise_compression_and_drift():
    result = recovered(
        f"""{HORN}method = "radiometer"{LOADS}
        check_loads = [{{ temperature = "185 K" }}]
        record = "100 s"
        allowed_drift = "0.6 K"
        [simulation.radiometer]
        gain_drift = "20 %"
        """
    )
    assert result["recalibration_interval_s"] == pytest.approx(0.6 / 545 / 0.2 * 3600, rel=0.15)
    steady = (
        f'{HORN}method = "radiometer"{LOADS}record = "0 s"\ncheck_loads.temperature = "185 K"\n'
    )
    assert recovered(steady, receiver_temperature_k=1.5).passed
    assert not recovered(steady + '[simulation.radiometer]\ncompression = "15 %"').passed


@pytest.mark.parametrize(
    "kind, error", [("total-power", 0.018), ("dicke", 0.008), ("noise-injection", 0)]
)
def test_switching_takes_the_gains_drift_out_of_an_efficiency(kind, error):
    def measured(drift):
        return recovered(f"""{HORN}{EFFICIENCY}scene.liquid_nitrogen_at = "840 hPa"
            [radiometer]
            kind = "{kind}"
            [simulation]
            noise = false
            antenna = {{ efficiency = 0.9, vswr = 1 }}
            radiometer.gain_drift = "{drift} %"
            """)["efficiency"]

    steady = measured(0)
    assert steady == pytest.approx(0.9, abs=0.001)
    assert abs(measured(167) - steady) == pytest.approx(error, abs=0.002)


@pytest.mark.parametrize(
    "scene",
    [
        "",
        'scene.tipping = ["60 deg", "40 deg", "30 deg"]',
        'scene.reference_horn = { efficiency = 0.97, temperature = "285 K" }',
    ],
)
def test_efficiency_at_the_zenith_however_the_sky_is_known(scene):
    recovered(station(EFFICIENCY + scene, "1 m", "22 GHz"), efficiency=0.012)


def test_antenna_temperature_through_a_switch_and_a_power_meter():
    meter = '[instruments.radiometer]\ndriver = "keysight-power-meter"'
    text = station(
        f'method = "antenna-temperature"{LOADS}sky_share = 0.9',
        "2 m",
        "22 GHz",
        more=SWITCH + meter,
    )
    result = recovered(text.replace('"0 V", "9 V"', '"0 W", "1 uW"'), zenith_loss_db=0.02)
    assert result["system_temperature_k"] - result["antenna_temperature_k"] == pytest.approx(
        60, abs=1
    )
    assert result["own_temperature_k"] == pytest.approx(0.1 * 295, abs=2)


@pytest.mark.parametrize(
    "keys",
    [
        f'source = "Cyg A"{LOADS}mode = "drift"\nintegration = "0.02 s"',
        f'source = "Moon"{LOADS}',
        f'source = {{ {OWN_PLACE}, flux = "900 Jy" }}{LOADS}',
        """source = "Cas A"
        hot_load.temperature = "295 K"
        zenith_horn.antenna_temperature = "4.5 K"
        zenith_horn.feed_loss = "0.1 dB"
        zenith_horn.feed_temperature = "285 K"
        """,
    ],
    ids=["drift", "Moon", "own source", "zenith horn"],
)
def test_gain_on_a_source(keys):
    recovered(station(f'method = "radio-source-gain"\n{keys}', "7 m"), gain_dbi=0.15)


def test_g_over_t_on_the_sun_needs_the_attenuator():
    keys, flux = 'method = "g-over-t"\nsource = "Sun"', 'solar_flux = { "4 GHz" = "150 sfu" }'
    recovered(station(keys, radiometer=RANGING, more=flux), g_over_t_db_per_k=0.05)
    (warning,) = rehearse(station(keys, more=flux)).results["it"].warnings
    assert "the detector is saturated" in warning


def test_g_over_t_on_a_carrier():
    keys = """method = "carrier-g-over-t"
        noise_bandwidth = "1 MHz"
        satellite = { longitude = "-87 deg", eirp = "25 dBW" }"""
    recovered(station(keys, "2.4 m", radiometer=RANGING), g_over_t_db_per_k=0.03)


def test_a_raster_finds_the_beam_and_its_pointing():
    keys = 'method = "source-scan"\nsource = "Cas A"\nraster = true\nreach = "0.8 deg"\n'
    keys += 'step = "0.2 deg"\nintegration = "0.02 s"\nlowest_level = "-3 dB"'
    text = station(keys, "10 m", simulation='sky.elevation_error = "0.1 deg"')
    recovered(text, hpbw_deg=0.02, elevation_offset_deg=0.01)


def test_a_wide_radiator_close_to_a_horn():
    disc = '{ temperature = "600 K", background = "290 K", diameter = "1 m", distance = "0.1 m" }'
    keys = f'method = "radiator-efficiency"{LOADS}zone = "aperture"\nradiator = {disc}\n'
    result = recovered(
        f'{HORN}{keys}efficiency = 0.85\nvswr = 1.3\n[simulation.antenna]\nfront_to_back = "10 dB"',
        equivalent_efficiency=0.003,
    )
    assert result["back_lobe_coefficient"] == pytest.approx(0.1 / 1.1, abs=0.01)


def test_plans_say_where_a_method_is_unsound():
    box = HORN + EFFICIENCY + 'scene.liquid_nitrogen_at = "840 hPa"'
    for aperture, words in (("0.02 m", "metal shield"), ("2 m", "at the zenith")):
        assert words in boresight.plan(campaign(box.replace("0.12 m", aperture))).warnings[0]
    faint = station('method = "g-over-t"\nsource = "Vir A"', "0.5 m")
    assert boresight.plan(campaign(faint)).passed is False
    with pytest.raises(InputError, match=r"measure\[1\].scene: give its temperature"):
        boresight.plan(campaign(HORN + EFFICIENCY))
    with pytest.raises(InputError, match=r"axes.azimuth: pointing at the sky needs it"):
        boresight.plan(campaign(HORN + 'method = "g-over-t"\nsource = "Sun"'))
