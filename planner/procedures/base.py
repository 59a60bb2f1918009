"""What all procedures share."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from boresight.core import fields
from boresight.core.display import show
from boresight.core.document import KeyProblem, Section
from boresight.core.numeric import FloatArray
from boresight.core.result import Result
from boresight.measurements.reduction import Reduction
from boresight.planner.campaign import Campaign
from boresight.planner.equipment import Positions
from boresight.planner.readings import Reading
from boresight.planner.steps import MOST_STEPS, Ask, Configure, Move, Step, SweepSettings


class Procedure(Section):
    """One `[[measure]]` entry. Its fields are the entry's keys."""

    method: str
    name: str = ""

    reorder: ClassVar[bool] = False
    """Whether the scheduler may visit the positions in another order, to shorten travel."""
    own_rules: ClassVar[bool] = False
    """Whether it tests a site or a material by rules of its own, and not as an antenna range."""

    @abstractmethod
    def steps(self, campaign: Campaign) -> Iterator[Step]:
        """What to do, in order."""

    def steps_from(self, campaign: Campaign, begins: float) -> Iterator[Step]:
        """The same, for a procedure that must know when it is due, in seconds since 1970."""
        return self.steps(campaign)

    @abstractmethod
    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> Reduction:
        """The method's inputs, from the readings that those steps took."""

    def assess(self, campaign: Campaign) -> Result:
        """What this entry adds to the plan: whether it is feasible, and how good it will be."""
        return Result("")

    def warnings(self, campaign: Campaign) -> Iterator[str]:
        """Doubts that are known before anything is measured."""
        yield from ()

    def doubts(self, readings: Sequence[Reading]) -> Iterator[str]:
        """Doubts about how the readings were taken, which the reduction cannot see."""
        yield from ()


class SweptProcedure(Procedure):
    """A procedure that reads a network analyzer: source on port 1, test antenna on port 2."""

    band: tuple[fields.Frequency, fields.Frequency] | None = None
    frequency: fields.Frequency | None = None
    """Alone, the one frequency to measure at. With `band`, where headline figures are quoted."""
    points: Annotated[int, Field(ge=1, le=100_001)] = 11
    if_bandwidth: fields.Frequency = 1000.0
    power: fields.Power = -10.0
    averages: Annotated[int, Field(ge=1, le=999)] = 1
    continuous: bool = False
    """Sweep while the axis moves, and give each frequency the position that it was taken at."""
    reference_every: Annotated[fields.Duration, fields.POSITIVE] | None = None
    """Return to a reference position this often, and take the drift seen there out."""
    reference_at: Positions = Field(default_factory=dict)
    """That position. Rotary axes default to zero, and linear ones to the middle of the scan."""

    reorder: ClassVar[bool] = True
    needs_phase: ClassVar[bool] = True

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.band and self.band[0] > self.band[1]:
            raise KeyProblem("band", "put the lower frequency first.")
        if self.band and self.frequency and not self.band[0] <= self.frequency <= self.band[1]:
            raise KeyProblem("frequency", "this lies outside band. Correct one of them.")
        if self.continuous and self.averages > 1:
            raise KeyProblem(
                "averages", "a moving axis would smear them. Lower if_bandwidth instead."
            )
        if self.reference_at and not self.reference_every:
            raise KeyProblem("reference_every", 'reference_at needs it. Add one like "10 min".')
        return self

    def reference_position(self, campaign: Campaign) -> dict[str, float]:
        """Where the drift is watched, on each axis that this entry moves."""
        campaign.check_position(self.reference_at, "reference_at")
        reach: dict[str, tuple[float, float]] = {}
        for step in self.steps(campaign):
            for name, at in step.target.items() if isinstance(step, Move) else ():
                low, high = reach.get(name, (at, at))
                reach[name] = (min(low, at), max(high, at))
        if unmoved := self.reference_at.keys() - reach.keys():
            raise KeyProblem("reference_at", f"this entry never moves {min(unmoved)}. Remove it.")
        usual = {
            name: sum(reach[name]) / 2 if axis.linear else axis.rest
            for name, axis in campaign.axes.items()
            if name in reach
        }
        return usual | {name: float(at) for name, at in self.reference_at.items()}

    def span(self, campaign: Campaign) -> tuple[float, float]:
        """This entry's band or frequency, or else the antenna's."""
        if self.band is None and self.frequency is not None:
            return self.frequency, self.frequency
        return self.band or campaign.antenna.edges

    def frequencies(self, campaign: Campaign) -> FloatArray:
        low, high = self.span(campaign)
        if low == high or self.points == 1:
            return np.array([self.frequency or (low + high) / 2])
        return np.linspace(low, high, self.points)

    def configure(self, campaign: Campaign, *parameters: str) -> Configure:
        frequency = self.frequencies(campaign)
        start, stop = float(frequency[0]), float(frequency[-1])
        settings = SweepSettings(
            start,
            stop,
            frequency.size,
            parameters,
            self.if_bandwidth,
            self.power,
            self.averages,
            self.needs_phase,
        )
        return Configure("analyzer", settings)

    def headline(self, campaign: Campaign, measured: FloatArray) -> float:
        """The frequency at which to quote figures."""
        wanted = self.frequency or (campaign.antenna_table and campaign.antenna.centre) or 0.0
        inside = measured[0] <= wanted <= measured[-1]
        return float(wanted if inside else (measured[0] + measured[-1]) / 2)


def mount_antenna(campaign: Campaign) -> Ask:
    return Ask(
        f"Mount {campaign.antenna.name} facing the source, and connect it to analyzer port 2.",
        {"antenna": "test", "receiver": "analyzer"},
    )


def boresight_position(campaign: Campaign) -> dict[str, float]:
    """Zero on every rotary axis, where the antenna faces the source."""
    return {name: 0.0 for name, axis in campaign.axes.items() if not axis.linear}


def uncorrected(readings: Sequence[Reading]) -> Iterator[str]:
    """A warning if a reflection was read without the analyzer's error correction."""
    if any(reading.settings.get("correction") == "off" for reading in readings):
        yield (
            "The analyzer's error correction was off, so reflections include the cable. "
            "Calibrate at the antenna's connector and measure again."
        )


def positions(start: float, stop: float, step: float) -> list[float]:
    """From `start` to `stop`, both included, in equal steps no longer than `step`."""
    count = float(np.ceil(abs(stop - start) / step - 1e-9)) + 1
    check_size(count, "step")
    spaced: list[float] = np.linspace(start, stop, int(count)).tolist()
    return spaced


def check_size(stops: float, key: str) -> None:
    """Refuse at once, blaming `key`, more stops than a schedule holds. Each takes two steps."""
    if 2 * stops > MOST_STEPS:
        raise KeyProblem(
            key,
            f"this makes {show(2 * stops / 1e6)} million steps, and a schedule holds at most "
            f"{MOST_STEPS:,}. Measure at fewer positions.",
        )
