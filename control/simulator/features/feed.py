"""What the feeds do: elliptical polarization, a squinted beam and a displaced phase centre."""

import math
from dataclasses import replace
from typing import ClassVar, Literal

import numpy as np

from boresight.control.simulator.antennas import VirtualAntenna
from boresight.control.simulator.currents import Currents
from boresight.control.simulator.mount import turn
from boresight.control.simulator.world import Feature, World
from boresight.core import fields
from boresight.core.document import Section


class Polarized(Section):
    axial_ratio: fields.Loss | None = None
    """Left out, the antenna is linear."""
    sense: Literal["right", "left"] = "right"
    tilt: fields.Angle = 0.0

    def of(self, currents: Currents) -> Currents:
        """Currents along x, with a part in quadrature along y, and then turned by the tilt."""
        minor = 0.0 if self.axial_ratio is None else 10 ** (-self.axial_ratio / 20)
        lag = -1j if self.sense == "right" else 1j
        mix = turn(2, self.tilt) @ (np.eye(3) + lag * minor * turn(2, math.pi / 2))
        return replace(
            currents, electric=currents.electric @ mix.T, magnetic=currents.magnetic @ mix.T
        )

    def applied(self, antenna: VirtualAntenna) -> VirtualAntenna:
        served = antenna.in_service and self.of(antenna.in_service)
        return replace(antenna, currents=self.of(antenna.currents), in_service=served)


class Settings(Polarized, Feature):
    """The test antenna's; `source` is the source's polarization."""

    order: ClassVar[int] = 3

    squint: tuple[fields.Angle, fields.Angle] = (0.0, 0.0)
    """Of the beam, toward x and toward y."""
    phase_centre: tuple[fields.Offset, fields.Offset, fields.Offset] = (0.0, 0.0, 0.0)
    source: Polarized | None = None

    def of(self, currents: Currents) -> Currents:
        aimed = turn(1, self.squint[0]) @ turn(0, -self.squint[1])
        return super().of(currents).placed(aimed, np.array(self.phase_centre))

    def install(self, world: World) -> None:
        antennas = world.antennas
        for sense in ("right", "left"):
            ratio = 1.0 if self.axial_ratio is None else self.axial_ratio
            port = self.model_copy(update={"sense": sense, "axial_ratio": ratio})
            antennas[f"{sense} port"] = port.applied(antennas["test"])
        if self.model_fields_set - {"source"}:
            antennas["test"] = self.applied(antennas["test"])
        if self.source:
            antennas["source"] = self.source.applied(antennas["source"])
