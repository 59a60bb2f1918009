"""What the procedures that read a link between two antennas share."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field

from boresight.core import fields
from boresight.core.display import show_angle
from boresight.core.document import KeyProblem
from boresight.core.numeric import SPEED_OF_LIGHT, ComplexArray, FloatArray
from boresight.core.uncertainty import few_readings
from boresight.measurements.gating import Gate
from boresight.measurements.limits import Limit
from boresight.measurements.network import Network
from boresight.measurements.sweeps import Match
from boresight.planner.antenna import Standard
from boresight.planner.campaign import Campaign
from boresight.planner.procedures.base import SweptProcedure, mount_antenna, positions, uncorrected
from boresight.planner.readings import Reading, labelled
from boresight.planner.steps import Acquire, Ask, Configure, Step, SweepSettings

QUARTER_TURN = math.pi / 2
_ROUND_STEPS_DEG = (15, 10, 5, 3, 2, 1, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01)

THREE_PAIRS = {"ac": ("third", "test"), "bc": ("source", "third"), "ab": ("source", "test")}
"""Which antennas stand on ports 1 and 2. The last pair leaves the range as it was."""


class Link(SweptProcedure):
    transmits: bool = False
    """Drive the test antenna and receive with the source. It stays on port 2."""
    gate: Gate | None = None
    """A time gate against echoes. It needs a band, and enough points."""
    limits: dict[str, Limit] = Field(default_factory=dict)
    """By a figure's key, like `limits.gain_dbi = { min = 15 }`."""

    @property
    def transmission(self) -> str:
        return "S12" if self.transmits else "S21"

    def configure(self, campaign: Campaign, *parameters: str) -> Configure:
        if self.gate:
            self.gate.check(self.frequencies(campaign))
        step = super().configure(campaign, *parameters)
        assert isinstance(step.settings, SweepSettings)
        return replace(step, settings=replace(step.settings, phase=self.with_phase()))

    def with_phase(self) -> bool:
        return self.needs_phase or self.gate is not None

    def one_frequency(
        self, campaign: Campaign, why: str = "one typed gain of a standard holds"
    ) -> tuple[float, float]:
        if self.band and self.band[0] != self.band[1]:
            cure = "Remove band" + (", or name a table of gains." if "gain" in why else ".")
            raise KeyProblem("band", f"{why} at one frequency only. {cure}")
        frequency = self.frequency or campaign.antenna.centre
        return frequency, frequency

    def warnings(self, campaign: Campaign) -> Iterator[str]:
        if self.gate:
            yield self.gate.warning()

    def traces(self, readings: Sequence[Reading]) -> ComplexArray:
        """The transmission as `[reading, frequency]`, through the gate if there is one."""
        traces = np.array([reading.parameter(self.transmission) for reading in readings])
        return self.gate.apply(readings[0].frequency, traces).traces if self.gate else traces

    def sweep(self, readings: Sequence[Reading], label: str) -> Network:
        """The mean of the sweeps with this label, each through the gate if there is one."""
        sweeps = [reading.network() for reading in labelled(readings, label)]
        mean = Network.mean([self.gate.network(s) for s in sweeps] if self.gate else sweeps)
        if mean.noise is None:
            return mean
        return replace(mean, noise=mean.noise * few_readings(2 * len(sweeps) - 2))

    def common(self, campaign: Campaign, measured: FloatArray) -> dict[str, Any]:
        """The keys that a reduction with a headline frequency takes."""
        return self.judged(campaign) | {"frequency": self.headline(campaign, measured)}

    def judged(self, campaign: Campaign) -> dict[str, Any]:
        return {"accuracy": campaign.accuracy, "limits": self.limits}


class Repeated(Link):
    repeats: Annotated[int, Field(ge=1, le=1000)] = 4
    """Sweeps of each arrangement, whose scatter gives the noise."""

    def read(self, label: str) -> Iterator[Step]:
        return iter(self.repeats * [Acquire("analyzer", label)])


class GainLink(Repeated):
    matches: dict[str, Match] = Field(default_factory=dict)
    """By antenna: a one-port sweep or a VSWR, where the analyzer is not to measure reflections."""

    def reflections(self, *ports: int) -> list[str]:
        return [] if self.matches else [f"S{port}{port}" for port in ports]

    def swept(
        self, campaign: Campaign, readings: Sequence[Reading], *labels: str
    ) -> dict[str, Any]:
        """The keys of a gain method whose sweeps have these labels."""
        keys = {"quote_at": self.headline(campaign, readings[0].frequency), "matches": self.matches}
        return (
            keys | self.judged(campaign) | {label: self.sweep(readings, label) for label in labels}
        )

    def doubts(self, readings: Sequence[Reading]) -> Iterator[str]:
        return uncorrected(() if self.matches else readings)


class SteppedLink(Link):
    """A link that is read at angles close enough for the antenna's size."""

    step: fields.AngleStep | None = None
    """Defaults to a round step of at most λ/5D for a cut, and λ/3D for a sphere."""

    steps_in_a_lobe: ClassVar[int] = 5
    coarsest_deg: ClassVar[float] = 5

    def angles(self, campaign: Campaign, start: float, stop: float) -> list[float]:
        angles = positions(start, stop, self.step or self._proposed(campaign))
        if len(angles) < 3:
            raise KeyProblem("step", "a pattern needs at least three angles. Use a smaller step.")
        return angles

    def warnings(self, campaign: Campaign) -> Iterator[str]:
        yield from super().warnings(campaign)
        if self.step and self.step > self._lobe(campaign) / 2:
            yield (
                f"A step of {show_angle(self.step)} undersamples lobes that are "
                f"{show_angle(self._lobe(campaign))} wide, and can miss them. "
                f"Use {show_angle(self._proposed(campaign))} or less."
            )

    def _proposed(self, campaign: Campaign) -> float:
        most = min(math.degrees(self._lobe(campaign)) / self.steps_in_a_lobe, self.coarsest_deg)
        return math.radians(next((s for s in _ROUND_STEPS_DEG if s <= most), most))

    def _lobe(self, campaign: Campaign) -> float:
        """λ/D at the highest frequency: about the width of the beam and of each sidelobe."""
        return SPEED_OF_LIGHT / self.span(campaign)[1] / max(campaign.antenna.aperture)


def travel(
    campaign: Campaign,
    name: str,
    start: float | None = None,
    stop: float | None = None,
    extent: float = 2 * math.pi,
) -> tuple[float, float]:
    """The ends of an axis's swing: `extent` about zero, or as much as its limits allow."""
    axis = campaign.axes.get(name)
    low, high = axis.limits if axis else (-math.pi, math.pi)
    start = max(low, min(-extent / 2, high - extent)) if start is None else start
    return start, min(high, start + extent) if stop is None else stop


def standard_of(campaign: Campaign) -> Standard:
    if campaign.standard is None:
        raise campaign.error(
            "standard",
            'gain by comparison needs it. Add [standard] with gain = "16.5 ± 0.1 dBi", '
            "or with the name of its calibration table.",
        )
    return campaign.standard


def mount_standard(campaign: Campaign) -> Ask:
    return Ask(
        f"Mount {standard_of(campaign).name} facing the source, with its aperture and "
        "polarization where the test antenna's are, and connect it to analyzer port 2.",
        {"antenna": "standard", "receiver": "analyzer"},
    )


def mount_pair(campaign: Campaign, sender: str, receiver: str) -> Ask:
    names = {
        "test": campaign.antenna.name,
        "twin": f"the twin of {campaign.antenna.name}",
        "source": "the range's own source",
        "third": "the third antenna",
    }
    return Ask(
        f"Mount {names[sender]} at the source end on analyzer port 1, and {names[receiver]} on the "
        "positioner on port 2. They face each other, with their polarizations together.",
        {**mount_antenna(campaign).setup, "source": sender, "antenna": receiver},
    )
