from pathlib import Path

import numpy as np
import pytest

import boresight
from boresight.core import Budget, Figure, Result, Verdict
from boresight.core.charts import LineChart, Trace
from support.campaigns import HORN, rehearse, write

GAIN = f"""{HORN}
[standard]
gain = "16 ± 0.1 dBi"
[[measure]]
method = "gain-comparison"
[[measure]]
method = "pattern"
start = "-40 deg"
stop = "40 deg"
step = "2 deg"
[simulation]
echo = false
"""


def test_two_runs_differ_by_the_loss_that_was_hidden(cli):
    rehearse(GAIN + "antenna.efficiency = 0.9")
    rehearse(GAIN + "antenna.efficiency = 0.45")
    changes = cli("compare 1 2 --json --out change.html").json["results"]
    assert changes["gain-comparison.gain_dbi"] == pytest.approx(-3.01, abs=0.03)
    assert changes["pattern.hpbw_deg"] == pytest.approx(0, abs=0.05)
    assert "pattern: Polar cut" in Path("change.html").read_text(encoding="utf-8")
    assert "Did you mean" in cli("compare 1 2 --measurement patern", status=2).stderr


def test_a_run_is_laid_over_a_file_of_gains_by_its_shape():
    from scipy.special import j1

    run = rehearse(GAIN)
    angle = np.arange(-39.95, 40, 0.5)
    u = np.pi * 0.12 / 0.029979 * np.sin(np.radians(angle))
    level = 22 + 20 * np.log10(np.abs(2 * j1(u) / u) * (1 + np.cos(np.radians(angle))) / 2)
    rows = "".join(f"{a},{g}\n" for a, g in zip(angle, level, strict=True))
    change = boresight.compare(run, write("angle_deg,gain_dbi\n" + rows, "airy.csv"))["pattern"]
    assert change["hpbw_deg"] == pytest.approx(0, abs=0.15)
    for chart in change.charts:
        assert [trace.y.max() for trace in chart.traces] == pytest.approx([0, 0])


def result(angle, margin):
    figure = Figure("peak_angle_deg", "Peak", angle, Budget({"scatter": 0.3}))
    return Result("Beam", (figure,), (Verdict("Ripple", 1 - margin, "at most", 1, "dB"),))


def test_a_direction_changes_the_short_way_round_and_a_verdict_shows_its_margin():
    (change,) = boresight.compare(result(179, 0.25), result(-179, -0.5)).values()
    assert change["peak_angle_deg"] == pytest.approx(2)
    assert change.figure("peak_angle_deg").budget.u == pytest.approx(0.3 * np.sqrt(2))
    assert change.tables[1].rows[0][1:] == ("pass, +0.25 dB", "FAIL, -0.5 dB", "-0.75 dB")


def test_results_of_different_kinds_are_refused():
    with pytest.raises(boresight.InputError, match="no figure in common"):
        boresight.compare(result(0, 0), Result("Match", (Figure("vswr", "VSWR", 1.2),)))


def test_a_measurement_that_one_run_lacks_is_named(cli):
    rehearse(GAIN)
    rehearse(GAIN.replace('[[measure]]\nmethod = "gain-comparison"\n', ""))
    warnings = cli("compare 1 2 --json").json["warnings"]
    assert any('"gain-comparison" is not compared: run 2' in warning for warning in warnings)


def test_main_curves_are_laid_over_one_another_whatever_their_names():
    def result(name):
        x = np.arange(3.0)
        traces = Trace(x, x**2, name), Trace(x, x, "trend", "dashed")
        chart = LineChart("Traverse", "Position (m)", "Level (dB)", traces)
        return Result(name, (Figure("level_db", "Level", 1.0),), charts=(chart,))

    (chart,) = boresight.compare(result("45°"), result("90°"))[""].charts
    assert [trace.y.tolist() for trace in chart.traces] == [[0, 1, 4], [0, 1, 4]]
