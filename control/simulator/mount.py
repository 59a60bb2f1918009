"""Axes that take time to move, and where they put the two antennas.

The room's origin is the centre of rotation, with z toward the source and y up. At rest the test
antenna's frame is the room's, so an azimuth cut is its φ = 0 plane and `roll` is φ.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from boresight.core.numeric import FloatArray


@dataclass
class VirtualAxis:
    """Travels at a steady pace from where it was toward where it was last sent.

    Positions are the controller's. The antenna itself is `offset` from them, may turn the other
    way, and trails the motor within the gears' `backlash`.
    """

    speed: float
    origin: float = 0.0
    target: float = 0.0
    departed: float = 0.0
    offset: float = 0.0
    sense: int = 1
    backlash: float = 0.0
    jammed: bool = False
    _pace: float = 0.0
    _slack: float = 0.0

    @classmethod
    def resting(
        cls, speed: float, limits: tuple[float, float], offset: float, reverse: bool
    ) -> "VirtualAxis":
        """At zero, or at the limit nearest to it."""
        axis = cls(speed, offset=offset, sense=-1 if reverse else 1)
        axis.place(min(max(0.0, limits[0]), limits[1]))
        return axis

    def position(self, now: float) -> float:
        way, gone = self.target - self.origin, self._pace * max(now - self.departed, 0)
        return self.target if gone >= abs(way) else self.origin + math.copysign(gone, way)

    def true_position(self, now: float) -> float:
        return self.sense * (self.position(now) - self._lag(now) - self.offset)

    def moving(self, now: float) -> bool:
        return abs(self.position(now) - self.target) > 1e-12

    def send(self, target: float, now: float, speed: float | None = None) -> None:
        if not self.jammed:
            self._slack, self.origin = self._lag(now), self.position(now)
            self.target, self.departed, self._pace = target, now, speed or self.speed

    def stop(self, now: float) -> None:
        self.send(self.position(now), now)

    def jam(self, now: float) -> None:
        """Stay put, whatever is sent, until freed."""
        self.stop(now)
        self.jammed = True

    def free(self, now: float) -> None:
        self.jammed = False

    def put(self, position: float) -> None:
        self.origin = self.target = position

    def place(self, true_position: float) -> None:
        self.put(self.offset + self.sense * true_position)

    def _lag(self, now: float) -> float:
        lag = self._slack + self.position(now) - self.origin
        return min(max(lag, -self.backlash / 2), self.backlash / 2)


def turn(axis: int, angle: float) -> FloatArray:
    """The right-handed rotation about x, y or z, counted from 0."""
    i, j = (axis + 1) % 3, (axis + 2) % 3
    matrix = np.eye(3)
    matrix[i, i] = matrix[j, j] = math.cos(angle)
    matrix[j, i], matrix[i, j] = math.sin(angle), -math.sin(angle)
    return matrix


def antenna_pose(at: Mapping[str, float]) -> tuple[FloatArray, FloatArray]:
    """Roll over azimuth over elevation, on the slides `x`, `y` and `z`."""
    seen = (
        turn(2, at.get("roll", 0))
        @ turn(1, at.get("azimuth", 0))
        @ turn(0, -at.get("elevation", 0))
    )
    return seen.T, np.array([at.get(name, 0.0) for name in "xyz"])


def source_pose(at: Mapping[str, float], home: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Facing the antenna, turned by `polarization`, on the slides `source_x`, `_y` and `_z`."""
    facing = turn(2, at.get("polarization", 0)) @ turn(0, math.pi)
    return facing, home + np.array([at.get(f"source_{name}", 0.0) for name in "xyz"])
