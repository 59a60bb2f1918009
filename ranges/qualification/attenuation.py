"""The attenuation of an ideal site, normalized to antenna factors of 0 dB/m in 50 Ω."""

import math

import numpy as np

from boresight.core.numeric import SPEED_OF_LIGHT, FloatArray, field_db, power_db
from boresight.ranges.ground import Polarization

_DIPOLE_FIELD = math.sqrt(49.2)  # µV/m at 1 m from a half-wave dipole that radiates 1 pW


def over_ground(
    frequency: FloatArray,
    distance: float,
    source_height: float,
    polarization: Polarization,
    scan: tuple[float, float] = (1.0, 4.0),
) -> FloatArray:
    """Decibels over a perfect plane, at the best receiving height in `scan`.

    For short dipoles, without their near fields or mutual coupling.
    """
    k = 2 * np.pi * frequency[:, None] / SPEED_OF_LIGHT
    count = int(np.clip(12 * k.max() * (scan[1] - scan[0]), 300, 5000))
    height = np.linspace(*scan, count)
    direct, image = (np.hypot(distance, height + sign * source_height) for sign in (-1, 1))
    turn = np.exp(-1j * k * (image - direct))
    if polarization == "horizontal":
        field = 1 / direct - turn / image
    else:
        field = distance**2 * (1 / direct**3 + turn / image**3)
    return _normalized(frequency, np.abs(field).max(axis=1))


def in_free_space(frequency: FloatArray, distance: float, near_field: bool = True) -> FloatArray:
    """Decibels without a ground. `near_field` adds a short dipole's 1/r² and 1/r³ terms."""
    kr = 2 * np.pi * frequency * distance / SPEED_OF_LIGHT
    far = _normalized(frequency, np.full(frequency.shape, 1 / distance))
    return far - power_db(1 - kr**-2 + kr**-4) if near_field else far


def _normalized(frequency: FloatArray, field: FloatArray) -> FloatArray:
    """`field` is that of a source which gives 1 at 1 m in free space."""
    return 48.92 - field_db(frequency / 1e6) - field_db(_DIPOLE_FIELD * field)
