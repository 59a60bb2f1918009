"""A cut: one axis turns in steps, and every frequency is swept at each stop."""

from collections.abc import Iterator, Sequence
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

from boresight.core import fields
from boresight.core.numeric import field_db
from boresight.measurements.cut import Cut
from boresight.measurements.pattern import PatternCuts
from boresight.measurements.pattern.mask import MaskSegment
from boresight.planner.campaign import Campaign
from boresight.planner.procedures.base import boresight_position, mount_antenna
from boresight.planner.procedures.farfield.link import QUARTER_TURN, SteppedLink, travel
from boresight.planner.readings import Reading, labelled
from boresight.planner.steps import Acquire, Move, Step


class PatternProcedure(SteppedLink):
    """For a conical cut, turn `roll` with the azimuth held by `at`."""

    axis: str = "azimuth"
    start: fields.Angle | None = None
    stop: fields.Angle | None = None
    """Both default to a full turn, or to as much of one as the axis's limits allow."""
    at: dict[str, fields.Angle] = Field(default_factory=dict)
    """Where the other axes stand. Those not named go to zero."""
    cross_polar: bool = False
    """Repeat the cut with the `polarization` axis turned by 90°."""
    mask: Annotated[tuple[MaskSegment, ...], fields.ONE_OR_MORE] = ()

    needs_phase: ClassVar[bool] = False

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        yield mount_antenna(campaign)
        yield self.configure(campaign, self.transmission)
        rest = boresight_position(campaign) | self.at
        passes = {"cut": rest}
        if self.cross_polar:
            passes["cross"] = rest | {"polarization": rest.get("polarization", 0) + QUARTER_TURN}
        angles = self.angles(campaign, *travel(campaign, self.axis, self.start, self.stop))
        for label, others in passes.items():
            for angle in angles:
                yield Move(others | {self.axis: angle})
                yield Acquire("analyzer", label)

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> PatternCuts:
        stops, crossed = labelled(readings, "cut"), labelled(readings, "cross")
        frequency = stops[0].frequency
        levels = field_db(self.traces(stops + crossed))

        def cuts(part: Sequence[Reading], level: np.ndarray) -> tuple[Cut, ...]:
            angle = np.array([reading.position[self.axis] for reading in part])
            return tuple(
                Cut.from_samples(angle, level[:, i], float(f)) for i, f in enumerate(frequency)
            )

        return PatternCuts(
            cuts=cuts(stops, levels[: len(stops)]),
            cross=cuts(crossed, levels[len(stops) :]) if crossed else None,
            mask=self.mask,
            **self.common(campaign, frequency),
        )
