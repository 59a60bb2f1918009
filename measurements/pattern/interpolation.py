"""A pattern between its samples: in any direction, at its peak, and along a cut."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from boresight.core.errors import InputError
from boresight.core.numeric import BoolArray, ComplexArray, FloatArray, power_db, wrap_angle
from boresight.measurements.cut import Cut
from boresight.measurements.pattern.grid import Grid
from boresight.measurements.sphere import Pattern

_MARGIN = 10  # samples repeated past a seam or a pole, so that a spline's ends do not show
_SLACK = 1e-6


@dataclass(frozen=True)
class Peak:
    theta: float
    phi: float
    power: float


def unit_vectors(theta: ArrayLike, phi: ArrayLike) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The radial, θ and φ unit vectors, with x, y and z along the last axis."""
    t, p = np.broadcast_arrays(np.asarray(theta, dtype=float), np.asarray(phi, dtype=float))
    return (
        np.stack([np.sin(t) * np.cos(p), np.sin(t) * np.sin(p), np.cos(t)], axis=-1),
        np.stack([np.cos(t) * np.cos(p), np.cos(t) * np.sin(p), -np.sin(t)], axis=-1),
        np.stack([-np.sin(p), np.cos(p), 0 * p], axis=-1),
    )


def angles_of(direction: FloatArray) -> tuple[FloatArray, FloatArray]:
    """θ and φ of vectors whose x, y and z lie along the last axis."""
    x, y, z = np.moveaxis(direction, -1, 0)
    return np.arctan2(np.hypot(x, y), z), np.arctan2(y, x) % (2 * np.pi)


class Interpolator:
    """Splines of `degree` through a pattern, carried on across its seam and its poles.

    Directions outside the data give NaN. A negative θ is the direction across the pole.
    """

    def __init__(self, pattern: Pattern, degree: int = 5) -> None:
        self.pattern, self.grid, self._degree = pattern, Grid(pattern), degree

    def fields(self, theta: ArrayLike, phi: ArrayLike) -> tuple[ComplexArray, ComplexArray]:
        """E_θ and E_φ; only their magnitudes if the pattern has no phase."""
        t, p, across = self._place(theta, phi)
        parts = [real.ev(t, p) + 1j * imaginary.ev(t, p) for real, imaginary in self._fields]
        if self.pattern.phased:
            parts = [np.where(across, -part, part) for part in parts]
        else:
            parts = [np.sqrt(np.maximum(part.real, 0)) + 0j for part in parts]
        known = self._within(self.grid.covered, t, p)
        return np.where(known, parts[0], np.nan), np.where(known, parts[1], np.nan)

    def power(self, theta: ArrayLike, phi: ArrayLike) -> FloatArray:
        """Both polarizations together, on the pattern's own scale."""
        if self._fields_are_smoother:
            return np.asarray((np.abs(self.fields(theta, phi)) ** 2).sum(axis=0))
        t, p, _ = self._place(theta, phi)
        # A spline rings at a null; it may dip only a little below the samples around it.
        power = np.maximum(self._power.ev(t, p), 0.1 * self._around(self.grid.power, t, p).min(0))
        return np.where(self._within(self.grid.covered, t, p), power, np.nan)

    def trusted(self, theta: ArrayLike, phi: ArrayLike) -> BoolArray:
        """Whether each direction is among valid samples."""
        return self._within(self.grid.trusted, *self._place(theta, phi)[:2])

    @cached_property
    def peak(self) -> Peak:
        """The highest valid direction, found by closing in on it from the highest sample."""
        grid = self.grid
        power = np.where(grid.trusted, grid.power, -1.0)
        # Of equal peaks, as a dipole has, the first is taken, so that rounding does not choose.
        row, column = np.argwhere(power >= power.max() * (1 - 1e-9))[0]
        best = Peak(float(grid.theta[row]), float(grid.phi[column]), float(power[row, column]))
        reach = grid.step_at(best.theta)
        offsets = np.stack(np.meshgrid(*2 * [np.linspace(-1, 1, 7)]), axis=-1).reshape(-1, 2)
        for _ in range(9):
            radial, *tangents = unit_vectors(best.theta, best.phi)
            t, p = angles_of(radial + reach * offsets @ np.array(tangents))
            near = np.where(self.trusted(t, p), self.power(t, p), -1.0)
            top = int(np.argmax(near))
            if near[top] > best.power * (1 + 1e-8):
                best = Peak(float(t[top]), float(p[top]), float(near[top]))
            reach /= 2.5
        at_pole = math.sin(best.theta) < 1e-4
        return Peak(best.theta, 0.0 if at_pole else round(best.phi, 9) % (2 * np.pi), best.power)

    def cut(self, angle: FloatArray, theta: ArrayLike, phi: ArrayLike) -> Cut | None:
        """The valid part of a path whose directions are at each `angle`, if there is one."""
        keep = self.trusted(theta, phi)
        if np.count_nonzero(keep) < 3:
            return None
        absolute = self.pattern.scale not in ("relative", "eirp")
        level = power_db(self.power(theta, phi)[keep])
        return Cut.from_samples(angle[keep], level, self.pattern.frequency, absolute)

    def turn(self) -> FloatArray:
        """Angles round a circle, finely enough spaced to draw this pattern."""
        half = int(np.clip(3 * np.pi / np.median(np.diff(self.grid.theta)), 180, 18_000) + 0.5)
        return np.arange(-half, half) * np.pi / half

    @cached_property
    def _power(self) -> Any:
        return self._spline(self.grid.power, 1)

    @cached_property
    def _fields(self) -> list[tuple[Any, Any]]:
        pattern = self.pattern
        if pattern.e_theta is None or pattern.e_phi is None:
            raise InputError("it holds only power. Export both field components.", pattern.name)
        parts = [self.grid.filled(part) for part in (pattern.e_theta, pattern.e_phi)]
        sign = -1 if pattern.phased else 1
        parts = parts if pattern.phased else [np.abs(part) ** 2 + 0j for part in parts]
        return [(self._spline(part.real, sign), self._spline(part.imag, sign)) for part in parts]

    @cached_property
    def _fields_are_smoother(self) -> bool:
        """Fields have half the bandwidth of power, unless an offset antenna spins their phase."""
        pattern, grid = self.pattern, self.grid
        if pattern.e_theta is None or pattern.e_phi is None or not pattern.phased:
            return False
        fields = np.array([grid.filled(pattern.e_theta), grid.filled(pattern.e_phi)])
        return _roughness(fields) < _roughness(grid.power)

    def _spline(self, values: FloatArray, sign: int) -> Any:
        """`sign` is what the values are multiplied by across a pole."""
        from scipy.interpolate import CubicSpline, RectBivariateSpline

        theta, phi = self.grid.theta, self.grid.phi
        if self.grid.closed:
            count = phi.size
            around = np.arange(-_MARGIN, count + _MARGIN + 1)
            wide, values = (
                phi[around % count] + 2 * np.pi * (around // count),
                values[:, around % count],
            )
            first, last = 1.01 * np.diff(theta)[[0, -1]]
            north = np.flatnonzero(theta > _SLACK)[: _MARGIN * (theta[0] <= first)][::-1]
            south = np.flatnonzero(theta < np.pi - _SLACK)[::-1][
                : _MARGIN * (np.pi - theta[-1] <= last)
            ]
            opposite = (wide + np.pi - phi[0]) % (2 * np.pi) + phi[0]
            over = [sign * CubicSpline(wide, values[rows].T)(opposite).T for rows in (north, south)]
            values = np.vstack([over[0], values, over[1]])
            theta, phi = np.concatenate([-theta[north], theta, 2 * np.pi - theta[south]]), wide
        kx, ky = (min(self._degree, size - 1) for size in values.shape)
        return RectBivariateSpline(theta, phi, values, kx=kx, ky=ky)

    def _place(self, theta: ArrayLike, phi: ArrayLike) -> tuple[FloatArray, FloatArray, BoolArray]:
        t, p = np.broadcast_arrays(wrap_angle(np.asarray(theta, dtype=float)), np.asarray(phi))
        start = self.grid.phi[0] - _SLACK
        return np.abs(t), (p + np.pi * (t < 0) - start) % (2 * np.pi) + start, t < 0

    def _around(self, cells: np.ndarray, theta: FloatArray, phi: FloatArray) -> np.ndarray:
        """The four samples round each direction; fewer distinct ones on a line of the grid."""
        grid = self.grid
        rows = (
            np.searchsorted(grid.theta, theta + _SLACK) - 1,
            np.searchsorted(grid.theta, theta - _SLACK),
        )
        columns = (
            np.searchsorted(grid.phi, phi + 2 * _SLACK) - 1,
            np.searchsorted(grid.phi, phi - _SLACK),
        )
        last = grid.theta.size - 1
        return np.array(
            [cells[np.clip(r, 0, last), c % grid.phi.size] for r in rows for c in columns]
        )

    def _within(self, cells: BoolArray, theta: FloatArray, phi: FloatArray) -> BoolArray:
        grid = self.grid
        inside = (theta >= grid.theta[0] - _SLACK) & (theta <= grid.theta[-1] + _SLACK)
        inside &= grid.closed | (phi <= grid.phi[-1] + _SLACK)
        return np.asarray((inside | grid.whole) & self._around(cells, theta, phi).all(axis=0))


def _roughness(values: np.ndarray) -> float:
    steps = [np.linalg.norm(np.diff(values, 4, axis=axis)) for axis in (-2, -1)]
    return float(math.hypot(*steps) / np.linalg.norm(values))


def directivity(pattern: Pattern) -> float:
    """The peak over the mean, as a ratio. Where there are no samples, no power is assumed."""
    between = Interpolator(pattern)
    return between.peak.power / between.grid.mean


def great_circle(pattern: Pattern, phi: float) -> Cut | None:
    """The cut through the poles at `phi`. Its angle is θ, and negative on the far side."""
    between = Interpolator(pattern)
    return between.cut(angle := between.turn(), angle, phi)


def conical_cut(pattern: Pattern, theta: float) -> Cut | None:
    """The cut round the z axis at `theta`. Its angle is φ."""
    between = Interpolator(pattern)
    return between.cut(angle := between.turn(), theta, angle)
