"""What the operator may put in place: a plate, a cap, a calibration standard, another mount."""

from collections.abc import Mapping

import numpy as np

from boresight.control.simulator.antennas import wavenumber
from boresight.control.simulator.echoes import Mirror, absorber
from boresight.control.simulator.mount import turn
from boresight.control.simulator.world import Feature, World
from boresight.core import fields
from boresight.core.numeric import ComplexArray, FloatArray

_STANDARDS = {"open": 1.0, "short": -1.0, "load": 0.0}


class Settings(Feature):
    plate_reflectivity: fields.LevelBelow = 0.0

    def install(self, world: World) -> None:
        network, pose = world.network, world.antenna_pose

        def fitted(parameter: str, frequency: FloatArray) -> ComplexArray:
            setup, trace = world.setup, network(parameter, frequency)
            if parameter != "S22":
                return trace
            if setup["receiver"] in _STANDARDS:
                return np.full_like(trace, _STANDARDS[str(setup["receiver"])])
            if setup.get("cap") == "on":
                return _capped(world, trace, frequency)
            return trace + self._echo(world, frequency) if setup.get("plate") else trace

        def stacked(at: Mapping[str, float]) -> tuple[FloatArray, FloatArray]:
            rotation, place = pose(at)
            if world.setup.get("mount") == "elevation-over-azimuth":
                rotation = turn(1, -at.get("azimuth", 0)) @ turn(0, at.get("elevation", 0))
                rotation = rotation @ turn(2, -at.get("roll", 0))
            return rotation, place

        world.network, world.antenna_pose = fitted, stacked

    def _echo(self, world: World, frequency: FloatArray) -> ComplexArray:
        antenna, ahead = world.mounted(), np.array([0.0, 0.0, 1.0])
        plate = Mirror(
            float(world.setup["plate"]) * ahead, -ahead, absorber(self.plate_reflectivity)
        )
        placed = antenna.currents.placed(*world.antenna_pose(world.position()))
        field = plate.reaction(placed, placed, frequency)
        return np.asarray(1j / (2 * wavenumber(frequency)) * field * antenna.drive(frequency) ** 2)


def _capped(world: World, free: ComplexArray, frequency: FloatArray) -> ComplexArray:
    """The series resonator keeps its reactance, and only the resistance of its losses."""
    antenna = world.mounted()
    line = np.exp(-4j * np.pi * frequency * antenna.match.delay)
    z = (line + free) / (line - free)
    z -= antenna.efficiency * z.real
    return np.asarray(line * (z - 1) / (z + 1))
