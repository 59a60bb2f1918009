"""The standard antenna and then the test antenna, in the same place on the same link."""

from collections.abc import Iterator, Sequence
from typing import Any, ClassVar

from pydantic import Field

from boresight.core import fields
from boresight.core.uncertainty import Uncertain
from boresight.measurements.calibration import gain_at
from boresight.measurements.gain import GainComparison, PartialGains
from boresight.planner.campaign import Campaign
from boresight.planner.procedures.base import boresight_position, mount_antenna
from boresight.planner.procedures.farfield.link import (
    QUARTER_TURN,
    GainLink,
    mount_standard,
    standard_of,
)
from boresight.planner.readings import Reading
from boresight.planner.steps import Move, Step


class GainComparisonProcedure(GainLink):
    at: dict[str, fields.Angle] = Field(default_factory=dict)
    """Where the test antenna's beam points at the source, if not at zero."""
    polarization_loss: fields.MeasuredLoss | None = None
    """What the antenna loses against the source, beyond what the standard loses."""

    needs_phase: ClassVar[bool] = False

    def span(self, campaign: Campaign) -> tuple[float, float]:
        typed = isinstance(standard_of(campaign).gain, Uncertain)
        return self.one_frequency(campaign) if typed else super().span(campaign)

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        # This refuses now what the reduction would refuse later.
        gain_at(standard_of(campaign).gain, self.frequencies(campaign))
        yield self.configure(campaign, self.transmission, *self.reflections(2))
        for label, mount, offset in (
            ("standard", mount_standard, {}),
            ("antenna", mount_antenna, self.at),
        ):
            yield Move(boresight_position(campaign) | offset)
            yield mount(campaign)
            yield from self.read(label)

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> GainComparison:
        return GainComparison(**self.compared(campaign, readings))

    def compared(self, campaign: Campaign, readings: Sequence[Reading]) -> dict[str, Any]:
        return self.swept(campaign, readings, "standard", "antenna") | {
            "standard_gain": standard_of(campaign).gain,
            "polarization_loss": self.polarization_loss,
        }


class PartialGainsProcedure(GainComparisonProcedure):
    """It needs a `polarization` axis for the source, which may be turned by hand."""

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        yield from super().steps(campaign)
        yield Move({"polarization": self.at.get("polarization", 0.0) + QUARTER_TURN})
        yield from self.read("crossed")

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> PartialGains:
        crossed = self.sweep(readings, "crossed")
        return PartialGains(crossed=crossed, **self.compared(campaign, readings))
