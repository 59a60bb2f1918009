"""The other antennas of the absolute methods: a twin of the test antenna, and a third one."""

from typing import ClassVar

from boresight.control.simulator.antennas import Match, VirtualAntenna, small_horn
from boresight.control.simulator.features.feed import Polarized
from boresight.control.simulator.world import Feature, World
from boresight.core import fields


class Settings(Polarized, Feature):
    """The third antenna's."""

    order: ClassVar[int] = 4

    diameter: fields.Length | None = None
    """Defaults to half of the test antenna's."""
    vswr: fields.Vswr = 1.5

    def install(self, world: World) -> None:
        horn = small_horn(self.diameter or min(world.layout.aperture) / 2)
        match = Match(self.vswr, delay=0.3 / world.layout.frequency)
        world.antennas["third"] = VirtualAntenna(self.of(horn), match, 0.9)
        world.antennas["twin"] = world.antennas["test"]
