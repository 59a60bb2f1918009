"""The whole chain, from a campaign file to a report, against the virtual range's hidden truth."""

import re
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

import boresight
from boresight import starters
from support.campaigns import rehearse


@pytest.fixture(scope="module")
def quiet_run(tmp_path_factory):
    """The demo with the echo off, and with its files deleted once it has run."""
    folder = tmp_path_factory.mktemp("demo")
    file = starters.write("demo", folder / "source" / "campaign.toml")[0]
    text = file.read_text(encoding="utf-8").replace("echo = true", "echo = false")
    file.write_text(text.replace("points = 15", "points = 3"), encoding="utf-8")
    boresight.run(boresight.Campaign.read(file), folder / "results.sqlite", simulate=True)
    shutil.rmtree(file.parent)
    return boresight.open_run(folder / "results.sqlite")


@pytest.mark.parametrize(
    ("measurement", "key", "tolerance"),
    [
        ("gain-comparison", "gain_dbi", {"abs": 0.1}),
        ("pattern", "hpbw_deg", {"rel": 0.01}),
        ("radiometric-efficiency", "efficiency", {"abs": 0.01}),
        ("impedance", "reflection", {"abs": 0.005}),
    ],
)
def test_the_hidden_truth_is_recovered(quiet_run, measurement, key, tolerance):
    truth = quiet_run.truth(measurement)[key]
    assert quiet_run.results[measurement][key] == pytest.approx(truth, **tolerance)


def test_the_hidden_truth_is_what_the_campaign_hid(quiet_run):
    assert quiet_run.truth("radiometric-efficiency")["efficiency"] == 0.86
    assert quiet_run.truth("impedance")["min_vswr"] == 1.35
    # 4πA/λ², less the loss and the taper efficiency of a parabola on a 6 dB pedestal in each plane.
    slope = 1 - 10 ** (-6 / 20)
    taper = (1 - slope / 3) ** 2 / (1 - 2 * slope / 3 + slope**2 / 5)
    gain = 4 * np.pi * 0.15 * 0.11 * (10.3e9 / 299792458) ** 2 * taper**2 * 0.86
    true = quiet_run.truth("gain-comparison")["gain_dbi"]
    assert true == pytest.approx(10 * np.log10(gain), abs=0.2)


def test_the_results_table_has_the_figures_as_plain_rows(quiet_run):
    sql = "SELECT value, unit, uncertainty FROM results WHERE name = 'gain_dbi' AND headline"
    with closing(sqlite3.connect(quiet_run.database)) as db:
        rows = db.execute(sql).fetchall()
    figure = quiet_run.results["gain-comparison"].figure("gain_dbi")
    assert rows == [(pytest.approx(figure.value), "dBi", pytest.approx(figure.budget.u))]


def test_the_report_is_made_from_the_database_alone_and_fetches_nothing(quiet_run, cli):
    cli(f"report --db '{quiet_run.database}' --out report.html")
    page = Path("report.html").read_text(encoding="utf-8")
    assert str(quiet_run.results["gain-comparison"].figure("gain_dbi")) in page
    assert "Simulated" in page
    assert page.count("<img") >= 10
    assert all(source.startswith("data:") for source in re.findall(r'(?:src|href)="([^"]*)', page))


def test_runs_lists_and_shows_what_is_stored(quiet_run, cli):
    (listed,) = cli(f"runs --db '{quiet_run.database}' --json").json["results"]["runs"]
    assert (listed["state"], listed["simulated"]) == ("finished", True)
    assert listed["steps_done"] == listed["steps"]
    assert "Hidden truth" in cli(f"runs --db '{quiet_run.database}' --run 1").output


def first_null_db(length):
    run = rehearse(f"""
        antenna = {{ aperture = ["0.3 m", "0.05 m"], frequency = "10 GHz" }}
        range.length = "{length} m"
        axes.azimuth.limits = ["-20 deg", "20 deg"]
        simulation = {{ echo = false, noise = false }}
        measure = {{ method = "pattern", start = "0 deg", stop = "7 deg", step = "0.1 deg" }}
    """)
    level = np.abs([reading.parameter("S21")[0] for reading in run.readings("pattern")])
    return 20 * np.log10(level.min() / level[0])


def test_a_shorter_range_fills_the_first_null_as_fresnel_integrals_say():
    x = np.linspace(-0.15, 0.15, 601)
    k, angle = 2 * np.pi / 0.029979, np.radians(np.arange(0, 7.05, 0.1))
    for length in (6, 3):  # 2D²/λ and D²/λ
        field = np.abs(np.exp(1j * k * (np.outer(np.sin(angle), x) - x**2 / (2 * length))).sum(1))
        assert first_null_db(length) == pytest.approx(
            20 * np.log10(field.min() / field[0]), abs=0.5
        )
