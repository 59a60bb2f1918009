"""The rules that every meter, attenuator and switch keeps."""

import pytest

from boresight.control.drivers.roles import Attenuator, LastingFault, Overload, Sensor, Switch
from boresight.core import InstrumentError
from boresight.planner.steps import MeterSettings
from support.instruments import of_role, sweep


def supply(rig, level):
    rig.world.radiometer = rig.world.power = lambda seconds: level


@pytest.mark.parametrize("driver", of_role("radiometer"))
class TestEveryMeter:
    def test_reads_what_is_there_now_in_its_own_unit(self, rig, driver):
        made = rig(driver)
        read_back = made.device.configure(MeterSettings(0.4, 3))
        assert isinstance(made.device, Sensor)
        assert read_back.unit == read_back.settings["unit"] == ("V" if "volt" in driver else "W")
        for level in (0.0123, 4.5e-9, -2e-12):
            supply(made, level)
            assert made.device.acquire() == pytest.approx([level] * 3, rel=1e-7, abs=0)

    @pytest.mark.parametrize("integration", [0.05, 0.1, 1.0, 6.0])
    def test_integrates_for_as_long_as_it_says(self, rig, driver, integration):
        made = rig(driver)
        stated = made.device.configure(MeterSettings(integration, 2)).settings["integration_s"]
        began = made.clock.now()
        made.device.acquire()
        assert stated == pytest.approx(integration, rel=0.2)
        assert made.clock.now() - began == pytest.approx(2 * stated, rel=0.02)

    def test_an_overload_is_never_data_and_the_next_reading_is_good(self, rig, driver):
        made = rig(driver)
        made.device.configure(MeterSettings(0.1, 1))
        supply(made, 50.0)
        with pytest.raises(Overload):
            made.device.acquire()
        supply(made, 0.01)
        assert made.device.acquire() == pytest.approx([0.01])

    def test_is_no_analyzer(self, rig, driver):
        with pytest.raises(LastingFault, match="cannot sweep"):
            rig(driver).device.configure(sweep())


@pytest.mark.parametrize("driver", ["keysight-power-meter", "rs-nrp"])
@pytest.mark.parametrize(("keys", "frequency"), [("", 12e9), ('frequency = "70 MHz"', 70e6)])
def test_a_power_sensor_is_told_the_frequency_at_its_input(rig, driver, keys, frequency):
    made = rig(driver, keys)
    made.device.configure(MeterSettings(0.1, 1, frequency=12e9))
    assert made.counterpart.frequency == frequency


def test_a_voltmeter_range_that_does_not_exist_is_refused(rig):
    with pytest.raises(LastingFault, match="range to 3 V, and set 10 V"):
        rig("scpi-voltmeter", 'range = "3 V"').device.configure(MeterSettings(0.1, 1))


@pytest.mark.parametrize("driver", of_role("attenuator"))
class TestEveryAttenuator:
    def test_sets_what_is_asked(self, rig, driver):
        made = rig(driver)
        assert isinstance(made.device, Attenuator)
        for db in (37.0, 0.0, 90.0):
            assert made.device.attenuate(db) == made.world.setup["unit"] == db
        made.device.make_safe()
        assert made.device.state() == {"attenuation_db": 90}

    @pytest.mark.parametrize("db", [3.1, 200.0])
    def test_refuses_what_it_could_only_come_near(self, rig, driver, db):
        with pytest.raises(LastingFault):
            rig(driver).device.attenuate(db)


def test_an_11713_never_passes_through_less_than_both_settings(rig):
    made = rig("keysight-11713")
    made.device.attenuate(9.0)
    passed = []

    class Watched(dict):
        def __setitem__(self, key, value):
            passed.append(value)

    made.world.setup = Watched()
    made.device.attenuate(20.0)
    made.device.attenuate(9.0)
    assert passed == [29, 20, 29, 9]


def test_an_11713_with_one_attenuator(rig):
    device = rig("keysight-11713", 'sections = ["10 dB", "20 dB", "40 dB"]').device
    assert device.attenuate(50.0) == 50
    with pytest.raises(LastingFault, match="nearest is 70 dB"):
        device.attenuate(80.0)


@pytest.mark.parametrize("driver", of_role("switch"))
class TestEverySwitch:
    def test_makes_the_path(self, rig, driver):
        made = rig(driver)
        assert isinstance(made.device, Switch)
        for path in ("cold", "hot", "hot"):
            made.device.select(path)
            assert made.world.setup["unit"] == made.device.state()["path"] == path

    def test_an_unknown_path_is_never_sent(self, rig, driver):
        made = rig(driver)
        with pytest.raises(LastingFault, match="has no path"):
            made.device.select("cold\nSETA=1")
        assert "unit" not in made.world.setup


def test_a_relay_that_sticks_is_noticed(rig):
    made = rig("minicircuits-switch")
    made.counterpart.answer = lambda line: "0" if line == "SWPORT?" else "1"
    with pytest.raises(InstrumentError, match="did not go"):
        made.device.select("hot")
