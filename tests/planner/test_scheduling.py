import itertools
import math
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

import boresight
from boresight import InputError
from boresight.planner import scheduling
from boresight.planner.steps import Acquire, Ask, Move, WaitUntil
from boresight.planner.timing import Timing
from support.bench import AZIMUTH, DATABASE, ELEVATION, QUIET, SMALL, cut, query
from support.campaigns import campaign, rehearse
from support.procedures import MEASURE, script

GAIN = '[[measure]]\nmethod = "gain-comparison"\n[standard]\ngain = "16 dBi"\n'
START = "[schedule]\nstart = 2031-03-08T21:00:00Z\n"


def steps_of(text, kind=object):
    entries = boresight.schedule(campaign(SMALL + text)).entries
    return [entry.step for entry in entries if isinstance(entry.step, kind)]


def raster(procedure, campaign, columns=range(0, 50, 10), rows=range(0, 30, 10)):
    yield procedure.configure(campaign, "S21")
    for row in rows:
        for column in columns:
            yield Move({"azimuth": math.radians(column), "elevation": math.radians(row)})
            yield Acquire("analyzer", "grid")


def travel(moves):
    path = [[math.degrees(at) for at in move.target.values()] for move in moves]
    return sum(math.dist(a, b) for a, b in itertools.pairwise(path))


def test_a_raster_is_walked_back_and_forth_and_reduced_in_its_written_order(monkeypatch):
    handed = script(monkeypatch, raster)
    assert travel(steps_of(AZIMUTH + ELEVATION + MEASURE, Move)) == pytest.approx(14 * 10)
    written = steps_of(AZIMUTH + ELEVATION + MEASURE + '[schedule]\norder = "written"', Move)
    assert travel(written) == pytest.approx(12 * 10 + 2 * math.hypot(40, 10))
    rehearse(SMALL + AZIMUTH + ELEVATION + MEASURE)
    assert [r.commanded for r in handed["readings"]] == [move.target for move in written]


def test_an_axis_that_is_moved_by_hand_is_moved_least(monkeypatch):
    script(monkeypatch, raster)
    steps = boresight.schedule(
        campaign(SMALL + ELEVATION + MEASURE + AZIMUTH + 'instrument="hand"')
    )
    assert len(steps.questions()) == 5


def test_a_procedure_s_own_returns_to_a_position_keep_their_order(monkeypatch):
    columns = (0, 40, 0, 30, 0)
    script(monkeypatch, lambda *given: raster(*given, columns, [0]))
    moves = steps_of(AZIMUTH + ELEVATION + MEASURE, Move)
    assert [math.degrees(move.target["azimuth"]) for move in moves] == pytest.approx(columns)


def test_the_antennas_are_changed_first_so_that_the_long_part_runs_unattended():
    steps = boresight.schedule(campaign(SMALL + AZIMUTH + cut(-180, 180, 1) + GAIN))
    assert [m.name for m in steps.measurements] == ["gain-comparison", "pattern"]
    assert len(steps.questions()) == 2
    assert steps.summary()["unattended_s"] > 0.99 * steps.duration


def test_a_measurement_is_not_moved_into_a_set_up_that_another_leaves_behind(monkeypatch):
    def swaps_the_source(procedure, campaign):
        yield Ask("Mount the other source.", {"source": "other"})
        yield procedure.configure(campaign, "S21")
        yield Acquire("analyzer", "link")

    script(monkeypatch, swaps_the_source)
    steps = boresight.schedule(campaign(SMALL + AZIMUTH + cut(-180, 180, 1) + MEASURE))
    assert [m.name for m in steps.measurements] == ["pattern", "scripted"]


def test_the_first_question_is_asked_before_the_wait_for_the_start():
    kinds = [type(step) for step in steps_of(AZIMUTH + cut() + START)]
    assert kinds.index(Ask) < kinds.index(WaitUntil) < kinds.index(Acquire)


def test_rounds_begin_on_time_and_each_has_its_own_result():
    run = rehearse(SMALL + AZIMUTH + cut() + QUIET + START + 'repeat = 3\nevery = "2 h"')
    assert list(run.results) == ["pattern", "pattern-round-2", "pattern-round-3"]
    assert [f"{run.readings(name)[0].time:%H:%M}" for name in run.results] == [
        "21:00",
        "23:00",
        "01:00",
    ]
    assert len({round(result["hpbw_deg"], 6) for result in run.results.values()}) == 1
    assert boresight.open_run(DATABASE).campaign.start == datetime(2031, 3, 8, 21, tzinfo=UTC)


def test_readings_keep_to_their_windows_and_the_estimate_knows_it():
    run = rehearse(
        SMALL + AZIMUTH + cut(step=2) + START + 'windows = [["00:00+02:00", "22:00:30"]]'
    )
    times = [reading.time for reading in run.readings("pattern")]
    assert all("22:00:00" <= f"{time:%H:%M:%S}" < "22:00:30" for time in times)
    assert {time.day for time in times} == {8, 9}
    taken = (run.ended - run.planned).total_seconds()
    assert boresight.schedule(run.campaign).duration == pytest.approx(taken, abs=20)
    assert len(query("SELECT * FROM breaks")) == 1  # the night between was checked for drift


@given(st.integers(0, 23), st.integers(1, 23), st.floats(0, 3e5), st.integers(0, 3600))
def test_an_opening_is_the_first_time_that_a_step_fits(opens, hours, now, duration):
    timing = Timing(windows=[[f"{opens:02}:00", f"{(opens + hours) % 24:02}:00"]])

    def fits(time):
        return (time - 3600 * opens) % 86400 + duration <= 3600 * hours

    found = timing.opening(now, duration)
    assert found >= now and fits(found)
    assert not any(fits(time) for time in range(math.ceil(now), int(found), 60))


def test_the_estimate_is_within_five_percent_of_the_rehearsal():
    text = AZIMUTH + 'backlash = "1 deg"\n' + cut(step=2) + cut(step=2, more="continuous = true")
    run = rehearse(SMALL + text + GAIN)
    taken = (run.ended - run.started).total_seconds()
    assert boresight.schedule(run.campaign).duration == pytest.approx(taken, rel=0.05)


def test_a_long_schedule_is_not_kept_in_memory_and_is_the_same_each_time(monkeypatch):
    text = SMALL + AZIMUTH + cut(more='reference_every = "5 s"') + START
    short = boresight.schedule(campaign(text))
    monkeypatch.setattr(scheduling, "_KEPT", 5)
    long = boresight.schedule(campaign(text))
    assert not isinstance(long.entries, tuple)
    assert tuple(long.entries) == tuple(long.entries) == short.entries


@pytest.mark.parametrize(
    ("text", "key"),
    [
        (cut(-180, 180, 0.00007), r"measure\[1\].step"),
        (cut(-180, 180, 1e-300), r"measure\[1\].step"),
        (cut(-180, 180, 0.1) + "[schedule]\nrepeat = 2000", "schedule.repeat"),
    ],
)
def test_over_ten_million_steps_are_refused_with_the_limit(text, key):
    with pytest.raises(InputError, match=f"{key}: .{{,200}}10,000,000"):
        steps_of(AZIMUTH + text)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('every = "1 h"', "schedule.repeat: every needs it"),
        ('windows = [["10 pm", "06:00"]]', "expected a time of day"),
        ('windows = [["06:00", "06:00"]]', "closes as it opens"),
        ('windows = ["22:00", "06:00"]', "schedule.windows"),
        ('start = "tonight"', "schedule.start: expected a date"),
    ],
)
def test_a_bad_schedule_names_its_key(line, message):
    with pytest.raises(InputError, match=message):
        steps_of(f"{AZIMUTH}{cut()}[schedule]\n{line}")
