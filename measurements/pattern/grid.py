"""What part of the sphere a pattern covers, and the weights that integrate over it."""

import math
from functools import cached_property

import numpy as np

from boresight.core.errors import InputError
from boresight.core.numeric import BoolArray, ComplexArray, FloatArray
from boresight.measurements.sphere import Pattern

_HOLE = 2.5  # a gap this many steps wide is a part that was not measured
_MOST_SOLVED = 721  # on finer grids the trapezoid rule is as good, and far cheaper


def theta_weights(theta: FloatArray) -> FloatArray:
    """Weights for ∫ f(θ) sin θ dθ over the rings that ascending angles cover.

    From pole to pole they integrate as many of the terms cos kθ as there are rings, which on an
    even grid is Clenshaw and Curtis's rule. Over a part they integrate a cubic spline.
    """
    if 3 < theta.size <= _MOST_SOLVED:
        if _reaches_both_poles(theta):
            order = np.arange(theta.size)
            moments = np.zeros(theta.size)
            moments[::2] = 2 / (1 - order[::2] ** 2)
            basis = np.cos(np.outer(order, theta))
            weights = np.linalg.lstsq(basis, moments, rcond=None)[0]
            if weights.min() > 0:
                return np.asarray(weights, dtype=np.float64)
        from scipy.interpolate import CubicSpline

        weights = CubicSpline(theta, np.diag(np.sin(theta))).integrate(theta[0], theta[-1])
        if weights.min() >= 0:
            return np.asarray(weights, dtype=np.float64)
    return _trapezoid(theta) * np.sin(theta)


def _reaches_both_poles(theta: FloatArray) -> bool:
    """Many scanners stop one step short of a pole, where the mast is."""
    first, last = 1.01 * np.diff(theta)[[0, -1]]
    return bool(theta[0] <= first and math.pi - theta[-1] <= last)


def _trapezoid(angle: FloatArray) -> FloatArray:
    return np.diff(np.concatenate([angle[:1], (angle[1:] + angle[:-1]) / 2, angle[-1:]]))


class Grid:
    """A pattern's samples, with `phi` ascending without a break and small holes filled in.

    `covered` marks the cells that have data, and `trusted` those of them that are valid.
    """

    def __init__(self, pattern: Pattern) -> None:
        self.pattern = pattern
        if not np.nanmax(pattern.power, initial=0) > 0:
            raise InputError("it has no power in any direction. Check the export.", pattern.name)
        self._rows = _above_ground(pattern.power)
        self.theta = pattern.theta[self._rows]
        if self.theta.size < 2:
            raise InputError("it has only one θ. Treat it as a cut, or add more.", pattern.name)
        gaps = np.diff(pattern.phi, prepend=pattern.phi[-1] - 2 * np.pi)
        self.closed = bool(gaps.size == 1 or gaps.max() <= _HOLE * np.sort(gaps)[-2])
        self._columns = np.roll(np.arange(gaps.size), 0 if self.closed else -int(np.argmax(gaps)))
        phi = pattern.phi[self._columns]
        self.phi = phi + 2 * np.pi * (phi < phi[0])
        self.covered = self._covered()
        valid = True if pattern.valid is None else self._laid_out(pattern.valid)
        self.trusted: BoolArray = self.covered & valid
        if not self.trusted.any():
            raise InputError("it is valid in no direction. Measure a wider scan.", pattern.name)
        self.power: FloatArray = self.filled(pattern.power).real

    def filled(self, values: FloatArray | ComplexArray) -> ComplexArray:
        """One of the pattern's arrays on this grid, with a number in every cell."""
        cells = self._laid_out(values).astype(np.complex128)
        known = ~np.isnan(cells)
        rows = np.flatnonzero(known.any(axis=1))
        for row in rows[~known[rows].all(axis=1)]:
            have = known[row]
            cells[row] = np.interp(self.phi, self.phi[have], cells[row, have], period=2 * np.pi)
        for row in np.flatnonzero(~known.any(axis=1)):
            cells[row] = cells[rows[np.argmin(np.abs(rows - row))]]
        return cells

    @cached_property
    def weights(self) -> FloatArray:
        """Each cell's share of the whole sphere."""
        if self.closed:
            turn = np.concatenate([self.phi[-1:] - 2 * np.pi, self.phi, self.phi[:1] + 2 * np.pi])
            around = _trapezoid(turn)[1:-1]
        else:
            around = _trapezoid(self.phi)
        return np.outer(theta_weights(self.theta), around) * self.covered / (4 * np.pi)

    @property
    def whole(self) -> bool:
        return bool(self.closed and self.covered.all() and _reaches_both_poles(self.theta))

    @cached_property
    def mean(self) -> float:
        """The power averaged over the whole sphere, with none where nothing was measured."""
        return float((self.weights * self.power).sum())

    @property
    def unseen(self) -> float:
        """What would be added to `mean` if the level at the data's edge went on beyond it."""
        if self.whole:
            return 0.0
        at_pole = np.abs(np.sin(self.theta)) < 1e-4
        inside = np.pad(self.covered, ((0, 0), (1, 1)), "wrap" if self.closed else "constant")
        beyond = inside[[0, -1]] & at_pole[[0, -1], None]
        inside = np.vstack([beyond[0], inside, beyond[1]])
        inner = inside[2:, 1:-1] & inside[:-2, 1:-1] & inside[1:-1, 2:] & inside[1:-1, :-2]
        edge = self.covered & ~inner
        if not edge.any() or self.theta.size < self.pattern.theta.size:
            return 0.0
        return float(self.power[edge].mean() * max(1 - self.weights.sum(), 0))

    def step_at(self, theta: float) -> float:
        """The widest spacing of the samples near a ring, as an angle on the sphere."""
        ring = int(np.clip(np.searchsorted(self.theta, theta), 1, self.theta.size - 1))
        around = float(np.median(np.diff(self.phi))) if self.phi.size > 4 else 0.0
        return max(float(self.theta[ring] - self.theta[ring - 1]), around * math.sin(theta))

    def _laid_out(self, values: np.ndarray) -> np.ndarray:
        return np.asarray(values[self._rows][:, self._columns])

    def _covered(self) -> BoolArray:
        """A ring may be thinned toward the poles, or have lost a sample, and still be whole."""
        covered: BoolArray = ~np.isnan(self._laid_out(self.pattern.power))
        step = self.step_at(math.pi / 2)
        for row in np.flatnonzero(covered.any(axis=1) & ~covered.all(axis=1)):
            have = self.phi[covered[row]]
            gaps = np.diff(have, prepend=have[-1] - 2 * np.pi)
            within = gaps[np.searchsorted(have, self.phi) % have.size]
            covered[row] |= within * math.sin(self.theta[row]) <= _HOLE * step
        return covered


def _above_ground(power: FloatArray) -> slice:
    """A solver writes zeros below a ground plane. The jump to them must not be interpolated."""
    lit = np.flatnonzero(~(power <= 1e-15 * np.nanmax(power)).all(axis=1))
    return slice(0, lit[-1] + 1 if 1 <= lit[-1] < len(power) - 2 else None)
