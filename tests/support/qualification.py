"""Probe data of known content, and quick rehearsals of the procedures that qualify a range."""

from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from boresight.control.clock import VirtualClock
from boresight.control.rehearsal import virtual_range
from boresight.planner.readings import Reading
from boresight.planner.scheduling import schedule
from boresight.planner.steps import Acquire, Ask, Configure, Move
from support.campaigns import campaign

LIGHT = 299_792_458.0

AXES = """
[axes]
azimuth.limits = ["-180 deg", "180 deg"]
roll.limits = ["-180 deg", "180 deg"]
polarization.limits = ["0 deg", "90 deg"]
x.limits = ["-1 m", "1 m"]
y.limits = ["-1 m", "1 m"]
z.limits = ["-1.5 m", "1.5 m"]
"""

CHAMBER = (
    """
[antenna]
aperture = "0.1 m"
band = ["4 GHz", "6 GHz"]

[range]
length = "5 m"
room = ["8 m", "4.4 m", "4 m"]
antenna_height = "2 m"
absorber = "0.3 m"
source_diameter = "0.08 m"
quiet_zone = "0.4 m"
"""
    + AXES
)


def table(name, **columns):
    """Write a CSV file of columns, which are broadcast against each other."""
    cells = [np.ravel(column) for column in np.broadcast_arrays(*columns.values())]
    rows = (",".join(map(str, row)) for row in zip(*cells, strict=True))
    Path(name).write_text("\n".join([",".join(columns), *rows]) + "\n", encoding="utf-8")


def decibels(field):
    return 20 * np.log10(np.abs(field))


def polar(field):
    return {"level_db": decibels(field), "phase_deg": np.degrees(np.angle(field))}


def never_passes(result, *words):
    """The result fails, and a warning has all of these words."""
    assert result.passed is False
    assert any(all(word in warning for word in words) for warning in result.warnings), (
        result.warnings
    )


def probe(text, noise=1e-7):
    """The first measurement's result, taken from the virtual range's fields without the wire."""
    planned = schedule(campaign(text))
    world, measurement = virtual_range(planned.campaign, VirtualClock()), planned.measurements[0]
    readings, at = [], {}
    for step in measurement.procedure.steps(planned.campaign):
        match step:
            case Configure(settings=sweep):
                frequency = np.linspace(sweep.start, sweep.stop, sweep.points)
            case Ask():
                world.arrange(step.setup)
            case Move():
                at = at | dict(step.target)
                world.arrange({f"axis.{axis}": to for axis, to in step.target.items()})
            case Acquire():
                hiss = noise * world.gaussian(frequency.size, 2) @ [1, 1j]
                values = (world.network("S21", frequency) + hiss)[None]
                now = datetime(2027, 3, 8, tzinfo=UTC)
                readings.append(
                    Reading(step.label, now, values, at, at, step.tags, frequency, ("S21",))
                )
    return measurement.reduce(readings)
