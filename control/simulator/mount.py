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
    """Travels at a steady `speed` from where it was toward where it was last sent."""

    speed: float
    origin: float = 0.0
    target: float = 0.0
    departed: float = 0.0

    def position(self, now: float) -> float:
        way = self.target - self.origin
        return self.origin + math.copysign(min(abs(way), self.speed * (now - self.departed)), way)

    def send(self, target: float, now: float) -> None:
        self.origin, self.target, self.departed = self.position(now), target, now

    def stop(self, now: float) -> None:
        self.send(self.position(now), now)

    def put(self, position: float) -> None:
        self.origin = self.target = position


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
