"""A dent in the test antenna's dish."""

from dataclasses import replace
from typing import ClassVar

import numpy as np

from boresight.control.simulator.world import Feature, World
from boresight.core import fields
from boresight.core.document import KeyProblem


class Settings(Feature):
    order: ClassVar[int] = 1

    depth: fields.Offset = 0.0
    """At its middle, away from the focus."""
    at: tuple[fields.Offset, fields.Offset] = (0.0, 0.0)
    """Its x and y in the aperture."""
    width: fields.Length | None = None
    """Of a Gaussian dent, at half its depth. Defaults to a sixth of the aperture."""

    def install(self, world: World) -> None:
        if not self.depth:
            return
        layout, antenna = world.layout, world.antennas["test"]
        if layout.focal_length is None:
            raise KeyProblem("depth", "only a dish can be dented. Give [antenna] a focal_length.")
        places = antenna.currents.position[:, :2]
        width = self.width or layout.aperture[0] / 6
        depth = self.depth * 0.5 ** ((2 * np.linalg.norm(places - self.at, axis=1) / width) ** 2)
        # The ray from the focus meets the surface at half the angle that it makes with the axis.
        incidence = np.arctan(np.linalg.norm(places, axis=1) / (2 * layout.focal_length))
        delay = antenna.currents.delay + 2 * depth * np.cos(incidence)
        world.antennas["test"] = replace(antenna, currents=replace(antenna.currents, delay=delay))
        world.truths["worst_surface_error_m"] = lambda look: -self.depth
        world.truths["worst_x_m"] = lambda look: self.at[0]
        world.truths["worst_y_m"] = lambda look: self.at[1]
