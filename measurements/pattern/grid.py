"""What part of the sphere a pattern covers, and the weights that integrate over it."""

import math
from functools import cached_property

import numpy as np

from boresight.core.errors import InputError
from boresight.core.numeric import BoolArray, ComplexArray, FloatArray
from boresight.measurements.sphere import Pattern

_HOLE = 2.5  # a gap this many steps wide is a part that was not measured
_MOST_SOLVED = 1001  # on finer grids a spline is as good, and far cheaper


def theta_weights(theta: FloatArray) -> FloatArray:
    """Weights for ∫ f(θ) sin θ dθ over the rings that ascending angles cover.

    From pole to pole they integrate as many of the terms cos kθ as there are rings, which on an
    even grid is Clenshaw and Curtis's rule. Over a part they integrate a cubic spline.
    """
    for rule in (_cosine_rule, _spline_rule):
        weights = rule(theta)
        # On a very uneven grid a rule of high order would magnify the noise.
        if weights is not None and np.abs(weights).sum() < 1.1 * weights.sum():
            return weights
    return _trapezoid(theta) * np.sin(theta)


def _cosine_rule(theta: FloatArray) -> FloatArray | None:
    steps = np.diff(theta)
    if (
        theta.size > _MOST_SOLVED
        or np.ptp(steps) > 0.1 * steps[0]
        or not _reaches_both_poles(theta)
    ):
        return None
    order, moments = np.arange(theta.size), np.zeros(theta.size)
    moments[::2] = 2 / (1 - order[::2] ** 2)
    return np.asarray(np.linalg.solve(np.cos(np.outer(order, theta)), moments), dtype=np.float64)


def _spline_rule(theta: FloatArray) -> FloatArray:
    from scipy.interpolate import BSpline, make_interp_spline
    from scipy.sparse.linalg import spsolve

    degree = 3 if theta.size > 3 else 1
    knots = make_interp_spline(theta, theta, degree).t
    nodes, shares = np.polynomial.legendre.leggauss(4)
    half = np.diff(theta)[:, None] / 2
    fine = (theta[:-1, None] + half * (1 + nodes)).ravel()
    areas = BSpline.design_matrix(fine, knots, degree).T @ ((half * shares).ravel() * np.sin(fine))
    return np.asarray(spsolve(BSpline.design_matrix(theta, knots, degree).T.tocsc(), areas))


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
        # A solver writes next to nothing below a ground plane. The jump must not ring.
        below = pattern.theta > np.pi / 2 + 1e-6
        horizon = np.nan_to_num(pattern.power[~below][-1:]).sum() / pattern.phi.size
        dark = pattern.power[below] <= max(1e-3 * horizon, 1e-15 * np.nanmax(pattern.power))
        self.grounded = bool(below.sum() > 1 and dark.all())
        self._rows = ~(below & self.grounded)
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
        if self.whole or self.grounded:
            return 0.0
        at_pole = np.abs(np.sin(self.theta)) < 1e-4
        inside = np.pad(self.covered, ((0, 0), (1, 1)), "wrap" if self.closed else "constant")
        beyond = inside[[0, -1]] & at_pole[[0, -1], None]
        inside = np.vstack([beyond[0], inside, beyond[1]])
        inner = inside[2:, 1:-1] & inside[:-2, 1:-1] & inside[1:-1, 2:] & inside[1:-1, :-2]
        edge = self.covered & ~inner
        if not edge.any():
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
