"""Point scatterers to hide on the range: a bracket, a lamp, a forgotten ladder."""

from typing import Annotated

import numpy as np

from boresight.control.simulator.echoes import Scatterer
from boresight.control.simulator.world import Feature, World
from boresight.core import fields
from boresight.core.document import KeyProblem, Section


class Point(Section):
    at: tuple[fields.Offset, fields.Offset, fields.Offset]
    """From the zone's centre: to the right as seen from the source, up, and toward the source."""
    level: fields.LevelBelow
    """Of its echo at the zone's centre, against the direct wave."""


class Settings(Feature):
    points: Annotated[tuple[Point, ...], fields.ONE_OR_MORE] = ()

    def install(self, world: World) -> None:
        for number, point in enumerate(self.points, 1):
            if not any(point.at):
                raise KeyProblem("points", "one lies at the zone's centre. Move it away.")
            scatterer = Scatterer(np.array(point.at), 10 ** (point.level / 20))
            world.echoes[f"scatterer {number}"] = scatterer
