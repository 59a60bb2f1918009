"""Gain from a link measured over a range of short distances, carried on to infinity."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

from boresight.core import fields, units
from boresight.core.charts import LineChart, Trace
from boresight.core.display import show
from boresight.core.document import KeyProblem
from boresight.core.files import DataFile
from boresight.core.numeric import DB_PER_NEPER, SPEED_OF_LIGHT, FloatArray, field_db
from boresight.core.result import Result
from boresight.core.tables import read_table
from boresight.core.uncertainty import Uncertain
from boresight.measurements.gain.absolute import Pair
from boresight.measurements.gain.link import Links
from boresight.measurements.gain.method import Gains
from boresight.measurements.network import Network
from boresight.measurements.sweeps import Match

_RIPPLE_TERMS = 6


@dataclass(frozen=True, eq=False)
class Traverse:
    """A link's level in dB at each separation."""

    distance: FloatArray
    level_db: FloatArray

    @classmethod
    def read(cls, file: DataFile) -> "Traverse":
        table = read_table(file)
        distance = table.column("distance", units.LENGTH)
        if distance.min() <= 0:
            raise table.error("a separation is above zero. Correct it.", int(np.argmin(distance)))
        order = np.argsort(distance)
        return cls(distance[order], table.column("level", units.LEVEL)[order])


@dataclass(frozen=True, eq=False)
class _Fit:
    """The sum of the gains in dB: its `limit` with the scatter's share, and its smooth `trend`."""

    limit: float
    scatter: float
    trend: FloatArray


class Extrapolation(Pair):
    """Removes the reflections between two antennas, and the error of their being near."""

    frequency: fields.Frequency
    traverse: Annotated[Traverse, fields.from_file(Traverse, Traverse.read)]
    """A table of `distance_m` and `s21_re`, `s21_im` or `level_db`."""
    match: Match | None = None
    """The antenna's own, in free space."""
    order: Annotated[int, Field(ge=1, le=6)] = 3
    """The highest power of 1/R that is fitted."""

    title: ClassVar[str] = "Gain by extrapolation"

    @property
    def at_finite_range(self) -> bool:
        return False

    def gains(self, links: Links) -> Gains:
        if self.apertures:
            raise KeyProblem("apertures", "extrapolation needs no model of them. Remove the key.")
        fit, finer = self._fit(self.order), self._fit(self.order + 1)
        farthest = float(self.traverse.level_db[-1])
        level = links.level("link", Uncertain(farthest, fit.scatter), kind="noise")
        change = abs(finer.limit - fit.limit)
        rest = links.given("distance", fit.limit - farthest, change)
        links.warnings += self._doubts(fit, change)
        return self.split(links, lambda x: level(x) + rest(x), [], [])

    def stated_matches(self) -> Mapping[str, Network | Uncertain]:
        return self.matches | ({} if self.match is None else {"antenna": self.match})

    def measure(self) -> Result:
        fit, distance = self._fit(self.order), self.traverse.distance
        traces = (
            Trace(distance, self._apparent, "measured", "points"),
            Trace(distance, fit.trend, "fitted, without the reflections"),
            Trace(distance[[0, -1]], np.full(2, fit.limit), "at infinity", "dashed"),
        )
        chart = LineChart("Extrapolation", "Distance (m)", "Sum of realized gains (dB)", traces)
        return replace(super().measure(), charts=(chart,))

    @cached_property
    def _apparent(self) -> FloatArray:
        """The sum of the gains as Friis's formula would have it at each distance."""
        spread = 4 * np.pi * self.traverse.distance * self.frequency / SPEED_OF_LIGHT
        return self.traverse.level_db + field_db(spread)

    def _fit(self, order: int) -> _Fit:
        """A series in 1/R, with the ripples of one and of two round trips between the antennas.

        It is fitted to the inverse of the power, in which an offset of the phase centres ends
        after two terms.
        """
        distance = self.traverse.distance
        if (
            np.unique(distance).size < self.order + _RIPPLE_TERMS + 5
            or np.ptp(distance) < 0.2 * distance[0]
        ):
            raise KeyProblem(
                "traverse",
                f"a fit needs {self.order + _RIPPLE_TERMS + 5} distances or more, over a good "
                "part of their length. Measure a longer traverse.",
            )
        near, trip = (
            distance[0] / distance,
            np.exp(4j * np.pi * distance * self.frequency / SPEED_OF_LIGHT),
        )
        ripple = np.column_stack([trip * near**2, trip * near**3, trip**2 * near**4])
        smooth = np.vander(near, order + 1, increasing=True)
        # Steps of a whole half wavelength see the ripple as part of the trend.
        basis = np.hstack([smooth, ripple.real, ripple.imag]) if self._resolved else smooth
        top = self._apparent[-1]
        inverse = 10 ** ((top - self._apparent) / 10)
        solve = np.linalg.pinv(basis / inverse[:, None])
        terms = solve.sum(axis=1)
        if terms[0] <= 0:
            raise KeyProblem("traverse", "its level settles to no limit. Measure farther out.")
        left = np.linalg.norm(basis @ terms / inverse - 1) / np.sqrt(distance.size - terms.size)
        scatter = DB_PER_NEPER / 2 * left * np.linalg.norm(solve[0]) / terms[0]
        trend = top - field_db(smooth @ terms[: order + 1]) / 2
        return _Fit(float(top - field_db(terms[0]) / 2), float(scatter), trend)

    @property
    def _resolved(self) -> bool:
        trips = 2 * self.traverse.distance * self.frequency / SPEED_OF_LIGHT
        return bool(abs(np.exp(2j * np.pi * trips).mean()) < 0.5)

    def _doubts(self, fit: _Fit, change: float) -> list[str]:
        doubts = []
        if not self._resolved:
            eighth = show(SPEED_OF_LIGHT / self.frequency / 8, "m")
            doubts.append(
                "The steps hide the ripple of the reflections between the antennas, so it was "
                f"not removed. Use steps of {eighth}."
            )
        if np.hypot(change, fit.scatter) > 0.3:
            doubts.append(
                "The limit is poorly fixed by these distances. Measure out to three times the "
                "shortest or more, or lower the order."
            )
        return doubts
