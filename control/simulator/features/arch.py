"""Two horns above a table, for the set-up whose "antenna" is "arch".

Its "target" is "plate", "absorber" or "nothing", and "arch.incidence" is in radians.
"""

import math

import numpy as np

from boresight.control.simulator.antennas import VirtualAntenna, small_horn, wavenumber
from boresight.control.simulator.currents import reaction
from boresight.control.simulator.echoes import Mirror, absorber
from boresight.control.simulator.mount import turn
from boresight.control.simulator.world import Feature, World
from boresight.core import fields
from boresight.core.numeric import SPEED_OF_LIGHT, ComplexArray, FloatArray


class Settings(Feature):
    radius: fields.Length = 1.5
    reflectivity: fields.LevelBelow = -35.0
    """Of the piece of absorber that is laid on the plate."""

    def install(self, world: World) -> None:
        linked = world.network
        horn = VirtualAntenna(small_horn(2 * SPEED_OF_LIGHT / world.layout.frequency))

        def network(parameter: str, frequency: FloatArray) -> ComplexArray:
            if world.setup["antenna"] != "arch":
                return linked(parameter, frequency)
            incidence, up = float(world.setup["arch.incidence"]), np.eye(3)[2]
            spin = turn(2, math.pi / 2 * (world.setup["arch.polarization"] == "horizontal"))
            sender, receiver = (
                horn.currents.placed(lean @ turn(0, math.pi) @ spin, self.radius * lean @ up)
                for lean in (turn(1, incidence), turn(1, -incidence))
            )
            k = wavenumber(frequency)
            field = reaction(sender, receiver, k)
            if (target := world.setup["target"]) != "nothing":
                table = Mirror(0 * up, up, absorber(0 if target == "plate" else self.reflectivity))
                field += table.reaction(sender, receiver, frequency)
            return np.asarray(1j / (2 * k) * field * horn.drive(frequency) ** 2)

        world.network = network
        world.truths["absorber_reflectivity_db"] = lambda look: self.reflectivity
