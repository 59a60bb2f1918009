"""Flat ground under an outdoor range.

The positioner is aimed along the range, so the frame's z axis slopes, and the ground tilts in it.
"""

from typing import Annotated, ClassVar

import numpy as np

from boresight.control.simulator.echoes import Mirror, soil
from boresight.control.simulator.mount import turn
from boresight.control.simulator.world import Feature, World
from boresight.core import fields
from boresight.ranges.kinds import OpenRange


class Settings(Feature):
    order: ClassVar[int] = 0

    permittivity: Annotated[fields.Number, fields.POSITIVE] | None = None
    conductivity: fields.Conductivity | None = None
    """Both default to those of the range's `ground` at mid-band."""

    def install(self, world: World) -> None:
        site, frequency = world.layout.site, world.layout.frequency
        if not isinstance(site, OpenRange) or not site.antenna_height:
            return
        source, antenna = site.heights(frequency)
        aimed = turn(0, -site.aim(frequency))
        world.source_home = aimed @ np.array([0, source - antenna, site.length])
        up = aimed @ np.array([0, 1.0, 0])
        permittivity, conductivity = site.ground.constants(frequency)
        surface = soil(self.permittivity or permittivity, self.conductivity or conductivity)
        world.echoes["ground"] = Mirror(-antenna * up, up, surface)
