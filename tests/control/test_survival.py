import os
import random
import re
import sqlite3
from contextlib import suppress
from pathlib import Path, PurePosixPath

import pytest

import boresight
from boresight import BoresightError, InputError, InstrumentError, StorageError
from boresight.control import resume, running
from boresight.control.drivers.analyzers.pna import Pna
from boresight.control.executor import Executor
from boresight.control.rehearsal import rehearse as serve
from boresight.control.simulator.instruments.faults import Faults
from boresight.control.store import database, network
from boresight.control.store.log import RunLog
from boresight.planner.steps import (
    Acquire,
    Ask,
    Configure,
    Follow,
    MeterSettings,
    Move,
    Ranging,
    Switch,
    Wait,
    WaitUntil,
)
from support.bench import (
    AZIMUTH,
    DATABASE,
    QUIET,
    SMALL,
    Person,
    await_readings,
    ctrl_c,
    cut,
    query,
    record,
    standing,
    start,
)
from support.campaigns import campaign, rehearse, write
from support.procedures import MEASURE, script

BASE = SMALL + AZIMUTH
CUT = BASE + cut()
EVERY_KIND = (
    BASE + MEASURE + "[schedule]\nstart = 2031-03-08T21:00:00Z\n[safety]\nretries = 5\n"
    '[axes.roll]\nlimits = ["0 deg", "90 deg"]\ninstrument = "hand"\n'
)


def every_kind(procedure, campaign):
    begins = campaign.start.timestamp()
    yield Ask("Mount it.", {"antenna": "test", "radiometer": "load", "target_temperature": 77.0})
    yield procedure.configure(campaign, "S21")
    for angle in (0.0, 0.1):
        yield Move({"azimuth": angle, "roll": angle})
        yield Acquire("analyzer", "link")
    yield Configure("radiometer", MeterSettings(0.02, 2))
    yield Switch("switch", "cold")
    yield Switch("attenuator", 10.0)
    yield WaitUntil(campaign.start.replace(minute=5))
    yield Follow((begins, begins + 86400), {"azimuth": (0.2, 0.2)})
    yield Wait(1.0)
    yield Acquire("radiometer", "ranged", ranging=Ranging(-20.0, -19.0, 5.0, 0.0, 20.0))
    yield Acquire("radiometer", "after")


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("undisturbed"))
        script(patch, every_kind)
        return rehearse(EVERY_KIND).database.resolve()


@pytest.fixture
def clean(undisturbed, monkeypatch):
    """The record of a run that nothing disturbed."""
    script(monkeypatch, every_kind)
    return record(undisturbed)


def with_faults(monkeypatch, faults):
    monkeypatch.setattr(running, "rehearse", lambda steps, clock: serve(steps, clock, None, faults))


def to_the_end(database=DATABASE):
    """Run, and resume after each safe stop."""
    for _ in range(10):
        with suppress(InstrumentError):
            if Path(database).exists():
                return resume(database)
            return boresight.run(campaign(EVERY_KIND), database, simulate=True)
    raise AssertionError("it never got through")


def test_ranging_keeps_the_readings_on_both_sides_of_each_change(clean, undisturbed):
    readings = boresight.open_run(undisturbed).readings("scripted")[2:]
    assert [(r.label, r.state["attenuator"], r.unit) for r in readings] == [
        *(("ranged", level, "V") for level in (10, 15, 20)),
        ("after", 20, "V"),
    ]


def test_a_stop_after_any_step_and_a_resume_give_the_clean_run(clean, undisturbed):
    steps = query("SELECT count(*) FROM steps", undisturbed)[0][0]
    for step in range(1, steps + 1):
        file, person = f"{step}.sqlite", Person(after={step: ctrl_c})
        with pytest.raises(KeyboardInterrupt):
            boresight.run(campaign(EVERY_KIND), file, simulate=True, operator=person)
        assert resume(file).state == "finished"
        assert record(file) == clean


def test_a_failed_write_at_any_point_loses_and_doubles_nothing(clean, monkeypatch):
    transaction, left = RunLog._transaction, [0]

    def filling(log):
        left[0] -= 1
        refuse = lambda action, word, *_: int(word == "COMMIT")  # noqa: E731
        log._connection.set_authorizer(refuse if left[0] < 0 else None)
        return transaction(log)

    monkeypatch.setattr(RunLog, "_transaction", filling)
    for room in range(1, 100):
        file, left[0] = f"{room}.sqlite", room
        try:
            boresight.run(campaign(EVERY_KIND), file, simulate=True)
            break
        except StorageError:
            left[0] = 1000
        assert resume(file).state == "finished"
        assert record(file) == clean
        assert query("SELECT value FROM results WHERE name = 'count'", file) == [(6,)]
    assert 15 < room < 99


@pytest.mark.parametrize("kind", ["late", "cut", "garbled", "dropped", "error"])
def test_a_fault_on_the_wire_in_each_step_leaves_the_clean_run_s_readings(clean, monkeypatch, kind):
    names = ("analyzer", "positioner", "radiometer", "attenuator", "switch")
    faults = {name: Faults(seed=4, at={}, timeout=0.15) for name in names}
    with_faults(monkeypatch, faults)
    chance, do, struck = random.Random(4), Executor._step, set()

    def troubled(executor, entry):
        """The first try of a step meets the fault in one of its first two exchanges."""
        first = executor._number not in struck
        struck.add(executor._number)
        for each in faults.values():
            each.at = {each.exchanges + chance.randint(1, 2): kind} if first else {}
        return do(executor, entry)

    monkeypatch.setattr(Executor, "_step", troubled)
    assert to_the_end().state == "finished"
    assert sum(len(each.injected) for each in faults.values()) >= 8
    assert record() == clean


def test_a_stalled_axis_is_a_safe_stop_that_can_be_resumed(clean, monkeypatch):
    with_faults(monkeypatch, {"positioner": Faults(at={12: "stalled"}, timeout=5)})
    with pytest.raises(InstrumentError, match="gets no nearer"):
        rehearse(EVERY_KIND)
    assert resume(DATABASE).state == "finished"
    assert record() == clean


def test_retries_are_bounded_and_the_bench_is_left_safe():
    faults = Faults(kinds=["error"], timeout=0.2)
    with standing(BASE + cut() + "[safety]\nretries = 2", {"positioner": faults}) as bench:
        with pytest.raises(InstrumentError, match="positioner at"):
            bench.run({6: lambda: setattr(faults, "rate", 1)})
        assert not bench.radiating
        assert sum(text.startswith("Trying again") for text in bench.person.told) == 2
        assert bench.person.told[-1].startswith("NOT MADE SAFE")
        faults.rate = 0
        assert len(bench.resume().readings("pattern")) == 9


def test_a_scan_carries_on_from_its_last_sweep(monkeypatch):
    text = BASE + QUIET + cut(step=4, more="continuous = true")
    whole = boresight.run(campaign(text), "clean.sqlite", simulate=True)
    with_faults(monkeypatch, {"positioner": Faults(at={60: "dropped", 110: "stalled"}, timeout=5)})
    with pytest.raises(InstrumentError):
        rehearse(text)
    assert 5 < len(record()) < 40
    resumed = resume(DATABASE)
    parts = [part for _, part, *_ in record()]
    assert parts == sorted(set(parts)) and parts[-1] == 40
    for first, second in zip(*(run.corrected("pattern") for run in (whole, resumed)), strict=True):
        assert second.values == pytest.approx(first.values, abs=2e-6)


@pytest.mark.skipif(os.name != "posix", reason="it sends SIGKILL")
def test_kills_at_random_moments_end_in_the_clean_run():
    text = BASE + cut(-90, 90, 1)
    clean = boresight.run(campaign(text), "clean.sqlite", simulate=True)
    words = ["run", "campaign.toml", "--sim"]
    for count in sorted(random.Random(5).sample(range(150), 2)):
        with start(*words, "--yes", "--speed", "100") as process:
            await_readings(process, max(count, len(record()) + 1 if words[0] == "resume" else 1))
            assert boresight.open_run(DATABASE).live() is not None
            process.kill()
        words = ["resume"]
        killed = boresight.open_run(DATABASE)
        assert (killed.state, killed.live()) == ("running", None)
    assert resume(DATABASE).to_json() == clean.to_json()
    assert record() == record("clean.sqlite")


def test_noise_on_weak_readings_is_not_taken_for_drift():
    stopped(BASE + cut(-100, 0, more='power = "-40 dBm"'))
    assert not any("break" in text for text in resume(DATABASE).results["pattern"].warnings)
    assert query("SELECT change_db FROM breaks") == [(None,)]


def test_a_full_disk_is_a_safe_stop_that_can_be_resumed(monkeypatch):
    begin = RunLog.begin

    def nearly_full(log, *details):
        begin(log, *details)
        log._sql("PRAGMA max_page_count = 1")  # no more than it has

    with standing(BASE + QUIET + cut(more='band = ["9 GHz", "11 GHz"]\npoints = 51')) as bench:
        monkeypatch.setattr(RunLog, "begin", nearly_full)
        with pytest.raises(StorageError, match=r"disk is full.*committed are kept"):
            bench.run()
        assert bench.safe and 0 < len(record()) < 9
        assert len(bench.resume().readings("pattern")) == 9


def test_resume_asks_for_the_set_up_and_sends_the_settings_again():
    gain = '[[measure]]\nmethod = "gain-comparison"\n[standard]\ngain = "16 dBi"\n'
    with standing(BASE + QUIET + gain) as bench:
        clean = bench.run().results["gain-comparison"]["gain_dbi"]
        with pytest.raises(KeyboardInterrupt):
            bench.run({5: ctrl_c})
        with bench.jog() as hand:
            hand.move({"azimuth": 1.0})
            hand.level(9e9, power=-30)
        bench.world.arrange({"antenna": "test"})
        assert bench.resume().results["gain-comparison"]["gain_dbi"] == pytest.approx(clean)
    assert "being resumed" in bench.person.asked[-2] and "standard" in bench.person.asked[-2]


def test_a_calibration_that_was_lost_in_the_break_is_refused(monkeypatch):
    with standing(CUT) as bench:
        with pytest.raises(KeyboardInterrupt):
            bench.run({6: ctrl_c})
        monkeypatch.setattr(Pna, "corrected", lambda pna, parameters: False)
        with pytest.raises(InstrumentError, match="correction was on and is now off"):
            bench.resume()


def stopped(text=CUT, **options):
    with pytest.raises(KeyboardInterrupt):
        rehearse(text, operator=Person(after={6: ctrl_c}), **options)


def test_a_changed_campaign_is_refused_by_its_key(cli):
    stopped()
    write(BASE + cut(step=5))
    assert "measure[1].step: this has changed since run 1" in cli("resume --yes", status=2).stderr
    assert cli("resume --yes --as-stored --json").json["results"]["state"] == "finished"
    assert len(record()) == 9


def test_a_changed_data_file_is_refused():
    write("frequency_hz,gain_dbi\n9e9,16\n11e9,17\n", "horn.csv")
    stopped(BASE + cut() + '[standard]\ngain = "horn.csv"')
    write("frequency_hz,gain_dbi\n9e9,15\n11e9,17\n", "horn.csv")
    with pytest.raises(InputError, match=r"horn\.csv: it has changed"):
        resume(DATABASE)
    Path("horn.csv").unlink()
    assert resume(DATABASE).state == "finished"


@pytest.mark.parametrize("text", [None, "# a remark\n" + BASE + 'tolerance = "0.1 deg"\n' + cut()])
def test_a_campaign_that_is_gone_or_changed_only_harmlessly_is_resumed(text):
    stopped()
    write(text) if text else Path("campaign.toml").unlink()
    assert resume(DATABASE).state == "finished"


def test_steps_that_another_version_made_are_refused():
    stopped()
    query("UPDATE steps SET detail = '{}' WHERE number = 9")
    with pytest.raises(InputError, match="step 9 is not the one"):
        resume(DATABASE)


def test_a_finished_run_is_left_as_it_is(cli):
    rehearse(CUT)
    before = query("SELECT * FROM events")
    assert "finished already" in cli("resume --yes").output
    assert query("SELECT * FROM events") == before


def test_a_run_that_is_going_on_is_not_resumed_as_well():
    def intrude():
        with pytest.raises(InputError, match="still going on"):
            resume(DATABASE)
        assert boresight.open_run(DATABASE).live() is not None

    person = Person(after={6: intrude})
    assert rehearse(BASE + cut(), operator=person).state == "finished" and not person.after


def test_a_queue_is_checked_whole_and_survives_a_stop(cli):
    later = [boresight.Campaign.read(write(BASE + cut(step=n), f"{n}.toml")) for n in (20, 8)]
    write(BASE + cut(-200), "bad.toml")
    cli("run 20.toml bad.toml --sim --yes", status=2)
    assert not Path(DATABASE).exists()
    stopped(then=later)
    assert [run.state for run in boresight.list_runs(DATABASE)] == ["interrupted", *["queued"] * 2]
    cli("resume --yes")
    assert query("SELECT count(*) FROM readings GROUP BY run") == [(9,), (5,), (11,)]


def test_a_reading_cannot_be_changed():
    rehearse(CUT)
    with pytest.raises(sqlite3.IntegrityError, match="never changed"):
        query("UPDATE readings SET label = 'other'")


def test_a_share_is_refused_for_a_run_and_read_when_it_is_closed(monkeypatch):
    rehearse(CUT)
    monkeypatch.setattr(database, "share_kind", lambda path: "cifs")
    with pytest.raises(BoresightError, match=r"network share \(cifs\)"):
        rehearse(CUT)
    assert len(boresight.open_run(DATABASE).readings("pattern")) == 9
    Path(f"{DATABASE}-wal").touch()
    with pytest.raises(InputError, match="open elsewhere"):
        boresight.open_run(DATABASE)


@pytest.mark.parametrize(
    ("path", "kind"),
    [("/lab/a.db", "nfs4"), ("/lab/local/a.db", None), ("/label/a.db", None), ("/s/a.db", "cifs")],
)
def test_the_deepest_mount_says_whether_a_path_is_on_a_share(path, kind):
    mounts = [
        ("/", "ext4"),
        ("/lab", "nfs4"),
        ("/lab/local", "xfs"),
        ("/s", "autofs"),
        ("/s", "cifs"),
    ]
    assert network.kind_in(mounts, PurePosixPath(path)) == kind


def test_a_late_run_still_points_at_a_moving_source_until_its_table_ends(monkeypatch):
    def tracking(procedure, campaign):
        begins = campaign.start.timestamp()
        yield procedure.configure(campaign, "S21")
        for _ in range(3):
            yield Ask("Take your time.")
            yield Follow((begins, begins + 1000), {"azimuth": (0.0, 1.0)})
            yield Acquire("analyzer", "source")

    script(monkeypatch, tracking)
    with standing(BASE + MEASURE + "[schedule]\nstart = 2031-03-08T21:00:00Z\n") as bench:
        bench.person.ask = lambda question: str(bench.world.clock.sleep(400))
        with pytest.raises(InputError, match="followed only until 2031-03-08 21:16:40"):
            bench.run()
    run = boresight.open_run(DATABASE)
    late = [(r.time - run.planned).total_seconds() for r in run.readings("scripted")]
    pointed = [reading.position["azimuth"] for reading in run.readings("scripted")]
    assert len(late) == 2 and pointed == pytest.approx([t / 1000 for t in late], abs=2e-4)


def test_the_documented_queries_and_tables_are_the_database_s():
    page = (Path(__file__).parents[2] / "docs" / "database.md").read_text(encoding="utf-8")
    rehearse(CUT)
    for sql in re.findall(r"```sql\n(.*?)```", page, re.DOTALL):
        assert query(sql)
    for (table,) in query("SELECT name FROM sqlite_master WHERE type = 'table' AND name > '`'"):
        row = re.search(rf"^\| `{table}` \|.*", page, re.MULTILINE)[0]
        columns = {name for _, name, *_ in query(f"PRAGMA table_info({table})")}
        assert columns - set(re.findall(r"`(\w+)`", row)) <= {"id", "run"}
