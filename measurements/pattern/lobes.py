"""Finding a cut's peak, half-power points and lobes between its samples."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial

from boresight.core.numeric import FloatArray
from boresight.measurements.cut import Cut


@dataclass(frozen=True)
class Spot:
    """A place on a cut. `field` and its `scatter` are relative to the highest sample.

    `slope` is the field's change with angle. At a summit, `wander` is the standard deviation
    that the scatter gives its angle.
    """

    index: int
    angle: float
    field: float
    scatter: float
    slope: float = 0.0
    wander: float = 0.0


class Lobes:
    """A cut laid out about its highest sample, a closed one with a turn on either side.

    A cut that was interpolated is too smooth to show its samples' `scatter`, which is then given.
    """

    def __init__(self, cut: Cut, scatter: float | None = None) -> None:
        self._scatter = scatter
        field = 10 ** ((cut.level_db - cut.level_db.max()) / 20)
        # Of equal peaks, as a dipole has, the one nearest 0° is the front.
        highest = np.flatnonzero(field > 1 - 1e-9)
        top = int(highest[np.argmax(np.cos(cut.angle[highest]))])
        turns = (-1, 0, 1) if cut.closed else (0,)
        self.angle: FloatArray = np.concatenate([cut.angle + 2 * np.pi * n for n in turns])
        self.field: FloatArray = np.tile(field, len(turns))
        self.top = top + (field.size if cut.closed else 0)
        self._reach = field.size
        self._roughness = np.abs(np.diff(self.field, 6))
        self.peak = self.summit(self.top)

    def scatter(self, index: int) -> float:
        """The field's standard deviation near a sample, from noise and from coarse sampling.

        Sixth differences remove a smooth pattern and scale white noise by √924. Their 30th
        percentile, 0.385 σ, passes over the kinks at nulls.
        """
        if self._scatter is not None:
            return self._scatter
        near = self._roughness[max(index - 23, 0) : index + 18]
        return float(np.quantile(near, 0.3) / 0.385 / np.sqrt(924)) if near.size > 4 else 0.0

    def summit(self, index: int) -> Spot:
        """The top of a lobe, from a parabola through the samples that scatter cannot tell apart."""
        scatter = self.scatter(index)
        sample = Spot(index, float(self.angle[index]), float(self.field[index]), scatter)
        if index in (0, self.field.size - 1):
            return sample
        least = sample.field - min(12 * scatter, 0.03 * sample.field) - 1e-12
        low, high = (self._first_below(index, side, least) for side in (-1, 1))
        if low is None or high is None:
            return sample
        offset = self.angle[low : high + 1] - sample.angle
        scale = np.abs(offset).max()
        solve = np.linalg.pinv(np.vander(offset / scale, 3))
        a, b, c = solve @ self.field[low : high + 1]
        if a >= 0 or abs(b) > -2 * a:
            return sample
        wander = scatter * np.linalg.norm(solve[1]) / (-2 * a) * scale
        angle, field = sample.angle - b / (2 * a) * scale, c - b * b / (4 * a)
        return Spot(index, float(angle), float(field), scatter, wander=float(wander))

    def crossing(self, side: int, field: float) -> Spot | None:
        """Where the main beam first falls to `field` on the `side` −1 or +1 of its peak."""
        outer = self._first_below(self.top, side, field)
        if outer is None:
            return None
        near = [outer - 2 * side, outer - side, outer]
        # A sample past the first null would bend the curve the wrong way.
        if 0 <= outer + side < self.field.size and self.field[outer + side] < self.field[outer]:
            near.append(outer + side)
        near = [i for i in near if 0 <= i < self.field.size]
        curve = Polynomial.fit(self.angle[near], self.field[near], len(near) - 1)
        grid = np.linspace(self.angle[outer - side], self.angle[outer], 257)
        angle = float(np.interp(-field, np.maximum.accumulate(-curve(grid)), grid))
        slope = (self.field[outer] - self.field[outer - side]) / (grid[-1] - grid[0])
        return Spot(outer, angle, field, self.scatter(outer), float(slope))

    def sidelobes(self, side: int) -> list[Spot]:
        """The lobes met on going outward from the main beam, nearest first.

        A lobe must rise and fall by 3 dB, or by more than scatter would make it.
        """
        edge = self.crossing(side, self.peak.field / np.sqrt(2))
        if edge is None:
            return []
        found, extreme, rising = [], edge.index, False
        for index in self._walk(self.top, side)[abs(edge.index - self.top) :]:
            change = (self.field[index] - self.field[extreme]) * (1 if rising else -1)
            if change >= 0:
                extreme = index
                continue
            larger = max(self.field[index], self.field[extreme])
            if -change > min(6 * self.scatter(extreme) + 1e-9, 0.293 * larger):
                if rising:
                    found.append(self.summit(extreme))
                extreme, rising = index, not rising
        return found

    def null_before(self, lobe: Spot) -> Spot:
        """The lowest sample between the peak and a `lobe`, at the angle where power is least."""
        low, high = sorted((self.top, lobe.index))
        index = low + 1 + int(np.argmin(self.field[low + 1 : high]))
        near = slice(index - 1, index + 2)
        offset = self.angle[near] - self.angle[index]
        a, b, _ = np.polyfit(offset, self.field[near] ** 2, 2)
        shift = float(np.clip(-b / (2 * a), offset[0], offset[2])) if a > 0 else 0.0
        # The lobes on either side differ in height, which pulls the parabola by part of a step.
        wander = float(np.ptp(offset)) / 20
        angle, field = float(self.angle[index]) + shift, float(self.field[index])
        return Spot(index, angle, field, self.scatter(index), wander=wander)

    def at(self, angle: float) -> Spot | None:
        """The field in a direction, if the cut covers it."""
        for turned in (angle, angle - 2 * np.pi, angle + 2 * np.pi):
            if self.angle[0] - 1e-9 <= turned <= self.angle[-1] + 1e-9:
                index = int(np.argmin(np.abs(self.angle - turned)))
                return Spot(index, turned, self._between(turned), self.scatter(index))
        return None

    def _between(self, angle: float) -> float:
        """By a cubic, as a chord would cut a lobe's top off. It may not dig a null of its own."""
        after = int(np.searchsorted(self.angle, angle))
        if not 2 <= after <= self.angle.size - 2:
            return float(np.interp(angle, self.angle, self.field))
        near = slice(after - 2, after + 2)
        curve = Polynomial.fit(self.angle[near], self.field[near], 3)
        return float(max(curve(angle), self.field[after - 1 : after + 1].min()))

    def _walk(self, start: int, side: int) -> range:
        end = min(max(start + side * self._reach, -1), self.field.size)
        return range(start + side, end, side)

    def _first_below(self, start: int, side: int, field: float) -> int | None:
        return next((i for i in self._walk(start, side) if self.field[i] < field), None)
