"""One side wall of absorber, for an indoor range."""

from typing import ClassVar

import numpy as np

from boresight.control.simulator.echoes import Mirror, absorber
from boresight.control.simulator.world import Feature, World
from boresight.core import fields


class Settings(Feature):
    order: ClassVar[int] = 0

    distance: fields.Length | None = None
    """From the range's axis. Defaults to 0.4 of its length."""
    reflectivity: fields.LevelBelow = -30.0

    def install(self, world: World) -> None:
        site = world.layout.site
        if site is None or site.kind == "chamber" or self.model_fields_set:
            point = np.array([self.distance or 0.4 * world.layout.length, 0, 0])
            world.echoes["wall"] = Mirror(
                point, np.array([-1.0, 0, 0]), absorber(self.reflectivity)
            )
