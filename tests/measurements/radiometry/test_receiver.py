import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boresight import InputError
from boresight.measurements.radiometry.calibration import Calibration, nitrogen_boiling_point
from boresight.measurements.radiometry.radiometer import Radiometer, system_temperature
from boresight.measurements.radiometry.stability import allan_deviation
from support.campaigns import reduce
from support.sky import LOADS, table, volts

METHOD = 'method = "radiometer"\n'


def test_yuan_and_ges_radiometer_resolves_22_millikelvin():
    seen = system_temperature(30, 0.7, 290, 0)
    radiometer = Radiometer(bandwidth=20e6, receiver_temperature=30)
    assert radiometer.sensitivity(seen, 1) == pytest.approx(0.022, abs=0.0005)


@pytest.mark.parametrize("kind", ["dicke", "noise-injection"])
def test_a_balanced_switched_radiometer_is_twice_as_noisy_and_deaf_to_gain(kind):
    keys = {"bandwidth": 1e6, "receiver_temperature": 210, "gain_stability": 0.01}
    assert Radiometer(kind=kind, **keys).sensitivity(290, 1, drifting=True) == pytest.approx(1.0)
    assert Radiometer(**keys).sensitivity(290, 1, drifting=True) == pytest.approx(
        math.hypot(0.5, 5)
    )


def test_nitrogen_boils_at_77_17_kelvin_under_743_mmhg():
    assert nitrogen_boiling_point(743 * 133.322) == pytest.approx(77.17, abs=0.01)


@given(st.floats(0.001, 10), st.booleans(), st.floats(-5, 5), st.floats(0, 1e4))
def test_two_loads_undo_any_linear_detector(size, negative, offset, kelvin):
    def read(t):
        return offset + t * (-size if negative else size)

    line = Calibration(300, read(300), 77, read(77))
    assert line.kelvin(read(kelvin)) == pytest.approx(kelvin, abs=1e-6)


@pytest.mark.parametrize(
    "hot, cold",
    [("-40 dBm", "-43.0103 dBm"), ("100 nW", "0.05 uW"), ("1e-7 W", "-43.0103 ± 0.01 dBm")],
)
def test_a_y_factor_of_two_on_a_power_meter(hot, cold):
    result = reduce(f"""{METHOD}
        hot_load = {{ temperature = "290 K", reading = "{hot}" }}
        cold_load = {{ temperature = "77 K", reading = "{cold}" }}""")
    assert result["receiver_temperature_k"] == pytest.approx(290 - 2 * 77, abs=0.01)
    assert result["y_factor_db"] == pytest.approx(3.0103, abs=1e-4)
    assert result["noise_figure_db"] == pytest.approx(10 * math.log10(1 + 136 / 290), abs=1e-3)


def test_a_voltage_gives_a_receiver_temperature_only_with_its_zero():
    assert "receiver_temperature_k" not in reduce(METHOD + LOADS).to_json()["results"]
    result = reduce(METHOD + LOADS + 'radiometer.zero_reading = "5.5 V"')
    assert result["receiver_temperature_k"] == pytest.approx(150)


@pytest.mark.parametrize("error, passed", [(1.1, True), (4.4, False)])
def test_a_third_load_shows_nonlinearity(error, passed):
    check = f'check_loads = [{{ temperature = "190 K", reading = "{volts(190 + error)} V" }}]'
    result = reduce(METHOD + LOADS + check)
    assert result["nonlinearity_percent"] == pytest.approx(100 * error / 220)
    assert result.passed is passed


def test_allan_deviation_of_white_noise_and_of_a_ramp():
    lengths, deviation = allan_deviation(np.random.default_rng(1).normal(size=100_000))
    assert deviation[lengths < 200] == pytest.approx(lengths[lengths < 200] ** -0.5, rel=0.08)
    lengths, deviation = allan_deviation(0.01 * np.arange(1000.0))
    assert deviation == pytest.approx(0.01 * lengths / math.sqrt(2))


def test_noise_and_drift_set_the_integration_time_and_the_recalibration_interval():
    noise, drift, time = 0.1, 0.002, np.arange(3000.0)
    kelvin = 300 + drift * time + np.random.default_rng(2).normal(0, noise, time.size)
    table("record.csv", time_s=time, reading_v=volts(kelvin))
    result = reduce(METHOD + LOADS + 'record = "record.csv"')
    assert result["noise_k"] == pytest.approx(noise, rel=0.05)
    assert result["best_integration_s"] == pytest.approx((noise / drift) ** (2 / 3), rel=0.3)
    assert result["recalibration_interval_s"] == pytest.approx(0.5 / drift, rel=0.03)


@pytest.mark.parametrize(
    "more, words",
    [
        ('radiometer.linear_range = ["4 V", "2 V"]', "hot_load.reading: the detector is saturated"),
        ('radiometer.zero_reading = "0 W"', "in W but hot_load.reading is in V"),
        ('radiometer.zero_reading = "0 V"', "below 0 K"),
        ('radiometer.attenuator_step = "10 dB"', "linear_range"),
        ('record = "gap.csv"', "line 22.*evenly spaced"),
        ('record = "flat.csv"', "saturated"),
    ],
)
def test_refusals_name_their_cause(more, words):
    time = np.arange(40.0)
    table("gap.csv", time_s=time + 9 * (time >= 20), reading_v=1 + time / 1e3)
    table("flat.csv", time_s=time, reading_v=1 + 0 * time)
    with pytest.raises(InputError, match=words):
        reduce(METHOD + LOADS + more)
