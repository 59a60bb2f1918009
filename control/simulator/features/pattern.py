"""A pattern file as the antenna under test."""

from typing import Annotated, ClassVar, Literal

import numpy as np

from boresight.control.simulator.antennas import Match, VirtualAntenna
from boresight.control.simulator.tabulated import FarField, Tabulated
from boresight.control.simulator.world import Feature, World
from boresight.core.fields import from_file
from boresight.measurements.formats.reading import read_spheres
from boresight.measurements.sphere import Pattern


class Settings(Feature):
    order: ClassVar[int] = 20  # after all that shape the antenna which it replaces

    file: Annotated[tuple[Pattern, ...], from_file(tuple, read_spheres)] | None = None
    """Any pattern that `inspect` reads. One or two cuts are filled out to a sphere."""
    facing: Literal["z", "peak"] = "z"
    """What points at the source when the axes are at zero: the file's +z, or its highest sample,
    turned so that its polarization matches the source's."""

    def install(self, world: World) -> None:
        if self.file is None:
            return
        far_fields = [FarField(pattern) for pattern in self.file]
        middle = world.layout.frequency
        main = min(far_fields, key=lambda far: abs((far.pattern.frequency or middle) - middle))
        drawn, scale = world.antennas["test"], main.pattern.scale
        absolute = scale in ("gain", "realized gain")
        efficiency = main.mean_power if absolute else drawn.efficiency
        frame = main.beam_frame() if self.facing == "peak" else np.eye(3)
        world.antennas["test"] = VirtualAntenna(
            Tabulated.of(far_fields, frame, efficiency, absolute),
            Match() if scale == "realized gain" else drawn.match,  # its mismatch is in the file
            efficiency,
        )
