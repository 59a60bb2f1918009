"""The rules that every positioner keeps, and then each controller's own traps."""

import math
from math import radians

import pytest

from boresight.control.clock import Controls, WatchfulClock
from boresight.control.drivers import open_device
from boresight.control.drivers.roles import (
    Busy,
    Forgetful,
    LastingFault,
    Paced,
    Positioner,
    PositionLost,
)
from boresight.control.simulator.instruments.faults import Faults
from boresight.core import InstrumentError
from support.instruments import BUILT_IN, CHANNELS, of_role

ALL = of_role("positioner")
FINE = 2e-5  # radians or metres


@pytest.fixture
def found(rig):
    def make(driver, **options):
        made = rig(driver, **options)
        made.find()
        return made

    return make


def reading(rig, axis="azimuth"):
    return rig.device.position()[rig.channels[axis]]


@pytest.mark.parametrize("driver", ALL)
class TestEveryPositioner:
    def test_looking_moves_nothing(self, rig, driver):
        made = rig(driver)
        assert isinstance(made.device, Positioner)
        assert isinstance(made.device, Paced) == BUILT_IN[driver].paced
        assert made.device.limits().keys() >= set(made.channels.values())
        made.device.make_safe()
        made.clock.sleep(60)
        assert set(made.world.position().values()) == {0}

    def test_goes_there_and_back_by_the_long_way_if_need_be(self, found, driver):
        made = found(driver)
        for angle in (30, 290, 12, 12):
            made.go(azimuth=radians(angle))
            assert made.truth() == pytest.approx(radians(angle), abs=FINE)
            assert reading(made) == pytest.approx(radians(angle), abs=FINE)

    def test_returns_at_once_and_reports_progress(self, found, driver):
        made = found(driver)
        began = made.clock.now()
        made.start(azimuth=radians(90))
        assert made.clock.now() == began
        made.clock.sleep(5)
        assert math.degrees(reading(made)) == pytest.approx(30, abs=1.5)
        assert not isinstance(made.device, Busy) or made.device.moving()

    def test_stops_even_when_the_clock_says_stop(self, found, driver):
        made = found(driver)
        made.start(azimuth=radians(90))
        made.clock.sleep(5)
        controls = Controls()
        controls.stop.set()
        stopped = WatchfulClock(made.clock, controls)
        with open_device("unit", made.instrument, stopped, made.axes) as other:
            other.make_safe()
        made.clock.sleep(60)
        assert math.degrees(made.truth()) == pytest.approx(30, abs=1.5)

    def test_a_new_target_replaces_the_old(self, found, driver):
        made = found(driver)
        made.start(azimuth=radians(90))
        made.clock.sleep(3)
        made.go(azimuth=radians(5))
        made.clock.sleep(60)
        assert made.truth() == pytest.approx(radians(5), abs=FINE)

    @pytest.mark.parametrize("target", [math.nan, math.inf])
    def test_never_sets_off_for_what_is_no_position(self, found, driver, target):
        made = found(driver)
        with pytest.raises(LastingFault, match="beyond"):
            made.start(azimuth=target)
        made.clock.sleep(60)
        assert made.truth() == 0


@pytest.mark.parametrize("driver", [name for name in ALL if len(CHANNELS[name]) == 2])
def test_an_axis_that_is_not_named_stays_where_it_is(found, driver):
    made = found(driver)
    other = list(made.channels)[1]
    there = 0.75 if other == "x" else radians(20)
    made.go(azimuth=radians(10), **{other: there})
    made.go(azimuth=radians(40))
    assert made.truth(other) == pytest.approx(there, abs=FINE)
    made.go(**{other: 0.0})
    assert (made.truth(), made.truth(other)) == pytest.approx((radians(40), 0), abs=FINE)


@pytest.mark.parametrize("driver", ["rotctld", "gs-232", "ets-2090", "innco", "maturo"])
def test_a_target_beyond_the_controllers_travel_is_refused(found, driver):
    with pytest.raises(LastingFault, match="own travel"):
        found(driver).start(azimuth=radians(600))


@pytest.mark.parametrize("driver", [name for name in ALL if BUILT_IN[name].paced])
def test_a_paced_axis_keeps_the_speed_that_it_states(found, driver):
    made = found(driver)
    channel = made.channels["azimuth"]
    for asked, kept in ((1.5, 1.5), (60, 6), (None, 6)):
        stated = made.device.set_speed(channel, asked and radians(asked))
        before = made.truth()
        made.start(azimuth=radians(300))
        made.clock.sleep(4)
        made.device.make_safe()
        assert stated == pytest.approx(radians(kept))
        assert made.truth() - before == pytest.approx(4 * stated, rel=1e-4)


@pytest.mark.parametrize("driver", ["grbl", "diamond-d6050"])
def test_a_forgetful_controller_stays_still_until_its_position_is_confirmed(rig, driver):
    made = rig(driver)
    made.world.axes["azimuth"].put(radians(50))
    assert isinstance(made.device, Forgetful) and not made.device.knows_position()
    with pytest.raises(PositionLost):
        made.start(azimuth=radians(20))
    made.device.assume({channel: made.truth(axis) for axis, channel in made.channels.items()})
    assert made.truth() == radians(50)
    made.go(azimuth=radians(20))
    assert made.truth() == pytest.approx(radians(20), abs=FINE)


class TestGrbl:
    @pytest.mark.parametrize("homing", [1, 0])
    def test_a_restart_is_noticed_before_a_wrong_position_is_given(self, found, homing):
        made = found("grbl")
        made.go(azimuth=radians(70))
        made.counterpart.settings[22] = homing  # without homing it restarts unlocked
        made.counterpart.power_cycle()
        for _ in range(2):
            with pytest.raises(PositionLost):
                made.device.position()
        with pytest.raises(PositionLost):
            made.start(azimuth=0.0)
        assert made.truth() == pytest.approx(radians(70), abs=FINE)

    def test_a_restart_is_noticed_even_if_its_greeting_is_lost(self, rig):
        faults = Faults()
        made = rig("grbl", faults=faults)
        made.find()
        made.go(azimuth=radians(70))
        made.counterpart.settings[22] = 0
        made.counterpart.power_cycle()
        made.counterpart.respond("?")  # heard by nobody
        faults.at = {faults.exchanges + 1: "dropped"}
        with pytest.raises(InstrumentError, match="cannot be reached"):
            made.device.position()
        with pytest.raises(PositionLost):
            made.device.position()

    def test_homing_finds_the_same_zero_again(self, found):
        made = found("grbl")
        made.go(azimuth=radians(70), x=0.4)
        made.counterpart.power_cycle()
        made.find()
        made.go(azimuth=radians(10), x=0.1)
        assert (made.truth(), made.truth("x")) == pytest.approx((radians(10), 0.1), abs=FINE)

    def test_a_second_program_need_not_home_a_controller_that_has_stayed_on(self, found):
        made = found("grbl")
        made.go(azimuth=radians(70))
        with open_device("unit", made.instrument, made.clock, made.axes) as second:
            assert second.knows_position()
            assert second.position()["a"] == pytest.approx(radians(70), abs=FINE)

    def test_a_second_program_can_connect_to_it_in_motion_and_stop_it(self, found):
        made = found("grbl")
        made.start(azimuth=radians(300))
        made.clock.sleep(5)
        with open_device("unit", made.instrument, made.clock, made.axes) as second:
            assert (second.identify(), second.state()) == ("Grbl", {"status": "Jog"})
            second.make_safe()
        made.clock.sleep(60)
        assert made.truth() == pytest.approx(radians(30), abs=FINE)

    def test_homing_that_fails_leaves_it_lost(self, found):
        made = found("grbl")
        made.go(azimuth=radians(70))
        made.world.axes["azimuth"].jam(made.clock.now())
        with pytest.raises(PositionLost, match="homing failed"):
            made.device.home()

    def test_without_switches_it_does_not_try_to_home(self, rig):
        made = rig("grbl", faults=None)
        made.counterpart.settings[22] = 0
        assert not made.device.home()

    def test_work_positions_are_read_as_well_as_machine_positions(self, rig):
        made = rig("grbl")
        made.counterpart.settings[10] = 0
        made.device.assume({"a": radians(15), "x": 0.25})
        assert made.device.position() == pytest.approx({"a": radians(15), "x": 0.25})

    def test_inches_are_refused(self, rig):
        made = rig("grbl", faults=None)
        made.counterpart.settings[13] = 1
        with pytest.raises(LastingFault, match="inches"):
            made.device.identify()

    def test_no_axis_of_a_joint_move_passes_its_speed(self, found):
        made = found("grbl")
        made.counterpart.settings |= {110: 1e6, 113: 1e6}
        made.start(azimuth=radians(60), x=1.0)  # 10 s at 6°/s, and 20 s at 50 mm/s
        made.clock.sleep(10)
        assert (made.truth(), made.truth("x")) == pytest.approx((radians(30), 0.5), rel=1e-4)


class TestDiamond:
    def test_rounding_to_steps_does_not_add_up(self, found):
        made = found("diamond-d6050")
        for step in range(1, 41):
            made.go(azimuth=radians(0.1015 * step))  # 32.48 steps each
        assert math.degrees(made.truth()) == pytest.approx(4.06, abs=0.5 / 320)

    def test_a_move_that_is_cut_short_loses_the_position(self, found):
        made = found("diamond-d6050")
        made.go(azimuth=radians(10))
        made.device.make_safe()
        assert made.device.knows_position()
        made.start(azimuth=radians(90))
        made.device.make_safe()
        with pytest.raises(PositionLost, match="cut short"):
            made.device.position()

    def test_a_move_whose_reply_is_lost_is_never_sent_again(self, rig):
        faults = Faults()
        made = rig("diamond-d6050", faults=faults)
        made.find()
        faults.at = {faults.exchanges + 1: "garbled"}
        with pytest.raises(InstrumentError):
            made.start(azimuth=radians(10))
        made.clock.sleep(60)
        with pytest.raises(PositionLost, match="may or may not"):
            made.start(azimuth=radians(10))
        assert made.truth() == pytest.approx(radians(10))

    def test_a_limit_switch_loses_the_position(self, found):
        with pytest.raises(PositionLost, match="limit switch"):
            made = found("diamond-d6050")
            made.start(azimuth=radians(800))
            made.clock.sleep(200)
            made.device.position()


@pytest.mark.parametrize("model", "AB")
def test_both_kinds_of_gs232_are_understood(rig, model):
    made = rig("gs-232")
    made.counterpart.model = model
    made.go(azimuth=radians(405), elevation=radians(7))
    assert made.device.identify() == f"GS-232{model}"
    assert made.truth() == radians(405)


def test_a_2090_tower_counts_centimetres_and_keeps_its_decimals(found):
    made = found("ets-2090", channels={"x": "device"})
    made.go(x=1.234)
    assert made.truth("x") == pytest.approx(1.234)


def test_a_2090_names_its_own_fault(found):
    made = found("ets-2090")
    made.world.axes["azimuth"].jam(made.clock.now())
    with pytest.raises(LastingFault, match="the motor does not move"):
        made.start(azimuth=radians(20))


def test_a_2090_that_has_restarted_is_not_read_in_whole_degrees(found):
    made = found("ets-2090")
    made.counterpart.decimals = 0
    with pytest.raises(InstrumentError, match="whole numbers"):
        made.device.position()


def test_a_maturo_is_busy_before_it_says_so(found):
    made = found("maturo")
    made.start(azimuth=radians(0.1))
    assert made.counterpart.obey("BU") == "0"
    assert made.device.moving()


def test_an_innco_lists_its_devices_when_one_is_missing(rig):
    made = rig("innco")
    del made.counterpart.fitting.axes["MA1"]
    with pytest.raises(InstrumentError, match=r"no MA1\. Its devices are: DT1"):
        made.device.identify()
