import math

import numpy as np
import pytest

import boresight
from boresight import InputError
from boresight.core.numeric import field_db
from boresight.planner.steps import Acquire, Move
from support.bench import AZIMUTH, QUIET, SMALL, cut, standing
from support.campaigns import campaign, rehearse
from support.procedures import MEASURE, script

SWEEP = 'band = ["9 GHz", "11 GHz"]\npoints = 3\nif_bandwidth = "30 Hz"\n'
MOVING = SWEEP + "continuous = true\n"


def lobes(angle):
    """A uniform line source, eight wavelengths long, whose centre is off the axis."""
    return np.sinc(8 * np.sin(angle)) * np.exp(3j * np.sin(angle))


def levels(text):
    with standing(SMALL + QUIET + text) as bench:
        world = bench.world
        world.network = lambda name, f: np.full(f.shape, lobes(world.position()["azimuth"]))
        run = bench.run()
    readings = run.corrected("pattern")
    true = field_db(lobes(np.array([reading.position["azimuth"] for reading in readings])))
    error = field_db([reading.parameter("S21") for reading in readings]) - true[:, None]
    return run, readings, np.abs(error[true > -30]).max()


def test_each_frequency_gets_the_angle_at_which_it_was_taken():
    run, readings, error = levels(AZIMUTH + cut(-30, 30, 1, MOVING))
    assert [math.degrees(r.position["azimuth"]) for r in readings] == pytest.approx(range(-30, 31))
    assert error < 0.1
    smear = np.degrees(np.ptp(run.readings("pattern")[20].passage.where()))
    assert smear == pytest.approx(6 * 0.12 * 2 / 3, rel=0.1)  # which would cost several dB
    assert not run.results["pattern"].warnings


def test_a_scan_is_cut_where_the_cable_unwinds_and_runs_from_the_side_of_approach():
    axis = '[axes.azimuth]\nlimits = ["0 deg", "360 deg"]\nwrap = true\nbacklash = "1 deg"\n'
    run, readings, error = levels(axis + 'approach = "above"\n' + cut(-20, 20, 1, MOVING))
    scans = {r.step: r.passage.scan for r in run.readings("pattern") if r.passage}
    assert len(scans) == 2 and all(scan.stop < scan.start for scan in scans.values())
    assert len(readings) == 41 and error < 0.1


def test_a_continuous_cut_is_three_times_faster_than_a_stepped_one():
    def duration(more):
        return boresight.schedule(campaign(SMALL + AZIMUTH + cut(-180, 180, 1, more))).duration

    # Both first take 30 s to reach the start.
    assert duration("") - 30 > 3 * (duration("continuous = true") - 30)


def test_a_slide_is_slowed_for_a_long_sweep(monkeypatch):
    def line(procedure, campaign):
        yield procedure.configure(campaign, "S21")
        for z in np.linspace(0, 0.03, 11):
            yield Move({"z": z})
            yield Acquire("analyzer", "line")

    handed = script(monkeypatch, line)
    rehearse(SMALL + QUIET + '[axes.z]\nlimits = ["0 m", "1 m"]\n' + MEASURE + MOVING)
    z = np.array([reading.position["z"] for reading in handed["readings"]])
    phase = np.unwrap(
        np.angle([reading.parameter("S21") for reading in handed["readings"]]), axis=0
    )
    wavenumber = 2 * np.pi * np.array([9e9, 10e9, 11e9]) / 299_792_458
    assert phase - phase[0] == pytest.approx(np.outer(z, wavenumber), abs=0.01)


def test_an_axis_that_outruns_its_stated_speed_is_reported():
    with standing(SMALL + QUIET + AZIMUTH + cut(-30, 30, 1, MOVING)) as bench:
        bench.world.axes["azimuth"].speed *= 3
        assert "steps apart" in " ".join(bench.run().results["pattern"].warnings)


def test_sweeps_too_long_for_a_positioner_of_one_speed_are_refused_before_the_run():
    rotator = '[instruments.positioner]\ndriver = "rotctld"\n'
    with pytest.raises(InputError, match=r"measure\[1\].continuous: .*rotctld cannot be slowed"):
        rehearse(SMALL + AZIMUTH + rotator + cut(step=0.1, more=MOVING))
