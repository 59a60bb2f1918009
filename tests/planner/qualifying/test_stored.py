import shutil
from pathlib import Path

import numpy as np
import pytest

import boresight
from boresight import InputError
from support.campaigns import HORN, campaign, rehearse, write
from support.qualification import LIGHT, polar, table

RECORD = """
date = 2027-03-08
zone = "0.3 m"
reflectivity = [["8 GHz", "-35 dB"], ["12 GHz", "-45 dB"]]
"""
USING = HORN + '[qualification]\nfile = "q.toml"\n[schedule]\nstart = 2027-06-01T00:00:00Z\n'
CUT = '[[measure]]\nmethod = "pattern"\nstart = "-30 deg"\nstop = "30 deg"\nstep = "2 deg"\n'


def planned(record=RECORD, text=USING):
    write(record, "q.toml")
    return boresight.plan(campaign(text))


def test_the_bound_grows_down_the_pattern():
    result = planned()
    assert result["qualified_reflectivity_db"] == pytest.approx(-40)
    (rows,) = (t.rows for t in result.tables if t.title == "Error from stray signals")
    assert rows[1] == pytest.approx((-10, -0.279, 0.270), abs=0.001)
    assert rows[3] == pytest.approx((-30, -3.30, 2.39), abs=0.01)
    assert not any("qualifi" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"12 GHz"', '"9 GHz"', "outside the qualified band"),
        ("0.3 m", "0.1 m", "outside the qualified zone"),
        ("2027", "2025", "expired on 2026-03-08"),
        ("zone", "passed = false\nzone", "did not pass"),
    ],
)
def test_a_plan_outside_the_qualification_warns(old, new, words):
    assert any(words in warning for warning in planned(RECORD.replace(old, new)).warnings)


def test_a_measurement_takes_the_level_at_its_frequency_and_warns_beyond_the_band():
    write(RECORD.replace("-35", "-25"), "q.toml")
    run = rehearse(USING + CUT + CUT + 'frequency = "13 GHz"')
    inside, beyond = run.results.values()
    sidelobe = inside.figure("first_sidelobe_db")
    stray = 10 ** (-35 / 20) / np.sqrt(2) / 10 ** (sidelobe.value / 20)
    assert sidelobe.budget.terms["echoes"] == pytest.approx(8.686 * stray, rel=0.05)
    assert not any("qualified" in warning for warning in inside.warnings)
    assert any("13 GHz is outside the qualified band" in warning for warning in beyond.warnings)


def test_a_run_keeps_the_record_of_a_database_and_not_the_database():
    axis = '[axes.x]\nlimits = ["-1 m", "1 m"]\n'
    entry = '[[measure]]\nmethod = "free-space-vswr"\npolarizations = "horizontal"\n'
    entry += 'aspects = "40 deg"\nsamples_per_wavelength = 4\n'
    first = boresight.run(campaign(HORN + axis + entry), "first/q.sqlite", simulate=True)
    level = first.results["free-space-vswr"]["reflectivity_db"]
    second = rehearse(HORN + '[qualification]\nfile = "first/q.sqlite"\n' + CUT)
    shutil.rmtree("first")
    Path("campaign.toml").unlink()
    again = boresight.open_run("results.sqlite")
    assert again.plan["qualified_reflectivity_db"] == pytest.approx(level, abs=0.001)
    assert again.results["pattern"].to_json() == second.results["pattern"].to_json()
    assert any("was simulated" in warning for warning in again.results["pattern"].warnings)
    assert sum(len(row["content"]) for row in again.rows("files")) < 1000
    with pytest.raises(InputError, match=r"qualification.file.*no quiet-zone reflectivity"):
        campaign(HORN + '[qualification]\nfile = "results.sqlite"')


@pytest.mark.parametrize(("name", "words"), [("no.sqlite", "no such"), ("a.csv", "cannot be read")])
def test_a_file_that_is_no_qualification_is_refused(name, words):
    write("position_m,level_db\n" * 50, "a.csv")
    with pytest.raises(InputError, match=words):
        campaign(f'{HORN}[qualification]\nfile = "{name}"')
    assert not Path("no.sqlite").exists()


def test_qualify_saves_a_record_that_a_campaign_can_use(cli):
    x = np.linspace(-0.2, 0.2, 121)
    table("a.csv", position_m=x, **polar(1 + 0.005 * np.exp(1j * np.pi * x * 1e10 / LIGHT)))
    text = 'method = "free-space-vswr"\nfrequency = "10 GHz"\n[[traverse]]\nfile = "a.csv"'
    write(text, "input.toml")
    assert "date" in cli("qualify input.toml --save q.toml", status=2).output
    write(f"date = 2027-03-08\n{text}", "input.toml")
    cli("qualify input.toml --save q.toml")
    cli("qualify input.toml --save q.toml", status=2)
    plan = boresight.plan(campaign(USING))
    assert plan["qualified_reflectivity_db"] == pytest.approx(-46, abs=0.2)


def test_what_was_measured_takes_the_place_of_the_predicted_echoes():
    targets = '[targets]\ngain_error = "0.1 dB"\nkinds = "chamber"\n'
    result = planned(RECORD.replace("-35", "-20").replace("-45", "-20"), USING + targets)
    assert result["gain_ripple_db"] == pytest.approx(-20 * np.log10(1 - 0.1), abs=0.01)
    failed = [verdict.label for verdict in result.verdicts if not verdict.passed]
    assert {"Gain error", "Qualified reflectivity"} <= set(failed)
