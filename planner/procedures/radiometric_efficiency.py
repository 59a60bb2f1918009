"""Calibrate a radiometer on two loads and a short, then show the antenna a cold scene."""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated

import numpy as np
from pydantic import Field

from boresight.core import fields
from boresight.core.display import show
from boresight.core.uncertainty import Uncertain, mean_of
from boresight.measurements.impedance.match import vswr
from boresight.measurements.radiometry import efficiency
from boresight.measurements.radiometry.calibration import KnownTemperature, Load
from boresight.planner.campaign import Campaign
from boresight.planner.procedures.base import Procedure, mount_antenna, uncorrected
from boresight.planner.readings import Reading, labelled
from boresight.planner.steps import (
    Acquire,
    Ask,
    Configure,
    MeterSettings,
    Move,
    Step,
    SweepSettings,
    Wait,
)


class RadiometricEfficiencyProcedure(Procedure):
    """The keys of `reduce`, less the readings. Without `antenna.vswr`, the analyzer measures it."""

    hot_load: KnownTemperature
    cold_load: KnownTemperature
    scene: KnownTemperature
    """A typed temperature is the zenith sky's; liquid nitrogen is a box over the aperture."""
    antenna: efficiency.WarmAntenna
    line: efficiency.Line | None = None
    frequency: fields.Frequency | None = None
    integration: Annotated[fields.Duration, fields.POSITIVE] = 0.2
    samples: Annotated[int, Field(ge=2, le=10_000)] = 25
    settle: fields.Duration = 10.0

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        frequency = self.frequency or campaign.antenna.centre
        if self.antenna.vswr is None:
            yield mount_antenna(campaign)
            sweep = SweepSettings(frequency, frequency, 1, ("S22",), 100.0, -10.0)
            yield Configure("analyzer", sweep)
            yield Acquire("analyzer", "match")
        yield Configure("radiometer", MeterSettings(self.integration, self.samples))
        for label, load in (("hot", self.hot_load), ("cold", self.cold_load)):
            words = "in liquid nitrogen, once it has stopped boiling hard"
            if load.temperature:
                words = f"at {show(load.temperature.value, 'K')}"
            yield Ask(
                f"Connect the radiometer to the matched load {words}.", _looking_at("load", load)
            )
            yield from self._read(label)
        yield Ask("Put a short circuit on the radiometer's input.", {"radiometer": "short"})
        yield from self._read("short")
        yield from self._show_scene(campaign, frequency)
        yield from self._read("scene")

    def _show_scene(self, campaign: Campaign, frequency: float) -> Iterator[Step]:
        sky = self.scene.temperature is not None
        elevation = campaign.axes.get("elevation")
        motorized = sky and elevation is not None and elevation.allows(math.pi / 2)
        words = "and point it at the clear zenith" if sky else "and cover it with the nitrogen box"
        if motorized:
            words = "and stand clear: it will turn to the zenith"
        setup = _looking_at("antenna", self.scene) | {
            "antenna": "test",
            "receiver": "radiometer",
            "scene": ("sky" if motorized else "zenith") if sky else "box",
            "radiometer_frequency": frequency,
            "antenna_temperature": float(np.mean([t.value for t in self.antenna.temperature])),
            "line_loss": self.line.loss.value if self.line else 0.0,
            "line_temperature": self.line.temperature.value if self.line else 0.0,
        }
        yield Ask(f"Connect {campaign.antenna.name} to the radiometer, {words}.", setup)
        if motorized:
            yield Move({"elevation": math.pi / 2})

    def _read(self, label: str) -> Iterator[Step]:
        yield Wait(self.settle, "for the radiometer to settle")
        yield Acquire("radiometer", label)

    def reduction(
        self, campaign: Campaign, readings: Sequence[Reading]
    ) -> efficiency.RadiometricEfficiency:
        def volts(label: str) -> Uncertain:
            return mean_of([reading.values for reading in labelled(readings, label)])

        antenna = self.antenna
        if antenna.vswr is None:
            ratio = float(vswr(np.abs(labelled(readings, "match")[0].parameter("S22")))[0])
            error = campaign.accuracy.reflection
            match = Uncertain(ratio, None if error is None else error * (ratio + 1) ** 2 / 2)
            antenna = efficiency.WarmAntenna(temperature=antenna.temperature, vswr=match)
        return efficiency.RadiometricEfficiency(
            hot_load=Load(**dict(self.hot_load), reading=volts("hot")),
            cold_load=Load(**dict(self.cold_load), reading=volts("cold")),
            scene=Load(**dict(self.scene), reading=volts("scene")),
            antenna=antenna,
            line=self.line,
            receiver=efficiency.Receiver(shorted_reading=volts("short")),
        )

    def doubts(self, readings: Sequence[Reading]) -> Iterator[str]:
        return uncorrected(readings)


def _looking_at(what: str, target: KnownTemperature) -> dict[str, str | float]:
    """Zero stands for whichever of the temperature and the pressure is not stated."""
    return {
        "radiometer": what,
        "target_temperature": target.temperature.value if target.temperature else 0.0,
        "nitrogen_pressure": target.liquid_nitrogen_at.value if target.liquid_nitrogen_at else 0.0,
    }
