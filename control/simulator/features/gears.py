"""Play in the gears, between what a controller reads and where the antenna is."""

from typing import Annotated

from boresight.control.simulator.world import Feature, World
from boresight.core import fields


class Settings(Feature):
    rotary_play: Annotated[fields.Angle, fields.NOT_NEGATIVE] = 0.0
    linear_play: Annotated[fields.Offset, fields.NOT_NEGATIVE] = 0.0

    def install(self, world: World) -> None:
        for name, axis in world.layout.tables.get("axes", {}).items():
            if axis.motorized:
                world.axes[name].backlash = self.linear_play if axis.linear else self.rotary_play
