"""Scans of the virtual range recover its hidden truth."""

import numpy as np
import pytest

from boresight.core.errors import InputError
from boresight.planner.measurement import measurements
from boresight.planner.steps import Acquire, Move
from support.campaigns import campaign, rehearse

ROTARY = '\n[axes.{}]\nlimits = ["{} deg", "{} deg"]\nspeed = "60 deg/s"\n'
SLIDE = '\n[axes.{}]\nlimits = ["-0.5 m", "0.5 m"]\n'
TURNED = ROTARY.format("polarization", 0, 90)
AZIMUTH = ROTARY.format("azimuth", -180, 180)


def text(kind, axes, keys="", aperture='["54 mm", "54 mm"]', length="0.09 m"):
    return f"""
[antenna]
aperture = {aperture}
edge_taper = "-10 dB"
frequency = "10 GHz"
focal_length = "0.1 m"
[range]
length = "{length}"
{axes}
[[measure]]
method = "{kind}-near-field"
power = "10 dBm"
{keys}
"""


def outcome(toml):
    run = rehearse(toml)
    ((name, result),) = run.results.items()
    return result, run.truth(name)


def places(toml, label="scan"):
    """Where each reading with this label is taken."""
    (entry,) = measurements(campaign(toml))
    at, visited = {}, []
    for step in entry.procedure.steps(entry.campaign):
        at = at | step.target if isinstance(step, Move) else at
        if isinstance(step, Acquire) and step.label == label:
            visited.append(at)
    return visited


STEERED = '[simulation.array]\ncolumns = 3\nrows = 3\nsteer = ["12 deg", "30 deg"]'
ARRAY = 'back_projection.array = { columns = 4, rows = 4, spacing = "18 mm" }\n'
FAILED = "[simulation.array]\ncolumns = 4\nrows = 4\nfaults = { column = 2, row = 3 }"


def test_a_plane_finds_the_failed_element_with_the_antenna_on_the_slides():
    axes = SLIDE.format("x") + SLIDE.format("y") + TURNED
    keys = f'probe = "WR-90"\ntravel = "0.195 m"\n{ARRAY}{FAILED}'
    result, truth = outcome(text("planar", axes, keys, '["72 mm", "72 mm"]', "0.06 m"))
    assert (result["faulty_elements"], result["faulty_column"], result["faulty_row"]) == (1, 2, 3)
    directivity = result.figure("directivity_dbi")
    assert directivity.value == pytest.approx(
        truth["directivity_dbi"], abs=directivity.budget.expanded
    )


def test_half_a_turn_of_roll_gives_the_sphere_and_the_gain():
    axes = '[standard]\ngain = "12 ± 0.1 dBi"' + AZIMUTH + ROTARY.format("roll", 0, 180) + TURNED
    keys = (
        f'probe.dipole = "15 mm"\ngain = true\nangle_step = "18 deg"\ncontinuous = true\n{STEERED}'
    )
    result, truth = outcome(text("spherical", axes, keys, '["45 mm", "45 mm"]'))
    for key in ("directivity_dbi", "gain_dbi", "realized_gain_dbi"):
        assert result[key] == pytest.approx(truth[key], abs=0.03)
    assert result["peak_phi_deg"] == pytest.approx(30, abs=1)


def test_a_cylinder_is_reported_with_its_axis_as_z():
    axes = AZIMUTH + SLIDE.format("source_y") + TURNED
    keys = (
        f'probe = "WR-90"\ntravel = "0.21 m"\nangle_step = "20 deg"\ncontinuous = true\n{STEERED}'
    )
    result, truth = outcome(text("cylindrical", axes, keys, length="0.07 m"))
    assert result["directivity_dbi"] == pytest.approx(truth["directivity_dbi"], abs=0.1)
    # Steered 6° up and 10.4° to the side, less the pull of the elements' own pattern.
    assert (result["peak_theta_deg"], result["peak_phi_deg"]) == pytest.approx((84.4, 9.8), abs=0.5)


def test_the_plan_sets_the_steps():
    axes = SLIDE.format("source_x") + SLIDE.format("source_y") + TURNED
    x = np.unique([at["source_x"] for at in places(text("planar", axes))])
    assert 0.014 < np.diff(x).max() <= 0.01499
    assert np.ptp(x) == pytest.approx(0.054 + 2 * 0.09 * np.tan(np.pi / 3))
    ball = text(
        "spherical", AZIMUTH + ROTARY.format("roll", 0, 360) + TURNED, 'antenna_radius = "0.05 m"'
    )
    # kr is 10.5, so there are 21 modes, which 7.5° is the first round step to resolve.
    assert np.diff(np.unique([at["roll"] for at in places(ball)])) == pytest.approx(np.radians(7.5))


def test_a_probe_that_is_turned_by_hand_is_turned_once():
    axes = SLIDE.format("x") + SLIDE.format("y") + TURNED + 'instrument = "hand"'
    assert (
        np.count_nonzero(np.diff([at["polarization"] for at in places(text("planar", axes))])) == 1
    )


def test_the_second_scan_is_a_quarter_wave_further_off():
    axes = SLIDE.format("x") + SLIDE.format("y") + SLIDE.format("z") + TURNED
    second = places(text("planar", axes, "second_scan = true"), "second scan")
    assert [at["z"] for at in second] == pytest.approx([-0.0074948] * len(second), abs=1e-6)


@pytest.mark.parametrize(
    ("kind", "axes", "keys", "words"),
    [
        ("planar", SLIDE.format("x") + TURNED, "", "[axes.source_y] or [axes.y]"),
        ("planar", SLIDE.format("x") + SLIDE.format("y"), "", "[axes.polarization]"),
        ("planar", SLIDE.format("x") + SLIDE.format("y") + TURNED, "gain = true", "[standard]"),
        ("planar", SLIDE.format("x") + SLIDE.format("y") + TURNED, 'probe = "WR-28"', "cut off"),
        ("planar", SLIDE.format("x") + SLIDE.format("y") + TURNED, 'step = "0.01 mm"', "fewer"),
        ("spherical", AZIMUTH + ROTARY.format("roll", 0, 90) + TURNED, "", "whole turn of roll"),
    ],
)
def test_a_bench_that_cannot_make_the_scan_is_refused_before_it_moves(kind, axes, keys, words):
    with pytest.raises(InputError) as refusal:
        places(text(kind, axes, keys))
    assert words in str(refusal.value)
