"""Flat ground under an outdoor range."""

from typing import Annotated, ClassVar

import numpy as np

from boresight.control.simulator.echoes import Mirror, soil
from boresight.control.simulator.world import Feature, World
from boresight.core import fields


class Settings(Feature):
    order: ClassVar[int] = 0

    permittivity: Annotated[fields.Number, fields.POSITIVE] = 15.0
    conductivity: fields.Conductivity = 0.035

    def install(self, world: World) -> None:
        site = world.layout.site
        if site and site.kind != "chamber" and site.antenna_height:
            point, up = np.array([0, -site.antenna_height, 0]), np.array([0, 1.0, 0])
            world.echoes["ground"] = Mirror(point, up, soil(self.permittivity, self.conductivity))
