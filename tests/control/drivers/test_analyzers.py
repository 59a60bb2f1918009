"""The rules that every analyzer keeps, and then each make's own traps."""

import math
from unittest.mock import Mock

import numpy as np
import pytest

from boresight.control.drivers.roles import Analyzer, LastingFault, Overload
from boresight.core import InstrumentError
from boresight.planner.steps import MeterSettings
from support.instruments import delay_line, of_role, sweep

ALL = of_role("analyzer")
SCALAR = [name for name in ALL if "scalar" in name]
VECTOR = [name for name in ALL if name not in SCALAR]
SCPI = ["keysight-pna", "keysight-ena", "copper-mountain", "rs-vna"]
CABLES = 10 ** (-2 * 3 / 20)  # two of 3 dB, which only a calibration takes out


def expected(driver, gain, points=5):
    line = delay_line(np.linspace(1e9, 2e9, points), gain)
    return abs(line) * CABLES if driver in SCALAR else line


def radiating(rig):
    return (rig.counterpart.generator or rig.counterpart).output


@pytest.mark.parametrize("driver", ALL)
class TestEveryAnalyzer:
    def test_measures_a_delay_line(self, rig, driver):
        device = rig(driver).device
        read_back = device.configure(sweep())
        assert isinstance(device, Analyzer)
        assert read_back.frequency == pytest.approx([1e9, 1.25e9, 1.5e9, 1.75e9, 2e9], abs=1)
        assert read_back.settings["if_bandwidth_hz"] == 1000
        assert device.acquire() == pytest.approx(expected(driver, 0.5)[np.newaxis], abs=2e-6)

    @pytest.mark.parametrize("averages", [1, 4])
    def test_nothing_of_the_last_sweep_is_in_the_next(self, rig, driver, averages):
        made = rig(driver)
        made.device.configure(sweep(averages=averages))
        for gain in (0.5, 0.01, 0.3):
            made.transmit(gain)
            assert made.device.acquire()[0] == pytest.approx(expected(driver, gain), rel=1e-4)

    def test_sixteen_averages_quarter_the_noise(self, rig, driver):
        made = rig(driver, simulation='noise_floor = "-85 dBm"')
        spreads = []
        for averages in (1, 16):
            made.device.configure(sweep(averages=averages, points=80))
            spreads.append(np.std(abs(made.device.acquire())))
        assert spreads[0] / spreads[1] == pytest.approx(4, rel=0.3)

    def test_a_band_that_it_lacks_is_refused_and_not_clamped(self, rig, driver):
        device = rig(driver).device
        with pytest.raises(LastingFault, match=r"Choose a (value|sweep)"):
            device.configure(sweep(stop=5e12))
            device.acquire()

    def test_radiates_only_from_the_first_sweep_until_made_safe(self, rig, driver):
        made = rig(driver)
        made.device.configure(sweep())
        assert not radiating(made)
        for _ in range(2):
            assert made.device.acquire()[0] == pytest.approx(expected(driver, 0.5), abs=2e-6)
            assert radiating(made)
            made.device.make_safe()
            assert not radiating(made)

    def test_a_single_frequency(self, rig, driver):
        device = rig(driver).device
        assert device.configure(sweep(stop=1e9, points=1)).frequency.tolist() == [1e9]
        assert device.acquire()[0] == pytest.approx(expected(driver, 0.5, 1), abs=2e-6)

    def test_is_no_meter(self, rig, driver):
        with pytest.raises(LastingFault, match="meter"):
            rig(driver).device.configure(MeterSettings(1, 1))


@pytest.mark.parametrize("driver", VECTOR)
@pytest.mark.parametrize("calibrated", [True, False])
def test_the_users_calibration_is_kept_and_its_state_reported(rig, driver, calibrated):
    device = rig(driver, simulation=f"noise = false\ncalibrated = {str(calibrated).lower()}").device
    word = "on" if calibrated else "off"
    assert device.configure(sweep()).settings["correction"] == device.state()["correction"] == word
    assert abs(device.acquire()) == pytest.approx(0.5 if calibrated else 0.5 * CABLES, rel=1e-5)


@pytest.mark.parametrize("driver", VECTOR)
def test_parameters_come_in_the_order_asked_for(rig, driver):
    device = rig(driver).device
    for parameters, sizes in ((("S21", "S11"), [0.5, 0.15]), (("S11", "S21"), [0.15, 0.5])):
        assert device.configure(sweep(parameters=parameters)).parameters == parameters
        assert abs(device.acquire()[:, 0]) == pytest.approx(sizes, rel=1e-5)


@pytest.mark.parametrize("driver", [*SCPI, "librevna"])
def test_a_sweep_that_leaves_the_calibrated_band_is_warned_of(rig, driver):
    made = rig(driver)
    made.counterpart.calibrated_band = (1e6, 1.5e9)
    read_back = made.device.configure(sweep())
    assert read_back.settings["correction"] == "off"
    assert "correction was on, and is off" in read_back.warnings[0]


@pytest.mark.parametrize("driver", [*SCPI, "librevna", *SCALAR])
def test_a_power_that_is_silently_clamped_is_refused(rig, driver):
    made = rig(driver)
    with pytest.raises(LastingFault, match="power to 30 dBm, and set"):
        made.device.configure(sweep(power_dbm=30.0))
    assert not radiating(made)


@pytest.mark.parametrize("driver", [*SCPI, "librevna", *SCALAR])
def test_an_overload_is_never_data(rig, driver):
    made = rig(driver)
    made.device.configure(sweep())
    made.transmit(1.5e38 if driver in SCPI else 100)
    with pytest.raises(Overload):
        made.device.acquire()


@pytest.mark.parametrize("driver", SCPI)
def test_the_users_traces_stay_and_ours_do_not_pile_up(rig, driver):
    made = rig(driver)
    theirs = dict(made.counterpart.traces)
    for parameters in (("S22", "S12"), ("S22",), ("S12",)):
        made.device.configure(sweep(parameters=parameters))
    assert theirs.items() <= made.counterpart.traces.items()
    assert list(made.counterpart.traces.values()) == [*theirs.values(), "S12"]


@pytest.mark.parametrize("driver", SCPI)
@pytest.mark.parametrize("averages", [1, 3])
def test_each_point_is_given_the_time_at_which_it_was_measured(rig, driver, averages):
    made = rig(driver)
    made.world.sweep = lambda name, frequency, times: (times - 1e9).astype(complex)
    timing = made.device.configure(sweep(parameters=("S12", "S21"), averages=averages)).timing
    made.clock.sleep(7)
    assert made.device.acquire().real == pytest.approx(
        made.device.triggered - 1e9 + timing, abs=1e-5
    )


@pytest.mark.parametrize("driver", SCPI)
def test_an_error_in_the_queue_spoils_the_sweep(rig, driver):
    made = rig(driver)
    made.device.configure(sweep())
    made.device.acquire()
    made.counterpart.errors.append('+106,"Source unleveled"')
    with pytest.raises(InstrumentError, match="Source unleveled"):
        made.device.acquire()


@pytest.mark.parametrize("driver", [*SCPI, "librevna", *SCALAR])
def test_a_sweep_that_a_stop_left_running_spoils_no_later_one(rig, driver, monkeypatch):
    made = rig(driver)
    made.device.configure(sweep())
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(made.clock, "sleep", Mock(side_effect=KeyboardInterrupt))
        made.device.acquire()
    made.device.make_safe()
    made.transmit(0.1)
    assert made.device.acquire()[0] == pytest.approx(expected(driver, 0.1), rel=1e-4)


def test_a_pna_that_never_triggers_is_not_waited_for_for_ever(rig):
    made = rig("keysight-pna")
    made.device.configure(sweep())
    made.counterpart.trigger = "EXT"
    with pytest.raises(InstrumentError, match="does not end"):
        made.device.acquire()


def test_an_if_bandwidth_far_from_the_plan_is_warned_of(rig):
    read_back = rig("nanovna").device.configure(sweep(if_bandwidth=1e5))
    assert read_back.settings["if_bandwidth_hz"] == 4000
    assert "4 kHz" in read_back.warnings[1]


def test_a_nanovna_turned_round_measures_the_antennas_match(rig):
    device = rig("nanovna", "swap_ports = true").device
    device.configure(sweep(parameters=("S22", "S12")))
    assert abs(device.acquire()[:, 0]) == pytest.approx([0.1, 0.45])


def test_a_nanovna_takes_a_long_sweep_in_pieces(rig):
    device = rig("nanovna").device
    assert device.configure(sweep(points=250)).frequency.size == 250
    assert device.acquire()[0] == pytest.approx(expected("nanovna", 0.5, 250), abs=1e-6)


@pytest.mark.parametrize(
    ("driver", "changes", "words"),
    [
        ("nanovna", {"parameters": ("S22",)}, "cannot measure S22, only S11 and S21"),
        ("rs-scalar", {"parameters": ("S11",)}, "cannot measure S11"),
        ("keysight-scalar", {"phase": True}, "needs phase"),
    ],
)
def test_what_an_analyzer_cannot_measure_is_refused(rig, driver, changes, words):
    with pytest.raises(LastingFault, match=words):
        rig(driver).device.configure(sweep(**changes))


def test_a_scalar_range_averages_power_and_not_decibels(rig):
    made = rig("rs-scalar", simulation='noise_floor = "-100 dBm"')
    made.transmit(0)
    made.device.configure(sweep(averages=100, points=10))
    level = 10 * math.log10(np.mean(abs(made.device.acquire()) ** 2))
    # -100 dBm/Hz in 1 kHz, against -10 dBm. A mean of decibels would be 2.5 dB lower.
    assert level == pytest.approx(-60, abs=0.5)


@pytest.mark.parametrize(
    ("driver", "identity", "words"),
    [
        ("keysight-pna", "Agilent Technologies,E5071C,1,B.13", "not a PNA"),
        ("keysight-ena", "Keysight Technologies,N5244B,1,A.13", "not an E506x"),
        ("rs-vna", "Rohde&Schwarz,FSV-40,1,3.6", "not a ZNA"),
        ("librevna", "LibreVNA,LibreVNA-GUI,Not connected,1.6.0", "has no analyzer"),
        ("librevna", "LibreVNA,LibreVNA-GUI,2033,1.5.1", "too old"),
    ],
)
def test_the_wrong_instrument_is_named(rig, driver, identity, words):
    made = rig(driver)
    made.counterpart.identity = identity
    with pytest.raises(InstrumentError, match=words):
        made.device.identify()
