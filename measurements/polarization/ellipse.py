"""The polarization of a wave from two components across its path.

`x`, `y` and the direction of travel are right-handed, as are θ, φ and r. The time factor is
exp(+jωt), and the sense is the IEEE's: a right-hand wave turns clockwise as it goes away.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from boresight.core.numeric import FloatArray, field_db
from boresight.measurements.components import Components, rotated

LINEAR_DB = 60.0  # above this axial ratio the sense means nothing
_UPRIGHT = 2e-5  # radians by which a file's rounding may push a tilt of 90° round to −90°
_DEEPEST = 1e-5  # an axial ratio of 100 dB stands for a perfect line


def stokes(x: ArrayLike, y: ArrayLike) -> FloatArray:
    """S1, S2 and S3 over S0: the point on the Poincaré sphere, whose upper half is left-hand."""
    xx, yy, xy = np.abs(x) ** 2, np.abs(y) ** 2, np.conj(x) * y
    return np.asarray(np.array([xx - yy, 2 * xy.real, 2 * xy.imag]) / np.maximum(xx + yy, 1e-300))


def axial_ratio_db(point: Any) -> FloatArray:
    """The major axis over the minor, of a point on the Poincaré sphere."""
    latitude = np.arctan2(np.abs(point[2]), np.hypot(point[0], point[1]))
    return np.abs(field_db(np.maximum(np.tan(latitude / 2), _DEEPEST)))


def tilt(point: Any) -> FloatArray:
    """The major axis's angle from x toward y, in (−π/2, π/2]."""
    twice = np.arctan2(point[1], point[0])
    return np.where(twice < _UPRIGHT - np.pi, np.pi, twice) / 2


def sense(point: Any) -> str:
    """Which way the field turns: "right", "left", or "linear" if it does not."""
    if axial_ratio_db(point) > LINEAR_DB:
        return "linear"
    return "left" if point[2] > 0 else "right"


def from_ellipse(ratio_db: Any, angle: Any, left: bool) -> Components:
    """The x and y components of a unit wave with this axial ratio and tilt."""
    minor = 10 ** (-ratio_db / 20) * (1j if left else -1j)
    size = np.hypot(1, np.abs(minor))
    return rotated(1 / size, minor / size, -angle)
