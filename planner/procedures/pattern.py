"""A cut: one axis turns in steps, and every frequency is swept at each stop."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from pydantic import Field

from boresight.core import fields
from boresight.core.display import show_angle
from boresight.core.document import KeyProblem
from boresight.core.numeric import SPEED_OF_LIGHT, field_db
from boresight.measurements.cut import Cut
from boresight.measurements.pattern import PatternCuts
from boresight.planner.campaign import Campaign
from boresight.planner.procedures.base import (
    SweptProcedure,
    boresight_position,
    mount_antenna,
    positions,
)
from boresight.planner.readings import Reading, labelled
from boresight.planner.steps import Acquire, Move, Step

_ROUND_STEPS_DEG = (5, 2, 1, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01)


class PatternProcedure(SweptProcedure):
    axis: str = "azimuth"
    start: fields.Angle | None = None
    stop: fields.Angle | None = None
    """Both default to a full turn, or to as much of one as the axis's limits allow."""
    step: fields.AngleStep | None = None
    """Defaults to a round step of at most λ/5D."""
    at: dict[str, fields.Angle] = Field(default_factory=dict)
    """Where the other axes stand. Those not named go to zero."""

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        yield mount_antenna(campaign)
        yield self.configure(campaign, "S21")
        rest = boresight_position(campaign) | self.at
        for angle in self._angles(campaign):
            yield Move(rest | {self.axis: angle})
            yield Acquire("analyzer", "cut")

    def _angles(self, campaign: Campaign) -> list[float]:
        axis = campaign.axes.get(self.axis)
        low, high = axis.limits if axis else (-math.pi, math.pi)
        start = max(low, min(-math.pi, high - 2 * math.pi)) if self.start is None else self.start
        stop = min(high, start + 2 * math.pi) if self.stop is None else self.stop
        fine = [s for s in map(math.radians, _ROUND_STEPS_DEG) if s <= self._lobe(campaign) / 5]
        angles = positions(start, stop, self.step or max(fine, default=math.radians(0.01)))
        if len(angles) < 3:
            raise KeyProblem("step", "a cut needs at least three angles. Use a smaller step.")
        return angles

    def _lobe(self, campaign: Campaign) -> float:
        """λ/D at the highest frequency: about the width of the beam and of each sidelobe."""
        return SPEED_OF_LIGHT / self.span(campaign)[1] / max(campaign.antenna.aperture)

    def warnings(self, campaign: Campaign) -> Iterator[str]:
        if self.step and self.step > self._lobe(campaign) / 2:
            yield (
                f"A step of {show_angle(self.step)} can miss lobes that are "
                f"{show_angle(self._lobe(campaign))} wide. "
                f"Use {show_angle(self._lobe(campaign) / 5)} or less."
            )

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> PatternCuts:
        stops = labelled(readings, "cut")
        angle = np.array([reading.position[self.axis] for reading in stops])
        levels = field_db([reading.parameter("S21") for reading in stops])
        frequency = stops[0].frequency
        return PatternCuts(
            cuts=tuple(
                Cut.from_samples(angle, levels[:, i], float(f)) for i, f in enumerate(frequency)
            ),
            frequency=self.headline(campaign, frequency),
            accuracy=campaign.accuracy,
        )
