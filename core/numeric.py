"""Array types, physical constants, decibels and angles."""

from typing import TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray: TypeAlias = NDArray[np.float64]
ComplexArray: TypeAlias = NDArray[np.complex128]
BoolArray: TypeAlias = NDArray[np.bool_]
Real: TypeAlias = float | FloatArray

SPEED_OF_LIGHT = 299_792_458.0
BOLTZMANN = 1.380649e-23
FREE_SPACE_IMPEDANCE = 376.730313
HALF_POWER_DB = 3.010299956639812
DB_PER_NEPER = 8.685889638065035
FLOOR_DB = -300.0  # stands for zero, so that a perfect null is still a number


def power_db(ratio: ArrayLike) -> FloatArray:
    """Decibels of a power ratio."""
    return np.asarray(10 * np.log10(np.maximum(ratio, 10 ** (FLOOR_DB / 10))), dtype=np.float64)


def field_db(ratio: ArrayLike) -> FloatArray:
    """Decibels of a field or voltage ratio, which may be complex."""
    return power_db(np.abs(ratio) ** 2)


@overload
def wrap_angle(angle: float) -> float: ...
@overload
def wrap_angle(angle: FloatArray) -> FloatArray: ...
def wrap_angle(angle: Real) -> Real:
    """The same direction in (−π, π]. An angle a rounding error past π stays at π."""
    return angle - 2 * np.pi * np.ceil((angle - np.pi - 1e-12) / (2 * np.pi))
