"""The source turns about the line of sight, with the test antenna still or sweeping a cut."""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from boresight.core import fields
from boresight.core.document import KeyProblem
from boresight.core.numeric import field_db
from boresight.measurements.polarization import turning
from boresight.measurements.polarization.probe import Ellipse
from boresight.measurements.polarization.roll import Roll
from boresight.measurements.polarization.spinning import RotatingSource, SpunCut
from boresight.planner.campaign import Campaign
from boresight.planner.procedures.base import (
    boresight_position,
    check_size,
    mount_antenna,
    positions,
)
from boresight.planner.procedures.farfield.link import (
    THREE_PAIRS,
    Link,
    SteppedLink,
    mount_pair,
    travel,
)
from boresight.planner.readings import Reading, labelled
from boresight.planner.steps import Acquire, Ask, Move, Step

_SPINS = 6  # angles of the source in each half turn


class Rolled(Link):
    axis: Literal["polarization", "roll"] = "polarization"
    """Which turns about the line of sight: the source, or the test antenna."""
    step: Annotated[
        fields.AngleStep, fields.such_that(lambda a: a < 1.1, "use a step of 60 deg or less.")
    ] = math.radians(15)
    at: dict[str, fields.Angle] = Field(default_factory=dict)
    """Where the other axes stand. Those not named go to zero."""
    phase: bool = True
    """Set it false on a range that has no phase, or whose cable does not keep it."""

    needs_phase: ClassVar[bool] = False

    def with_phase(self) -> bool:
        return self.phase or super().with_phase()

    def turn(self, campaign: Campaign, label: str, ask: Ask) -> Iterator[Step]:
        yield ask
        yield self.configure(campaign, self.transmission)
        start, stop = travel(campaign, self.axis)
        if stop - start < math.pi / 2 - 1e-9:
            raise KeyProblem("axis", f"{self.axis} must turn by 90° or more. Widen its limits.")
        for angle in positions(start, stop, self.step):
            yield Move(boresight_position(campaign) | self.at | {self.axis: angle})
            yield Acquire("analyzer", label)

    def rolls(self, readings: Sequence[Reading], label: str) -> tuple[Roll, ...]:
        stops = labelled(readings, label)
        angle = np.array([r.position[self.axis] for r in stops])
        return tuple(
            Roll.of(angle, trace, self.phase, float(f))
            for trace, f in zip(self.traces(stops).T, stops[0].frequency, strict=True)
        )


class PolarizationProcedure(Rolled):
    source: Ellipse | None = None
    """The source's own polarization, to be corrected for."""
    sense: Literal["right", "left"] | None = None
    """If it is known and there is no phase."""

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        return self.turn(campaign, "sweep", mount_antenna(campaign))

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> turning.RollMethod:
        return turning.PolarizationPattern(
            sweep=self.rolls(readings, "sweep"),
            source=self.source,
            sense=self.sense,
            **self.common(campaign, readings[0].frequency),
        )


class DualCircularProcedure(Rolled):
    source: Ellipse | None = None
    """The source's own polarization, to be corrected for."""

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        for sense in ("left", "right"):
            ask = Ask(
                f"Mount {campaign.antenna.name} facing the source. Connect its {sense}-hand port "
                "to analyzer port 2, and put a matched load on the other.",
                {"antenna": f"{sense} port", "receiver": "analyzer"},
            )
            yield from self.turn(campaign, sense, ask)

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> turning.RollMethod:
        return turning.DualCircular(
            right_port=self.rolls(readings, "right"),
            left_port=self.rolls(readings, "left"),
            source=self.source,
            **self.common(campaign, readings[0].frequency),
        )


class ThreeAntennaPolarizationProcedure(Rolled):
    """Antenna a is the test antenna, b the range's source, and c any third one."""

    rough_tilt: fields.Angle = 0.0
    """The test antenna's, within 45°."""

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        if not self.phase:
            raise KeyProblem("phase", "this method needs it. Remove the key.")
        for label, pair in THREE_PAIRS.items():
            yield from self.turn(campaign, label, mount_pair(campaign, *pair))

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> turning.RollMethod:
        keys = self.common(campaign, readings[0].frequency)
        keys |= {label: self.rolls(readings, label) for label in THREE_PAIRS}
        return turning.ThreeAntennaPolarization(rough_tilt=self.rough_tilt, **keys)


class RotatingSourceProcedure(SteppedLink):
    """At one frequency. The `polarization` axis makes half a turn in each `step` of the cut."""

    axis: str = "azimuth"
    start: fields.Angle = -math.pi / 2
    stop: fields.Angle = math.pi / 2
    max_axial_ratio: fields.Loss = 3.0

    reorder: ClassVar[bool] = False
    needs_phase: ClassVar[bool] = False

    def span(self, campaign: Campaign) -> tuple[float, float]:
        return self.one_frequency(campaign, "this method works")

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        count = _SPINS * max(len(self.angles(campaign, self.start, self.stop)) - 1, 4)
        check_size(count, "step")
        first = travel(campaign, "polarization", extent=math.pi)[0]
        yield mount_antenna(campaign)
        yield self.configure(campaign, self.transmission)
        for index, angle in enumerate(np.linspace(self.start, self.stop, count + 1).tolist()):
            spin = first + index % _SPINS * math.pi / _SPINS  # it winds back, for the cable's sake
            yield Move(boresight_position(campaign) | {self.axis: angle, "polarization": spin})
            yield Acquire("analyzer", "cut")

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> RotatingSource:
        stops = sorted(labelled(readings, "cut"), key=lambda r: r.position[self.axis])
        angle, spin = (
            np.array([r.position[n] for r in stops]) for n in (self.axis, "polarization")
        )
        level, frequency = field_db(self.traces(stops)[:, 0]), float(stops[0].frequency[0])
        return RotatingSource(
            cut=SpunCut(angle, level, spin, frequency),
            max_axial_ratio=self.max_axial_ratio,
            **self.judged(campaign),
        )
