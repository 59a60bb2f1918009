"""The shipped campaigns recover the virtual range's hidden truth."""

import math
from pathlib import Path

import numpy as np
import pytest

import boresight
from boresight.control.clock import VirtualClock
from boresight.control.rehearsal import virtual_range
from support.sky import disc_points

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
    result, dish = run.results["source-scan"], virtual_range(run.campaign, VirtualClock()).mounted()
    across, up = disc_points(math.radians(0.623), 13)
    fine = np.radians(np.linspace(-4.4, 4.4, 221))
    ahead = np.column_stack([fine, 0 * fine, np.cos(fine)])
    amplitude = dish.currents.far_field(2 * np.pi / 0.17802, ahead)[:, 0].real

    def smoothed(x, y):
        from scipy.interpolate import CubicSpline

        return (CubicSpline(fine, amplitude)(np.hypot(x[:, None] - across, y - up)) ** 2).mean(
            axis=1
        )

    beam_high = math.radians(0.03)
    for trace, along, aside in zip(
        result.charts[0].traces, (0, beam_high), (beam_high, 0), strict=True
    ):
        true = 10 * np.log10(
            smoothed(np.radians(trace.x) + along, aside) / smoothed(np.zeros(1), aside)
        )
        assert true.min() < -40
        assert trace.y[true > -40] == pytest.approx(true[true > -40], abs=0.6)
    assert abs(error(run, "source-scan", "hpbw_deg")) < 0.01
    assert abs(error(run, "source-scan", "elevation_offset_deg")) < 0.005
    assert {r.state["attenuator"] for r in run.readings("source-scan")} >= {0, 10, 20}


def test_a_dish_focused_on_a_hot_radiator_is_within_5_percent_in_gain():
    run = rehearse("focused-radiator.toml")
    assert 10 ** (error(run, "hot-radiator-gain", "gain_dbi") / 10) == pytest.approx(1, abs=0.05)
    assert abs(error(run, "hot-radiator-pattern", "hpbw_deg")) < 0.005
    floor = run.results["hot-radiator-pattern"]["floor_db"]
    assert run.plan["lowest_sidelobe_db"] == pytest.approx(floor, abs=2.5)
