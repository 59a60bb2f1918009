"""The antenna under test."""

import math
from typing import Annotated, ClassVar

from boresight.control.simulator.antennas import Match, VirtualAntenna, aperture, moved_feed
from boresight.control.simulator.currents import Currents
from boresight.control.simulator.tapers import illuminated
from boresight.control.simulator.truth import antenna_truths
from boresight.control.simulator.world import Feature, Layout, World
from boresight.core import fields
from boresight.core.errors import InputError
from boresight.ranges.kinds import Focused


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
    """A parabola on this pedestal, in place of the illumination that `[antenna]` states."""
    front_to_back: fields.Loss = 28.0
    defocus: fields.Offset | None = None
    """How far the feed is beyond the focus. On a focused range, defaults to what the plan says."""

    def install(self, world: World) -> None:
        layout = world.layout
        low, high = layout.band
        q = 0.4 / max((high - low) / layout.frequency, 0.1) if self.q is None else self.q
        match = Match(self.vswr, self.resonance or layout.frequency, q, 0.15 / layout.frequency)
        focused = self.currents(layout)
        mounted = self._shift(layout)

        def fit(shift: float) -> VirtualAntenna:
            if not shift:
                return VirtualAntenna(focused, match, self.efficiency)
            moved = self.currents(layout, shift)
            return VirtualAntenna(moved, match, self.efficiency, in_service=focused)

        def follow_the_operator() -> None:
            nonlocal mounted
            if (asked := float(world.setup.get("defocus", mounted))) != mounted:
                world.antennas["test"], mounted = fit(asked), asked

        world.antennas["test"] = fit(mounted)
        world.rearranged.append(follow_the_operator)
        world.truths |= antenna_truths(world)

    def currents(self, layout: Layout, shift: float = 0.0) -> Currents:
        """The aperture's, with the feed `shift` beyond the focus."""
        delay = None
        if shift:
            if layout.focal_length is None:
                raise InputError("a feed can be moved only if [antenna] has a focal_length.")
            delay = moved_feed(layout.focal_length, shift)
        stated = layout.tables["antenna"].shape
        lit = None
        if self.edge_taper is None:
            lit = illuminated(stated.across, stated.upward, circular=stated.height is None)
        taper = self.edge_taper or 0.0
        return aperture(layout.aperture, layout.band[1], taper, self.front_to_back, delay, lit)

    def _shift(self, layout: Layout) -> float:
        site = layout.site
        if self.defocus is not None or not isinstance(site, Focused) or not layout.focal_length:
            return self.defocus or 0.0
        return site.feed_shift(layout.focal_length, math.hypot(*layout.aperture))
