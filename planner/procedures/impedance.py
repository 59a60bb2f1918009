"""A swept reflection at the antenna's connector."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any

from pydantic import Field

from boresight.core import fields
from boresight.measurements.formats import NetworkFile
from boresight.measurements.impedance import Impedance
from boresight.measurements.impedance.correction import Calibration, Extension
from boresight.measurements.limits import Limit
from boresight.planner.campaign import Campaign
from boresight.planner.procedures.base import SweptProcedure, mount_antenna, uncorrected
from boresight.planner.readings import Reading, mean_network
from boresight.planner.steps import Acquire, Ask, Step

_STANDARDS = {"open": "an open circuit", "short": "a short circuit", "load": "a matched load"}


class Reflecting(SweptProcedure):
    points: Annotated[int, Field(ge=1, le=100_001)] = 201
    repeats: Annotated[int, Field(ge=1, le=1000)] = 4
    """Sweeps whose scatter gives the noise."""
    calibrate: bool = False
    """Measure an open, a short and a load first, and correct by them as ideal standards."""
    cable: NetworkFile | None = None
    """A two-port sweep of what lies between the analyzer, on its port 1, and the antenna."""
    extension: Extension = 0.0
    """The one-way delay of a matched line in front of the antenna."""
    extension_loss: fields.Loss = 0.0
    limits: dict[str, Limit] = Field(default_factory=dict)

    def span(self, campaign: Campaign) -> tuple[float, float]:
        """Unless told, sweep 15 % beyond the antenna's band, so that its edges show."""
        if self.band or self.frequency:
            return super().span(campaign)
        low, high = campaign.antenna.edges
        return 0.85 * low, 1.15 * high

    def reflect(self, campaign: Campaign) -> Iterator[Step]:
        yield self.configure(campaign, "S22")
        for label, words in _STANDARDS.items() if self.calibrate else ():
            yield Ask(f"Put {words} on the end of port 2's cable.", {"receiver": label})
            yield from self.read(label)
        yield mount_antenna(campaign)
        yield from self.read("reflection")

    def read(self, label: str) -> Iterator[Step]:
        return iter(self.repeats * [Acquire("analyzer", label)])

    def corrections(self, campaign: Campaign, readings: Sequence[Reading]) -> dict[str, Any]:
        keys = {
            key: getattr(self, key) for key in ("cable", "extension", "extension_loss", "limits")
        }
        if self.calibrate:
            keys["calibration"] = Calibration(**{n: mean_network(readings, n) for n in _STANDARDS})
        return keys | {"accuracy": campaign.accuracy}

    def doubts(self, readings: Sequence[Reading]) -> Iterator[str]:
        return uncorrected(() if self.calibrate else readings)


class ImpedanceProcedure(Reflecting):
    return_loss: Annotated[fields.Level, fields.POSITIVE] = 10.0
    max_vswr: fields.Vswr | None = None

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        return self.reflect(campaign)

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
            **self.corrections(campaign, readings),
        )
