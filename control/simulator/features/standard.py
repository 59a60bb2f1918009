"""The standard antenna, built to have the gain that its certificate states."""

import math
from typing import ClassVar

import numpy as np

from boresight.control.simulator.antennas import Match, VirtualAntenna, aperture
from boresight.control.simulator.world import Feature, World
from boresight.core import fields
from boresight.core.numeric import SPEED_OF_LIGHT
from boresight.core.uncertainty import Uncertain


class Settings(Feature):
    order: ClassVar[int] = 0

    vswr: fields.Vswr = 1.15
    gain_error: fields.Level = 0.0
    """How far its true gain is above the certified one."""

    def install(self, world: World) -> None:
        certified, layout = world.layout.standard_gain, world.layout
        if certified is None:
            return

        def gain_dbi(frequency: float) -> float:
            if isinstance(certified, Uncertain):
                return certified.value + self.gain_error
            return (
                float(np.interp(frequency, certified.frequency, certified.gain_dbi))
                + self.gain_error
            )

        area = 10 ** (gain_dbi(layout.frequency) / 10) / (4 * math.pi * 0.7)  # square wavelengths
        side = math.sqrt(area) * SPEED_OF_LIGHT / layout.frequency
        world.antennas["standard"] = VirtualAntenna(
            aperture((side, side), layout.band[1], edge_taper_db=-8),
            Match(self.vswr, delay=0.7 / layout.frequency),
            gain_dbi=gain_dbi,
        )
