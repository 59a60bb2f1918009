"""The range's source antenna."""

from typing import ClassVar

from boresight.control.simulator.antennas import Match, VirtualAntenna, small_horn
from boresight.control.simulator.world import Feature, World
from boresight.core import fields
from boresight.core.numeric import SPEED_OF_LIGHT


class Settings(Feature):
    order: ClassVar[int] = 0

    diameter: fields.Length | None = None
    """Defaults to the range's source_diameter, or else to one that lights the aperture evenly."""
    vswr: fields.Vswr = 1.25

    def install(self, world: World) -> None:
        layout, site = world.layout, world.layout.site
        # On towers a big source keeps the beam off the ground; elsewhere a small one is better.
        share = 0.35 if site and site.kind == "elevated" else 0.1
        even = share * SPEED_OF_LIGHT / layout.band[1] * layout.length / max(layout.aperture)
        diameter = self.diameter or (site and site.source_diameter) or even
        match = Match(self.vswr, delay=0.4 / layout.frequency)
        world.antennas["source"] = VirtualAntenna(small_horn(diameter), match, 0.95)
