"""A total-power radiometer, its loads, the line to the antenna, and simple cold scenes.

Temperatures and the line's loss are what the operator was asked for, unless they are set here.
"""

import math
from typing import ClassVar

import numpy as np

from boresight.control.simulator.world import Feature, World
from boresight.core import fields

_COSMIC = 2.725
_AMBIENT = 295.0


class Settings(Feature):
    order: ClassVar[int] = 0

    bandwidth: fields.Frequency = 20e6
    receiver_temperature: fields.Temperature = 250.0
    backward_temperature: fields.Temperature = 325.0
    volts_per_kelvin: fields.Number = -0.0144
    zenith_temperature: fields.Temperature | None = None
    line_loss: fields.Loss | None = None

    def install(self, world: World) -> None:
        def zenith() -> float:
            return self.zenith_temperature or _target(world)

        def sky() -> float:
            sine = math.sin(world.position().get("elevation", math.pi / 2))
            return min(_COSMIC + (zenith() - _COSMIC) / max(sine, 1e-6), _AMBIENT)

        def volts(seconds: float) -> float:
            system = self._arriving(world) + self.receiver_temperature
            system *= 1 + float(world.gaussian()) / math.sqrt(self.bandwidth * seconds)
            # The output is offset to read 0.4 V on a load at room temperature.
            return 0.4 + self.volts_per_kelvin * (system - self.receiver_temperature - _AMBIENT)

        world.scenes |= {"zenith": zenith, "sky": sky, "box": lambda: _target(world)}
        world.radiometer = volts
        world.truths["backward_temperature_k"] = lambda look: self.backward_temperature

    def _arriving(self, world: World) -> float:
        """The noise wave that reaches the receiver, followed out along the line and back."""
        setup = world.setup
        if setup.get("radiometer") == "load":
            return _target(world)
        if setup.get("radiometer") != "antenna":  # a short, or nothing connected
            return self.backward_temperature
        antenna = world.mounted()
        loss = float(setup.get("line_loss", 0.0)) if self.line_loss is None else self.line_loss
        through = 10 ** (-loss / 10)
        glow = (1 - through) * (float(setup.get("line_temperature", 0)) or _AMBIENT)
        frequency = np.array([float(setup.get("radiometer_frequency", world.layout.frequency))])
        reflected = abs(antenna.match.reflection(frequency)[0]) ** 2
        own = (1 - antenna.efficiency) * float(setup.get("antenna_temperature", _AMBIENT))
        received = antenna.efficiency * world.scenes[str(setup["scene"])]() + own
        outward = through * self.backward_temperature + glow
        return float(through * ((1 - reflected) * received + reflected * outward) + glow)


def _target(world: World) -> float:
    if pressure := float(world.setup.get("nitrogen_pressure", 0)):
        # Clausius and Clapeyron, with the slope that nitrogen has near one atmosphere.
        return 1 / (1 / 77.355 - math.log(pressure / 101325) / 704)
    return float(world.setup.get("target_temperature", _AMBIENT))
