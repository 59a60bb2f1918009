"""A scan's grid laid on the bench's axes: the order to visit it in, and the way back to a scan."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from boresight.core.numeric import FloatArray
from boresight.measurements.nearfield.reading import folded
from boresight.measurements.nearfield.scan import Points, Scan, Surface
from boresight.planner.readings import Reading
from boresight.planner.steps import Acquire, Move, Step

POLARIZATION = "polarization"
_TURNS = (0.0, math.pi / 2)


@dataclass(frozen=True, eq=False)
class Travel:
    """The values of one coordinate, and the axis that makes them.

    `sign` is −1 for a slide that moves the antenna, since the probe then seems to go the other way.
    """

    axis: str
    values: FloatArray
    sign: int = 1


@dataclass(frozen=True, eq=False)
class Raster:
    """Lines run along the coordinate numbered `fast`, and tie scans cross them at `crossings`."""

    surface: Surface
    travels: tuple[Travel, Travel]
    fast: int
    crossings: tuple[float, ...]
    rest: Mapping[str, float] = field(default_factory=dict)

    @property
    def size(self) -> int:
        return self.travels[0].values.size * self.travels[1].values.size

    def scan(self, label: str, by_hand: bool) -> Iterator[Step]:
        """Out along each line in one polarization and back in the other, so both drift alike.

        A probe that is turned `by_hand` is turned only once.
        """
        along, across = self.travels[self.fast], self.travels[1 - self.fast]
        return self._lines(along, across, across.values.tolist(), label, by_hand)

    def ties(self, label: str, by_hand: bool) -> Iterator[Step]:
        along, across = self.travels[1 - self.fast], self.travels[self.fast]
        return self._lines(along, across, self.crossings, label, by_hand)

    def _lines(
        self, along: Travel, across: Travel, places: Sequence[float], label: str, by_hand: bool
    ) -> Iterator[Step]:
        if by_hand:
            lines = [
                (place, turn)
                for turn, way in zip(_TURNS, (1, -1), strict=True)
                for place in places[::way]
            ]
        else:
            lines = [
                (place, turn) for n, place in enumerate(places) for turn in _TURNS[:: (-1) ** n]
            ]
        for number, (place, turn) in enumerate(lines):
            line = {**self.rest, POLARIZATION: turn, across.axis: across.sign * place}
            for value in along.values[:: (-1) ** number].tolist():
                yield Move(line | {along.axis: along.sign * value})
                yield Acquire("analyzer", label)

    def points(self, readings: Sequence[Reading]) -> tuple[Points, ...]:
        """At each frequency, the two polarizations' readings paired by place."""
        places, which = np.unique(self._places(readings, "commanded"), axis=1, return_inverse=True)
        turned = [int(reading.commanded[POLARIZATION] > math.pi / 4) for reading in readings]
        frequency = readings[0].frequency
        values = np.zeros((frequency.size, 2, places.shape[1]), np.complex128)
        values[:, turned, which.ravel()] = np.array([r.parameter("S21") for r in readings]).T
        name = f"the {readings[0].label} readings"
        return tuple(
            Points(places, v, float(f), name) for v, f in zip(values, frequency, strict=True)
        )

    def scans(self, readings: Sequence[Reading]) -> tuple[Scan, ...]:
        """At each frequency, with the scatter of the positions that were read back."""
        points = self.points(readings)
        u, v = map(np.unique, points[0].places)
        missed = self._places(readings, "position") - self._places(readings, "commanded")
        scatter = math.hypot(*(missed.std(axis=1) / [u[1] - u[0], v[1] - v[0]]))
        return tuple(
            folded(
                Scan(
                    self.surface,
                    u,
                    v,
                    p.values.reshape(2, u.size, -1),
                    p.frequency,
                    p.name,
                    scatter,
                )
            )
            for p in points
        )

    def _places(self, readings: Sequence[Reading], kind: str) -> FloatArray:
        places = [[t.sign * getattr(r, kind)[t.axis] for r in readings] for t in self.travels]
        return np.round(places, 12)
