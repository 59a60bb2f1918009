"""The cold sky as a standard of noise, after Yuan's "gain with the cold sky as the standard"."""

import math
from collections.abc import Mapping
from typing import Self

import numpy as np
from pydantic import model_validator

from boresight.core import fields
from boresight.core.document import KeyProblem, Section
from boresight.core.uncertainty import Uncertain
from boresight.measurements.radiometry.calibration import behind_loss
from boresight.measurements.radiometry.detector import MeasuredOutput, inputs_of
from boresight.measurements.radiometry.radiometer import MeasuredShare, Share
from boresight.ranges.sky.observatory import Elevation, Observatory


class ColdAntenna(Section):
    """An antenna on empty sky. Type its temperature, or how its power is shared among its lobes."""

    antenna_temperature: fields.MeasuredTemperature | None = None
    """Before the feed's loss."""
    main_lobe: MeasuredShare | None = None
    first_sidelobe: MeasuredShare | None = None
    """The shares of its power in those lobes."""
    far_sidelobe_gain: MeasuredShare | None = None
    """Their mean gain as a ratio. Defaults to the share of the power that is left."""
    sky_temperature: fields.MeasuredTemperature | None = None
    """In the beam. Defaults to the sky model's at `elevation`."""
    elevation: Elevation = math.pi / 2
    ground_reflectivity: Share = 0.1
    """The share of the sky's power that the ground reflects. The rest it emits itself."""
    feed_loss: fields.MeasuredLoss
    """All the loss between the sky and where the ambient standard is: dish, feed and line."""
    feed_temperature: fields.MeasuredTemperature

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if (self.antenna_temperature is None) == (self.main_lobe is None):
            raise KeyProblem("antenna_temperature", "give either this or main_lobe.")
        lobes = sum(share.value for share in (self.main_lobe, self.first_sidelobe) if share)
        if lobes > 1 + 1e-9:
            raise KeyProblem(
                "first_sidelobe", "with main_lobe, this is more than all of the power."
            )
        return self

    def inputs(self, name: str, frequency: float, site: Observatory) -> dict[str, Uncertain]:
        inputs = inputs_of(self, name)
        if self.antenna_temperature is None:
            sky = self.sky_temperature or site.sky_temperature(frequency, self.elevation)
            # Equal steps of sin(elevation) are equal solid angles.
            heights = np.arcsin((np.arange(16) + 0.5) / 16)
            dome = np.mean([site.sky_temperature(frequency, h).value for h in heights])
            ground = site.air.temperature + (dome - site.air.temperature) * self.ground_reflectivity
            # The far sidelobes are taken as half on each, which they seldom quite are.
            surroundings = Uncertain(float(dome + ground) / 2, float(ground - dome) / 10)
            inputs |= {f"{name}.sky_temperature": sky, f"{name}.surroundings": surroundings}
        return inputs


def output_temperature(name: str, x: Mapping[str, float]) -> float:
    """Kelvin after the feed of the `ColdAntenna` called `name`, from a model's values."""
    antenna = x.get(f"{name}.antenna_temperature")
    if antenna is None:
        near = x[f"{name}.main_lobe"] + x.get(f"{name}.first_sidelobe", 0.0)
        far = x.get(f"{name}.far_sidelobe_gain", 1 - near)
        antenna = near * x[f"{name}.sky_temperature"] + far * x[f"{name}.surroundings"]
    return behind_loss(antenna, x[f"{name}.feed_loss"], x[f"{name}.feed_temperature"])


class ColdSky(ColdAntenna):
    reading: MeasuredOutput
