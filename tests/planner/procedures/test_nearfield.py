"""Scans of the virtual range recover its hidden truth."""

from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pytest

from boresight.control.clock import VirtualClock
from boresight.control.rehearsal import virtual_range
from boresight.control.simulator.world import Look
from boresight.core.errors import InputError
from boresight.core.tables import format_table
from boresight.planner.measurement import measurements
from boresight.planner.readings import Reading
from boresight.planner.steps import Acquire, Ask, Configure, Move
from support.campaigns import campaign, rehearse
from support.nearfield import ENDFIRE

NOW = datetime(2027, 1, 1, tzinfo=UTC)
ROTARY = '\n[axes.{}]\nlimits = ["{} deg", "{} deg"]\nspeed = "60 deg/s"\n'
SLIDE = '\n[axes.{}]\nlimits = ["-0.5 m", "0.5 m"]\n'
TURNED = ROTARY.format("polarization", 0, 90)
AZIMUTH = ROTARY.format("azimuth", -180, 180)


def text(kind, axes, keys="", aperture='["54 mm", "54 mm"]', length="0.09 m", dish=""):
    return f"""
[antenna]
aperture = {aperture}
edge_taper = "-10 dB"
frequency = "10 GHz"
{dish}
[range]
length = "{length}"
{axes}
[[measure]]
method = "{kind}-near-field"
{keys}
"""


def outcome(toml):
    """The result and a look-up of the truth, without the wire, which takes most of the time."""
    (entry,) = measurements(campaign(toml))
    world, at, readings = virtual_range(entry.campaign, VirtualClock()), {}, []
    for step in entry.procedure.steps(entry.campaign):
        if isinstance(step, Ask):
            world.arrange(step.setup)
        elif isinstance(step, Move):
            at = at | step.target
            for name, position in at.items():
                world.axes[name].place(position)
        elif isinstance(step, Configure):
            sweep = step.settings
            frequency = np.linspace(sweep.start, sweep.stop, sweep.points)
        else:
            values = np.array([world.network(name, frequency) for name in sweep.parameters])
            readings.append(
                Reading(step.label, NOW, values, at, at, {}, frequency, sweep.parameters)
            )
    look = Look(10e9, at, None, method=entry.procedure.method)
    return entry.procedure.reduction(entry.campaign, readings).reduce(), lambda key: world.truths[
        key
    ](look)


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
        truth("directivity_dbi"), abs=directivity.budget.expanded
    )


def test_half_a_turn_of_roll_gives_the_sphere_and_the_gain():
    axes = '[standard]\ngain = "12 ± 0.1 dBi"' + AZIMUTH + ROTARY.format("roll", 0, 180) + TURNED
    keys = f'probe.dipole = "15 mm"\ngain = true\nangle_step = "18 deg"\n{STEERED}'
    result, truth = outcome(text("spherical", axes, keys, '["45 mm", "45 mm"]'))
    for key in ("directivity_dbi", "gain_dbi", "realized_gain_dbi"):
        assert result[key] == pytest.approx(truth(key), abs=0.03)
    assert result["peak_phi_deg"] == pytest.approx(30, abs=1)


def test_a_cylinder_is_reported_with_its_axis_as_z():
    axes = AZIMUTH + SLIDE.format("source_y") + TURNED
    keys = f'probe = "WR-90"\ntravel = "0.21 m"\nangle_step = "20 deg"\n{STEERED}'
    result, truth = outcome(text("cylindrical", axes, keys, length="0.07 m"))
    assert result["directivity_dbi"] == pytest.approx(truth("directivity_dbi"), abs=0.1)
    # Steered 6° up and 10.4° to the side, less the pull of the elements' own pattern.
    assert (result["peak_theta_deg"], result["peak_phi_deg"]) == pytest.approx((84.4, 9.8), abs=0.5)


def test_a_rehearsal_through_the_drivers_recovers_the_directivity():
    axes = AZIMUTH + ROTARY.format("roll", -180, 180) + TURNED
    run = rehearse(text("spherical", axes, 'angle_step = "30 deg"\npower = "10 dBm"', '"15 mm"'))
    ((name, result),) = run.results.items()
    assert result["directivity_dbi"] == pytest.approx(run.truth(name)["directivity_dbi"], abs=0.03)


def test_a_probe_that_is_named_by_its_pattern_is_built_and_corrected():
    pattern = ENDFIRE.pattern(10, phi_deg=[0, 90, 180, 270])
    theta, phi = np.degrees(np.meshgrid(pattern.theta, pattern.phi, indexing="ij"))
    columns = {"theta_deg": theta.ravel(), "phi_deg": phi.ravel()}
    for name, field in (("e_theta", pattern.e_theta), ("e_phi", pattern.e_phi)):
        columns |= {f"{name}_re": field.real.ravel(), f"{name}_im": field.imag.ravel()}
    Path("probe.csv").write_text(format_table(columns), encoding="utf-8")
    axes = AZIMUTH + ROTARY.format("roll", -180, 180) + TURNED
    keys = f'probe = "probe.csv"\nangle_step = "15 deg"\n{STEERED}'
    result, truth = outcome(text("spherical", axes, keys, length="0.06 m"))
    assert result["directivity_dbi"] == pytest.approx(truth("directivity_dbi"), abs=0.02)


def test_a_dent_shows_through_a_sagging_scanner_and_a_double_bounce():
    sag = [
        f"{x},{y},{0.002 * (x / 0.24) ** 2}" for x in np.linspace(-0.3, 0.3, 13) for y in (-1, 0, 1)
    ]
    Path("survey.csv").write_text("\n".join(["x_m,y_m,z_m", *sag]), encoding="utf-8")
    axes = "".join(SLIDE.format(f"source_{name}") for name in "xyz") + TURNED
    keys = """travel = "0.36 m"
second_scan = true
flatness = "survey.csv"
back_projection.focal_length = "0.1 m"
[simulation]
scanner = { sag = "2 mm", bounce = "-30 dB" }
dent = { depth = "1 mm", at = ["45 mm", "-30 mm"], width = "45 mm" }"""
    result, _ = outcome(text("planar", axes, keys, '"0.24 m"', "0.06 m", 'focal_length = "0.1 m"'))
    assert (result["worst_x_m"], result["worst_y_m"]) == pytest.approx((0.045, -0.03), abs=0.008)
    assert result["worst_surface_error_m"] == pytest.approx(-0.001, rel=0.2)
    assert result["multiple_reflections_db"] == pytest.approx(-30, abs=1)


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
        ("cylindrical", AZIMUTH + SLIDE.format("y") + TURNED, 'antenna_radius = "1 m"', "inside"),
        ("spherical", AZIMUTH + ROTARY.format("roll", 0, 90) + TURNED, "", "whole turn of roll"),
    ],
)
def test_a_bench_that_cannot_make_the_scan_is_refused_before_it_moves(kind, axes, keys, words):
    with pytest.raises(InputError) as refusal:
        places(text(kind, axes, keys))
    assert words in str(refusal.value)
