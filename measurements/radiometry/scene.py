"""The warm antenna and the cold scene of an efficiency measurement."""

from collections.abc import Iterator
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from boresight.core import fields
from boresight.core.display import show
from boresight.core.document import KeyProblem, Section
from boresight.core.uncertainty import Uncertain
from boresight.measurements.radiometry.calibration import AirPressure
from boresight.measurements.radiometry.detector import MeasuredOutput
from boresight.measurements.radiometry.line import Port
from boresight.measurements.radiometry.radiometer import MeasuredShare
from boresight.measurements.radiometry.tipping import TipFile

_SOUND_SIDELOBES_DB = -25.0
_SOUND_BEAM_EFFICIENCY = 0.8


class WarmAntenna(Port):
    """The antenna's physical temperature, its match, and how well the scene fills its pattern."""

    temperature: Annotated[
        tuple[fields.MeasuredTemperature, ...], fields.ONE_OR_MORE, Field(min_length=1)
    ]
    """At one point, or at several whose mean is taken."""
    sidelobes: fields.LevelBelow | None = None
    """The highest that sees past the scene."""
    beam_efficiency: MeasuredShare | None = None
    """The share of its pattern on the scene. The rest is taken to be as warm as the antenna."""
    shielded: bool = False
    """Whether a metal shield turns its sidelobes onto the scene."""

    def temperature_inputs(self) -> dict[str, Uncertain]:
        kelvins = [point.value for point in self.temperature]
        # One thermometer reads every point, so their errors do not average down.
        stated = [point.u for point in self.temperature if point.u is not None]
        inputs = {
            "antenna.temperature": Uncertain(float(np.mean(kelvins)), max(stated, default=None))
        }
        if len(kelvins) > 1:
            spread = np.std(kelvins, ddof=1) / np.sqrt(len(kelvins))
            inputs["antenna.temperature_spread"] = Uncertain(0.0, float(spread))
        return inputs

    def doubts(self) -> Iterator[str]:
        """Where its pattern makes the method unsound."""
        share = self.beam_efficiency
        if share is not None and share.value < _SOUND_BEAM_EFFICIENCY:
            yield (
                f"Only {share.value:.0%} of the pattern is on the scene, so what its sidelobes see "
                "decides the result. A broad or omnidirectional antenna needs a Wheeler cap."
            )
        if (
            self.sidelobes is not None
            and self.sidelobes > _SOUND_SIDELOBES_DB
            and not self.shielded
        ):
            yield (
                f"Sidelobes at {show(self.sidelobes, 'dB')} see the warm surroundings, which reads "
                "as loss. Put a metal shield round the antenna to turn them onto the scene."
            )


class KnownHorn(Section):
    """A small matched horn of known efficiency, at the zenith and on the radiometer's own input."""

    efficiency: MeasuredShare
    temperature: fields.MeasuredTemperature
    """Its physical temperature."""


class ReadHorn(KnownHorn):
    reading: MeasuredOutput


class ColdScene(Section):
    """A nitrogen box, or the zenith. With no key at all, the zenith is taken from the sky model."""

    temperature: fields.MeasuredTemperature | None = None
    liquid_nitrogen_at: AirPressure | None = None
    """The air pressure over a box of absorber in liquid nitrogen."""
    reference_horn: KnownHorn | None = None

    @property
    def ways(self) -> list[str]:
        """The keys by which its temperature is known."""
        return [key for key, value in self if value and key != "reading"]

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if len(self.ways) > 1:
            raise KeyProblem(self.ways[1], f"give either this or {self.ways[0]}, not both.")
        return self


class Scene(ColdScene):
    """The scene, and what the antenna read on it."""

    reference_horn: ReadHorn | None = None
    tipping: TipFile | None = None
    """A table of `elevation_deg` and `reading_v`, taken with this antenna."""
    reading: MeasuredOutput
