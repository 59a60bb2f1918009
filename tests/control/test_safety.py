import json
import math
import signal
import threading
import time
from pathlib import Path

import numpy as np
import pytest

import boresight
from boresight import InputError, InstrumentError
from boresight.control import Controls
from boresight.control.live import Live
from support.bench import (
    AZIMUTH,
    DATABASE,
    ELEVATION,
    QUIET,
    SMALL,
    Person,
    ctrl_c,
    cut,
    query,
    standing,
)
from support.campaigns import campaign, rehearse, write

BASE = SMALL + QUIET + AZIMUTH
BY_HAND = 'limits = ["-90 deg", "90 deg"]\ninstrument = "hand"\n'
TOWER = """
[[keep_out]]
axes = ["azimuth", "elevation"]
corners = [["60 deg", "-30 deg"], ["100 deg", "10 deg"]]
"""


def during_a_move(bench, act):
    """Call `act` once, when the axis is moving and the RF is on."""
    clock, sleep = bench.world.clock, bench.world.clock.sleep

    def sleeping(seconds):
        sleep(seconds)
        if bench.world.axes["azimuth"].moving(clock.now()) and bench.radiating:
            clock.sleep = sleep
            act()

    clock.sleep = sleeping


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_the_axes_and_the_rf(number):
    with standing(BASE + cut()) as bench:
        during_a_move(bench, lambda: signal.raise_signal(number))
        with pytest.raises(KeyboardInterrupt):
            bench.run()
        assert bench.safe and -40 < bench.degrees() < -30
    assert boresight.open_run(DATABASE).state == "interrupted"


def test_each_reading_can_be_seen_by_another_program_as_its_step_is_reported():
    seen = []
    with standing(BASE + cut()) as bench:
        look = lambda: seen.append(query("SELECT count(*) FROM readings")[0][0])  # noqa: E731
        bench.run(dict.fromkeys(range(4, 21, 2), look))
        assert bench.safe
    assert seen == list(range(1, 10))


def test_the_rf_is_off_while_the_operator_is_asked():
    with standing(BASE + cut() + 'axis = "roll"\n[axes.roll]\n' + BY_HAND) as bench:
        radiating, ask = [], bench.person.ask
        bench.person.ask = lambda question: (radiating.append(bench.radiating), ask(question))[1]
        bench.run()
    assert radiating == [False] * 10


def test_a_controller_s_own_limits_are_checked_before_anything_moves():
    with standing(SMALL + AZIMUTH + 'offset = "520 deg"\n' + cut()) as bench:
        trail = bench.trail("azimuth")
        with pytest.raises(InputError, match="goes to 40°, but the positioner allows only"):
            bench.run()
    assert not np.any(trail)


@pytest.mark.parametrize(
    ("azimuth", "message"),
    [
        (200, "stands at 200°, beyond"),
        (80, "stand at .* inside keep_out"),
        (120, "crosses keep_out"),
    ],
)
def test_a_run_does_not_start_from_where_it_is_not_safe(azimuth, message):
    with standing(BASE + ELEVATION + TOWER + cut()) as bench:
        bench.world.axes["azimuth"].place(math.radians(azimuth))
        with pytest.raises(InputError, match=message):
            bench.run()
        assert bench.degrees() == pytest.approx(azimuth)


def test_an_offset_and_a_reversed_controller_leave_the_pattern_as_it_is():
    plain = rehearse(BASE + cut(-20, 40)).corrected("pattern")
    with standing(BASE + 'offset = "100 deg"\nreversed = true\n' + cut(-20, 40)) as bench:
        shifted = bench.run().corrected("pattern")
        assert math.degrees(bench.world.axes["azimuth"].target) == pytest.approx(60)
    for first, second in zip(plain, shifted, strict=True):
        assert second.position == pytest.approx(first.position)
        assert second.values == pytest.approx(first.values)


@pytest.mark.parametrize(("keys", "difference"), [("", 0.6), ('backlash = "1 deg"\n', 0)])
def test_approach_from_one_side_takes_up_the_gears_play(keys, difference):
    gears = '[simulation.gears]\nrotary_play = "0.6 deg"\n'
    with standing(BASE + keys + gears + cut()) as bench, bench.jog() as hand:
        reached = []
        for start in (0, 20):
            hand.move({"azimuth": math.radians(start)})
            hand.move({"azimuth": math.radians(10)})
            reached.append(bench.degrees())
    assert reached[1] - reached[0] == pytest.approx(difference, abs=1e-6)


def test_a_stalled_axis_stops_the_run_and_is_not_forced_again():
    with standing(BASE + cut()) as bench:
        axis, clock = bench.world.axes["azimuth"], bench.world.clock
        during_a_move(bench, lambda: axis.jam(clock.now()))
        with pytest.raises(InstrumentError, match=r"axis azimuth: .* gets no nearer to -30°"):
            bench.run()
        assert bench.safe and not bench.person.told


def test_an_axis_that_goes_the_wrong_way_is_stopped_within_a_few_degrees():
    with standing(BASE + cut()) as bench:
        axis, send = bench.world.axes["azimuth"], bench.world.axes["azimuth"].send
        axis.send = lambda to, now, speed=None: send(2 * axis.position(now) - to, now, speed)
        with pytest.raises(InstrumentError, match="going the wrong way"):
            bench.run()
        assert bench.safe and 0 < bench.degrees() < 3


def test_an_axis_that_only_crawls_times_out():
    with standing(BASE + cut()) as bench:
        bench.world.axes["azimuth"].speed /= 100
        with pytest.raises(InstrumentError, match="five times the expected time"):
            bench.run()


def test_no_reading_is_taken_before_the_axis_has_settled():
    with standing(BASE + 'settle = "3 s"\n' + cut()) as bench:
        times = [reading.time.timestamp() for reading in bench.run().readings("pattern")]
    assert np.diff(times) == pytest.approx(10 / 6 + 3, abs=0.05)


def test_a_controller_that_has_forgotten_its_position_is_homed_only_after_a_question():
    with standing(BASE + 'channel = "a"\n' + cut()) as bench:
        with pytest.raises(InputError, match=r"nobody is there.*does not know where it is"):
            boresight.run(bench.campaign, DATABASE)
        assert bench.run().state == "finished"
        assert "does not know where it is" in bench.person.asked[0]


def test_one_process_owns_a_bench_at_a_time():
    with standing(BASE + cut()) as bench:
        with bench.jog(), pytest.raises(InstrumentError, match="another Boresight is using it"):
            write(Path("bench.toml").read_text().replace("TCPIP", "TCPIP0"), "bench.toml")
            bench.run()
        assert bench.run().state == "finished"


def test_a_dead_instrument_gives_one_message_and_status_3(cli):
    with standing(BASE + cut()) as bench:
        pass
    done = cli(f"run {bench.file}", status=3)
    assert len(done.stderr.splitlines()) == 1 and "analyzer at TCPIP::127.0.0.1" in done.stderr


def test_yes_is_refused_on_a_real_range(cli):
    with standing(BASE + cut()) as bench:
        cli(f"run {bench.file} --yes", status=2)
        with pytest.raises(KeyboardInterrupt):
            bench.run({5: ctrl_c})
        assert "somebody must" in cli("resume --yes", status=2).stderr


@pytest.mark.parametrize("during", ["question", "move", "wait"])
def test_another_process_sees_the_run_and_stops_it_in_whatever_it_is_doing(during):
    slow = {"move": 'speed = "1 deg/min"\n', "wait": 'settle = "1 h"\nspeed = "900 deg/s"\n'}
    person, released, seen = Person(), threading.Event(), []
    if during == "question":
        person.ask = lambda question: str(released.wait(60))

    def watch(number):
        run, live = boresight.open_run(DATABASE, number), Live()
        try:
            while not (live.question if during == "question" else live.done == 2):
                time.sleep(0.02)
                live = run.live()
        finally:
            seen.extend([live, run.ask_to_stop()])

    person.begun = lambda number: threading.Thread(target=watch, args=[number]).start()
    with pytest.raises(KeyboardInterrupt):
        rehearse(BASE + slow.get(during, "") + cut(), operator=person, speed=1)
    released.set()
    run = boresight.open_run(DATABASE)
    assert seen[0].steps == 20 and seen[0].remaining > 10 and "azimuth" in seen[0].position
    assert (run.state, run.live(), run.ask_to_stop()) == ("interrupted", None, False)
    assert sorted(path.name for path in run.database.parent.glob("results*")) == [DATABASE]


def test_a_pause_turns_the_rf_off_until_it_ends():
    controls, during = Controls(), []
    with standing(BASE + cut()) as bench:

        def go_on():
            while not query("SELECT * FROM events WHERE kind = 'paused'"):
                time.sleep(0.01)
            during.append(bench.radiating)
            controls.pause.clear()

        def pause():
            controls.pause.set()
            threading.Thread(target=go_on).start()

        assert len(bench.run({6: pause}, controls=controls).readings("pattern")) == 9
    assert during == [False]


def test_jog_goes_round_a_keep_out_region_and_out_of_one():
    with standing(BASE + ELEVATION + TOWER + cut()) as bench, bench.jog() as hand:
        trail = bench.trail("azimuth", "elevation")
        hand.move({"azimuth": math.radians(120), "elevation": math.radians(30)})
        assert all(elevation > 10 for azimuth, elevation in trail if 60 < azimuth < 100)
        bench.world.arrange({"axis.azimuth": math.radians(80), "axis.elevation": 0.0})
        with pytest.raises(InputError, match="stand inside"):
            hand.move({"azimuth": 0.0, "elevation": 0.0})
        assert hand.move({"elevation": 0.5})["elevation"] == pytest.approx(0.5, abs=1e-3)


def test_a_jog_is_stopped_from_another_thread_and_can_go_on():
    with standing(BASE + cut(), speed=20) as bench, bench.jog() as hand:
        mover = threading.Thread(target=hand.move, args=[{"azimuth": 3.0}])
        mover.start()
        while not hand.seen.get("azimuth"):
            time.sleep(0.005)
        hand.stop()
        mover.join()
        off_axis = hand.level(10e9)
        assert bench.safe and 0 < bench.degrees() < 170
        assert hand.move({"azimuth": 0.0}) == {"azimuth": 0.0}
        assert hand.level(10e9) > off_axis


def test_jog_needs_only_axes(cli):
    campaign(AZIMUTH + '[axes.source_x]\nlimits = ["-1 m", "1 m"]\n')
    done = cli('jog campaign.toml --azimuth "-12 deg" --source-x="-2 inch" --sim --json')
    assert json.loads(done.stdout)["results"] == pytest.approx(
        {"azimuth_deg": -12, "source_x_m": -0.0508}
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ('--azimuth "200 deg"', "beyond its limits of -180° to 180°"),
        ('--azimuth "200 deg" --by --sim', "beyond its limits"),
        ("--azimuth 12", "--azimuth: 12 has no unit"),
        ("--azimuth 12 deg", "in quotes"),
        ('--azimut "1 deg"', 'Did you mean "azimuth"'),
        ('--azimuth "1 deg"', "Add [instruments.positioner]"),
    ],
)
def test_jog_refuses(cli, words, message):
    campaign(AZIMUTH)
    assert message in cli(f"jog campaign.toml {words}", status=2).stderr.replace('"12"', "12")
