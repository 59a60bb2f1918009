"""What a run exports, other programs and `inspect` read."""

from pathlib import Path

import openpyxl
import pytest
import skrf

import boresight
from support import campaigns

CAMPAIGN = (
    'title = "=HYPERLINK(1)"\n'
    + campaigns.HORN
    + '[[measure]]\nmethod = "pattern"\nstep = "3 deg"\n[[measure]]\nmethod = "impedance"\n'
)


def test_exported_files_give_the_runs_own_figures(cli):
    run = campaigns.rehearse(CAMPAIGN)
    options = " ".join(f"--format {name}" for name in ("csv", "touchstone", "xlsx", "cut", "sph"))
    done = cli(f"export {options} --json").json
    paths = {
        Path(name).name.removeprefix("run1-simulated-"): name for name in done["results"]["files"]
    }
    (sweep,) = (path for name, path in paths.items() if name.endswith(".s1p"))
    assert skrf.Network(sweep).s_vswr.min() == pytest.approx(run.results["impedance"]["min_vswr"])
    width = pytest.approx(run.results["pattern"]["hpbw_deg"], abs=0.02)
    for name in (n for n in paths if n.startswith("pattern")):
        assert boresight.inspect(paths[name])["hpbw_deg"] == width
    assert "pattern-far-field.cut" in paths
    assert any("sph: Not written" in warning for warning in done["warnings"])
    title = openpyxl.load_workbook(paths["all.xlsx"])["about"]["B2"]
    assert (title.value, title.data_type) == ("=HYPERLINK(1)", "s")

    Path(paths["results.csv"]).unlink()
    assert "--force" in cli("export", status=2).stderr
    assert not Path(paths["results.csv"]).exists()
