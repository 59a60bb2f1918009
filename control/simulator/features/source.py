"""The range's source antenna."""

import math
from dataclasses import replace
from typing import ClassVar

import numpy as np

from boresight.control.simulator.antennas import Match, VirtualAntenna, small_horn
from boresight.control.simulator.world import Feature, World
from boresight.core import fields
from boresight.core.numeric import SPEED_OF_LIGHT
from boresight.ranges.kinds import Chamber, Compact, Indoor

_PLANE_WAVE = 1000  # times the distance at which the far field begins


class Settings(Feature):
    order: ClassVar[int] = 0

    diameter: fields.Length | None = None
    """Defaults to the range's source_diameter, or else to one that lights the aperture evenly."""
    vswr: fields.Vswr = 1.25

    def install(self, world: World) -> None:
        layout = world.layout
        site = layout.site or Chamber(length=layout.length)
        zone = site.quiet_zone if isinstance(site, Indoor) else None
        width = max(*layout.aperture, zone or 0)
        diameter = self.diameter or site.source_size(width, layout.band)
        match = Match(self.vswr, delay=0.4 / layout.frequency)
        source = VirtualAntenna(small_horn(diameter), match, 0.95)
        if isinstance(site, Compact):
            # A perfect reflector: a source far away, with the path loss of the focal length.
            far_field = 2 * width**2 * layout.band[1] / SPEED_OF_LIGHT
            far = _PLANE_WAVE * max(far_field, site.focal_length)
            world.source_home = np.array([0, 0, far])
            source = replace(source, efficiency=0.95 * math.pow(far / site.focal_length, 2))
        if isinstance(site, Chamber) and site.room and site.source_height:
            world.source_home[1] = site.source_height - (site.antenna_height or site.room[2] / 2)
        world.antennas["source"] = source
