"""A swept reflection at the antenna's connector."""

from collections.abc import Iterator, Sequence
from typing import Annotated

from pydantic import Field

from boresight.core import fields
from boresight.measurements.impedance import Impedance
from boresight.planner.campaign import Campaign
from boresight.planner.procedures.base import SweptProcedure, mount_antenna, uncorrected
from boresight.planner.readings import Reading, mean_network
from boresight.planner.steps import Acquire, Step


class ImpedanceProcedure(SweptProcedure):
    points: Annotated[int, Field(ge=1, le=100_001)] = 201
    repeats: Annotated[int, Field(ge=1, le=1000)] = 4
    """Sweeps whose scatter gives the noise."""
    return_loss: Annotated[fields.Level, fields.POSITIVE] = 10.0
    max_vswr: fields.Vswr | None = None

    def span(self, campaign: Campaign) -> tuple[float, float]:
        """Unless told, sweep 15 % beyond the antenna's band, so that its edges show."""
        if self.band or self.frequency:
            return super().span(campaign)
        low, high = campaign.antenna.edges
        return 0.85 * low, 1.15 * high

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        yield mount_antenna(campaign)
        yield self.configure(campaign, "S22")
        for _ in range(self.repeats):
            yield Acquire("analyzer", "reflection")

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> Impedance:
        sweep = mean_network(readings, "reflection")
        low, high = campaign.antenna.edges
        covered = sweep.frequency[0] <= low and high <= sweep.frequency[-1]
        return Impedance(
            sweep=sweep,
            frequency=self.headline(campaign, sweep.frequency),
            return_loss=self.return_loss,
            max_vswr=self.max_vswr,
            band=(low, high) if covered else None,
            accuracy=campaign.accuracy,
        )

    def doubts(self, readings: Sequence[Reading]) -> Iterator[str]:
        return uncorrected(readings)
