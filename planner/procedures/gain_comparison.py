"""The standard antenna and then the test antenna, in the same place on the same link."""

from collections.abc import Iterator, Sequence
from typing import Annotated

from pydantic import Field

from boresight.core import fields
from boresight.core.document import KeyProblem
from boresight.core.uncertainty import Uncertain
from boresight.measurements.calibration import gain_at
from boresight.measurements.gain import GainComparison
from boresight.planner.antenna import Standard
from boresight.planner.campaign import Campaign
from boresight.planner.procedures.base import (
    SweptProcedure,
    boresight_position,
    mount_antenna,
    uncorrected,
)
from boresight.planner.readings import Reading, mean_network
from boresight.planner.steps import Acquire, Ask, Move, Step


class GainComparisonProcedure(SweptProcedure):
    repeats: Annotated[int, Field(ge=1, le=1000)] = 4
    """Sweeps of each antenna, whose scatter gives the noise."""
    at: dict[str, fields.Angle] = Field(default_factory=dict)
    """Where the test antenna's beam points at the source, if not at zero."""

    def span(self, campaign: Campaign) -> tuple[float, float]:
        """One typed gain of the standard holds at one frequency only."""
        if not isinstance(_standard(campaign).gain, Uncertain):
            return super().span(campaign)
        if self.band and self.band[0] != self.band[1]:
            raise KeyProblem(
                "band",
                "standard.gain is one value, which holds at one frequency. "
                "Name a table of frequency_hz and gain_dbi there, or remove band.",
            )
        frequency = self.frequency or campaign.antenna.centre
        return frequency, frequency

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        standard = _standard(campaign)
        gain_at(standard.gain, self.frequencies(campaign))  # refuses now what it would refuse later
        mount_standard = Ask(
            f"Mount {standard.name} facing the source, with its aperture and polarization where "
            "the test antenna's are, and connect it to analyzer port 2.",
            {"antenna": "standard", "receiver": "analyzer"},
        )
        yield self.configure(campaign, "S21", "S22")
        for label, mount, offset in (
            ("standard", mount_standard, {}),
            ("antenna", mount_antenna(campaign), self.at),
        ):
            yield Move(boresight_position(campaign) | offset)
            yield mount
            for _ in range(self.repeats):
                yield Acquire("analyzer", label)

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> GainComparison:
        return GainComparison(
            standard=mean_network(readings, "standard"),
            antenna=mean_network(readings, "antenna"),
            standard_gain=_standard(campaign).gain,
            accuracy=campaign.accuracy,
        )

    def doubts(self, readings: Sequence[Reading]) -> Iterator[str]:
        return uncorrected(readings)


def _standard(campaign: Campaign) -> Standard:
    if campaign.standard is None:
        raise campaign.error(
            "standard",
            'gain by comparison needs it. Add [standard] with gain = "16.5 ± 0.1 dBi", '
            "or with the name of its calibration table.",
        )
    return campaign.standard
