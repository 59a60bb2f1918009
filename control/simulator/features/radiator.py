"""A disc of noise where the range's source stands, as the scene "radiator"."""

import math
from typing import Annotated

import numpy as np

from boresight.control.simulator.noise.reception import Receptions
from boresight.control.simulator.world import Feature, World
from boresight.core import fields


class Settings(Feature):
    temperature: Annotated[fields.Temperature, fields.POSITIVE] | None = None
    """Its true noise temperature. Defaults to what the campaign says."""

    def install(self, world: World) -> None:
        receptions = Receptions(max(world.layout.aperture))

        def share() -> float:
            """Of the antenna's power, that falls on the disc."""
            setup = world.setup
            diameter, distance = (
                float(setup["radiator_diameter"]),
                float(setup["radiator_distance"]),
            )
            antenna = receptions.of(world.mounted(), float(setup["radiometer_frequency"]))
            toward = np.array([0.0, 0.0, 1.0]) @ world.antenna_pose(world.position())[0]
            half = math.atan(diameter / 2 / distance)
            # A disc that is wider than the antenna catches its rays as a distant one would.
            if diameter > 1.5 * max(world.layout.aperture) and toward[2] > 1 - 1e-9:
                return antenna.within(half)
            return antenna.over_near_disc(toward, 2 * half, distance) * math.sin(half / 2) ** 2

        def seen() -> float:
            background = float(world.setup["radiator_background"])
            if world.setup["radiator"] == "off":
                return background
            hot = self.temperature or float(world.setup["radiator_temperature"])
            return background + (hot - background) * share()

        world.scenes["radiator"] = seen
        world.truths["equivalent_efficiency"] = lambda look: world.mounted().efficiency * share()
