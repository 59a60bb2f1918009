"""A database of each released format must open, whole, for ever. Never remake these files."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import boresight
from boresight.control.store import schema

FIXTURES = Path(__file__).parents[1] / "fixtures"
FORMATS = sorted(path.name for path in FIXTURES.glob("format-*.sqlite"))


def test_there_is_one_of_the_present_format():
    assert f"format-{schema.VERSION}.sqlite" in FORMATS


@pytest.fixture(params=FORMATS)
def database(request):
    return Path(shutil.copyfile(FIXTURES / request.param, "old.sqlite"))


def test_its_readings_give_the_figures_that_were_stored_with_them(database):
    sql = "SELECT measurement, name, value FROM results WHERE run = 1 AND headline"
    sql += " AND truth NOT NULL AND value NOT NULL"
    with closing(sqlite3.connect(database)) as db:
        stored = db.execute(sql).fetchall()
    results = boresight.open_run(database, 1).results
    assert {row[0] for row in stored} == set(results)
    assert len(results) == 4
    for measurement, key, value in stored:
        assert results[measurement][key] == pytest.approx(value, rel=1e-3, abs=1e-3), key


def test_it_is_listed_reported_and_exported(database, cli):
    runs = cli("runs old.sqlite --json").json["results"]["runs"]
    assert [run["state"] for run in runs] == ["finished", "interrupted"]
    cli("report old.sqlite --run 1 --out old.html")
    assert "Radiation efficiency" in Path("old.html").read_text(encoding="utf-8")
    assert len(cli("export old.sqlite --run 1 --json").json["results"]["files"]) > 8


def test_its_unfinished_run_is_resumed(database):
    run = boresight.resume(database, 2)
    assert run.state == "finished"
    truth = run.truth("pattern")["hpbw_deg"]
    assert run.results["pattern"]["hpbw_deg"] == pytest.approx(truth, rel=0.01)
