"""The antenna under test."""

from typing import Annotated, ClassVar

from boresight.control.simulator.antennas import Match, VirtualAntenna, aperture
from boresight.control.simulator.truth import antenna_truths
from boresight.control.simulator.world import Feature, World
from boresight.core import fields


class Settings(Feature):
    order: ClassVar[int] = 0

    efficiency: Annotated[
        fields.Number, fields.such_that(lambda value: 0 < value <= 1, "this lies between 0 and 1.")
    ] = 0.85
    vswr: fields.Vswr = 1.3
    """At resonance."""
    resonance: fields.Frequency | None = None
    q: Annotated[fields.Number, fields.NOT_NEGATIVE] | None = None
    """Defaults to a VSWR of about 1.8 at the ends of the band."""
    edge_taper: fields.LevelBelow | None = None
    front_to_back: fields.Loss = 28.0

    def install(self, world: World) -> None:
        layout = world.layout
        low, high = layout.band
        q = 0.4 / max((high - low) / layout.frequency, 0.1) if self.q is None else self.q
        match = Match(self.vswr, self.resonance or layout.frequency, q, 0.15 / layout.frequency)
        taper = layout.edge_taper_db if self.edge_taper is None else self.edge_taper
        currents = aperture(layout.aperture, high, taper, self.front_to_back)
        world.antennas["test"] = VirtualAntenna(currents, match, self.efficiency)
        world.truths |= antenna_truths(world)
