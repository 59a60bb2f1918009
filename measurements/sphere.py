"""A pattern over a sphere, or part of one. Files, transforms, figures and plots all share it."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from boresight.core.errors import InputError
from boresight.core.numeric import BoolArray, ComplexArray, FloatArray, wrap_angle

Scale: TypeAlias = Literal["relative", "directivity", "gain", "realized gain", "eirp"]
"""What `Pattern.power` is: a plain ratio over isotropic, watts of EIRP, or of no known size."""

_SAME = np.radians(1e-3)  # angles closer than this differ by the rounding of a file
_MOST_CELLS = 50_000_000


@dataclass(frozen=True, eq=False)
class Pattern:
    """Arrays `[theta, phi]` at one frequency, with NaN where there is no sample.

    `theta` ascends within [0, π] and `phi` within [0, 2π). `power` is linear and holds both
    polarizations; where the fields are known it is |e_theta|² + |e_phi|². Fields that are not
    `phased` are magnitudes only. `valid` marks where a transform can be trusted, if not all over.
    """

    theta: FloatArray
    phi: FloatArray
    power: FloatArray
    e_theta: ComplexArray | None = None
    e_phi: ComplexArray | None = None
    frequency: float | None = None
    scale: Scale = "relative"
    phased: bool = True
    valid: BoolArray | None = None
    name: str = ""

    @classmethod
    def from_samples(
        cls,
        theta: ArrayLike,
        phi: ArrayLike,
        *,
        power: ArrayLike | None = None,
        e_theta: ArrayLike | None = None,
        e_phi: ArrayLike | None = None,
        frequency: float | None = None,
        scale: Scale = "relative",
        phased: bool = True,
        name: str = "",
    ) -> "Pattern":
        """From `power` or both fields, at directions in radians and in any order.

        A θ beyond [0, π] is the direction across the pole, where both unit vectors are reversed.
        Repeats of a direction are averaged, and one sample at a pole serves for every φ there.
        """
        fields = power is None
        given = [e_theta, e_phi] if fields else [power]
        t, p, *parts = (np.ravel(a) for a in np.broadcast_arrays(theta, phi, *given))  # type: ignore[arg-type]
        t = wrap_angle(t.astype(np.float64))
        across = (t < -_SAME) & (t > _SAME - np.pi)
        sign = np.where(across & fields & phased, -1, 1)
        thetas, row = _axis(np.minimum(np.abs(t), np.pi))
        phis, column = _axis((p + np.pi * across + _SAME) % (2 * np.pi) - _SAME)
        phis = np.maximum(phis, 0)
        if thetas.size * phis.size > min(max(100 * t.size, 10_000), _MOST_CELLS):
            raise InputError("its directions lie on no grid of θ and φ. Export a grid.", name)
        cell, shape = row * phis.size + column, (thetas.size, phis.size)
        grids = [_mean(cell, sign * part, shape) for part in parts]
        for pole in np.flatnonzero(np.abs(np.sin(thetas)) < _SAME):
            rows = [grid[pole] for grid in grids]
            _fill_pole(rows, phis * np.sign(np.cos(thetas[pole])), fields and phased)
        if not fields:
            return cls(thetas, phis, grids[0].real, None, None, frequency, scale, False, None, name)
        total = np.abs(grids[0]) ** 2 + np.abs(grids[1]) ** 2
        return cls(thetas, phis, total, grids[0], grids[1], frequency, scale, phased, None, name)


def _axis(angles: FloatArray) -> tuple[FloatArray, np.ndarray]:
    """The distinct angles, and each sample's place among them."""
    values, inverse = np.unique(angles, return_inverse=True)
    fresh = np.concatenate([[True], np.diff(values) > _SAME])
    return values[fresh], (np.cumsum(fresh) - 1)[inverse]


def _mean(cell: np.ndarray, values: np.ndarray, shape: tuple[int, int]) -> ComplexArray:
    size = shape[0] * shape[1]
    count = np.bincount(cell, minlength=size)
    total = np.bincount(cell, values.real, size) + 1j * np.bincount(cell, values.imag, size)
    return np.where(count > 0, total / np.maximum(count, 1), np.nan).reshape(shape)


def _fill_pole(rows: list[ComplexArray], turn: FloatArray, vector: bool) -> None:
    """A pole is one direction, whose unit vectors `turn` with φ."""
    missing = np.isnan(rows[0])
    first = int(np.argmin(missing))
    known = [row[first] for row in rows]
    if vector:
        cos, sin = np.cos(turn[missing] - turn[first]), np.sin(turn[missing] - turn[first])
        known = [known[0] * cos + known[1] * sin, known[1] * cos - known[0] * sin]
    for row, value in zip(rows, known, strict=True):
        row[missing] = value
