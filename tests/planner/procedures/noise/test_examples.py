"""The shipped campaigns recover the virtual range's hidden truth."""

from pathlib import Path

import pytest

import boresight
from support.sky import sun_cuts

EXAMPLES = Path(__file__).parents[4] / "examples"


def rehearse(name):
    return boresight.run(boresight.Campaign.read(EXAMPLES / name), simulate=True)


def error(run, measurement, key):
    return run.results[measurement][key] - run.truth(measurement)[key]


def test_a_10_m_dishs_gain_on_cas_a_is_within_0_15_db():
    run = rehearse("cas-a-gain.toml")
    assert abs(error(run, "radio-source-gain", "gain_dbi")) < 0.15
    assert abs(error(run, "g-over-t", "g_over_t_db_per_k")) < 0.15
    found = run.results["radio-source-gain"].figure("gain_dbi").budget.u
    assert run.plan["expected_uncertainty_db"] == pytest.approx(found, rel=0.1)


def test_a_20_m_dishs_pattern_on_the_sun_is_within_0_6_db_down_to_minus_40():
    run = rehearse("sun-pattern.toml")
    for true, measured in sun_cuts(run):
        assert true.min() < -40
        assert measured[true > -40] == pytest.approx(true[true > -40], abs=0.6)
    assert abs(error(run, "source-scan", "hpbw_deg")) < 0.01
    assert abs(error(run, "source-scan", "elevation_offset_deg")) < 0.005
    assert {r.state["attenuator"] for r in run.readings("source-scan")} >= {0, 10, 20}


def test_a_dish_focused_on_a_hot_radiator_is_within_5_percent_in_gain():
    run = rehearse("focused-radiator.toml")
    assert 10 ** (error(run, "hot-radiator-gain", "gain_dbi") / 10) == pytest.approx(1, abs=0.05)
    assert abs(error(run, "hot-radiator-pattern", "hpbw_deg")) < 0.005
    floor = run.results["hot-radiator-pattern"]["floor_db"]
    assert run.plan["lowest_sidelobe_db"] == pytest.approx(floor, abs=2.5)
