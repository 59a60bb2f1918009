"""The small antennas with which a range is qualified, and the fixture that holds them.

The set-up's "antenna" may be any of them, or "through" for the two cables joined. Its "probe.x",
"probe.y" and "probe.z" place the probe on the positioner, and "probe.tilt", "probe.roll" and
"probe.spin" aim it and turn it about its own axis.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from boresight.control.simulator.antennas import VirtualAntenna, small_horn
from boresight.control.simulator.echoes import dipole
from boresight.control.simulator.mount import turn
from boresight.control.simulator.world import Feature, World
from boresight.core import fields
from boresight.core.numeric import FREE_SPACE_IMPEDANCE, SPEED_OF_LIGHT, ComplexArray, FloatArray


class Settings(Feature):
    diameter: fields.Length | None = None
    """Of the horn probe. Defaults to two wavelengths, for a beam 36° wide."""
    factor_error: fields.Level = 0.0
    """How far each calibrated antenna's true factor is above its certificate's."""

    def install(self, world: World) -> None:
        short = dipole(np.zeros(3), np.eye(3)[0])
        horn = small_horn(self.diameter or 2 * SPEED_OF_LIGHT / world.layout.frequency)
        probes = {
            "probe": VirtualAntenna(horn),
            "dipole": VirtualAntenna(short),
            "loop": VirtualAntenna(
                replace(short, electric=short.magnetic, magnetic=short.electric)
            ),
        }
        for end, table in world.layout.tables.get("antenna_factors") or ():
            if table is not None:
                probes[end] = VirtualAntenna(short, gain_dbi=lambda f, t=table: self._gain(t, f))  # type: ignore[misc]
        world.antennas |= probes
        on_positioner, linked = world.antenna_pose, world.network

        def pose(at: Mapping[str, float]) -> tuple[FloatArray, FloatArray]:
            rotation, origin = on_positioner(at)
            if world.setup["antenna"] not in probes:
                return rotation, origin
            *offset, tilt, roll, spin = (
                float(world.setup.get(f"probe.{key}", 0.0))
                for key in ("x", "y", "z", "tilt", "roll", "spin")
            )
            held = turn(2, roll) @ turn(1, tilt) @ turn(2, spin)
            return rotation @ held, origin + rotation @ np.array(offset)

        def network(parameter: str, frequency: FloatArray) -> ComplexArray:
            if world.setup["antenna"] == "through":
                return np.full(frequency.shape, parameter in ("S21", "S12"), dtype=np.complex128)
            return linked(parameter, frequency)

        world.antenna_pose, world.network = pose, network

    def _gain(self, table: Any, frequency: float) -> float:
        """The gain whose effective area delivers, into 50 Ω, what the factor says."""
        factor = np.interp(math.log(frequency), np.log(table.frequency), table.factor_db)
        area = FREE_SPACE_IMPEDANCE / 50 / 10 ** ((float(factor) + self.factor_error) / 10)
        return 10 * math.log10(4 * math.pi * area * (frequency / SPEED_OF_LIGHT) ** 2)
