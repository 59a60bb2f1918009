"""A field's two components in other bases: turned, Ludwig 3 and circular.

`x`, `y` and the direction of travel are right-handed, and the time factor is exp(+jωt).
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from boresight.core.numeric import ComplexArray

Components: TypeAlias = tuple[ComplexArray, ComplexArray]


def rotated(x: ArrayLike, y: ArrayLike, angle: ArrayLike) -> Components:
    """The components along axes that are turned by `angle` from x toward y."""
    cos, sin = np.cos(angle), np.sin(angle)
    return cos * np.asarray(x) + sin * np.asarray(y), cos * np.asarray(y) - sin * np.asarray(x)


def ludwig3(e_theta: ArrayLike, e_phi: ArrayLike, phi: ArrayLike, tilt: float = 0.0) -> Components:
    """Co- and cross-polar fields, for a reference that on the z axis is `tilt` from x toward y."""
    return rotated(e_theta, e_phi, tilt - np.asarray(phi))


def circular(x: ArrayLike, y: ArrayLike) -> Components:
    """The right- and left-hand components."""
    along, across = np.asarray(x) / np.sqrt(2), 1j * np.asarray(y) / np.sqrt(2)
    return along + across, along - across


def linear(right: ArrayLike, left: ArrayLike) -> Components:
    """The x and y components: the inverse of `circular`."""
    return np.add(right, left) / np.sqrt(2), -1j * np.subtract(right, left) / np.sqrt(2)
