"""Readings taken across a source: where each looked, and what is left without the cold sky."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Self

import numpy as np

from boresight.core import fields, units
from boresight.core.document import KeyProblem
from boresight.core.files import DataFile
from boresight.core.numeric import FloatArray, Real, wrap_angle
from boresight.core.tables import read_table
from boresight.measurements.radiometry.detector import common_unit, output_column
from boresight.measurements.radiometry.radiometer import Radiometer, unattenuated

LEAST_POINTS = 9
_ENDS = 0.1  # the share of a cut, at each end, that stands for the cold sky


def across_sky(azimuth_offset: Real, elevation: Real, elevation_offset: Real = 0.0) -> FloatArray:
    """The angle on the sky that an azimuth offset makes from a source at `elevation`."""
    shrink = np.sqrt(np.abs(np.cos(elevation) * np.cos(elevation + elevation_offset)))
    return np.asarray(2 * np.arcsin(np.sin(wrap_angle(azimuth_offset) / 2) * shrink))


def across_azimuth(angle: float, elevation: Real, elevation_offset: float = 0.0) -> FloatArray:
    """The inverse of `across_sky`. NaN too near the zenith, where no azimuth reaches so far."""
    shrink = np.sqrt(np.abs(np.cos(elevation) * np.cos(elevation + elevation_offset)))
    sine = math.sin(angle / 2) / np.maximum(shrink, 1e-12)
    return np.asarray(2 * np.arcsin(np.where(np.abs(sine) <= 1, sine, np.nan)))


@dataclass(frozen=True, eq=False)
class Scan:
    """Readings at offsets of the antenna from a source, or at times as the source drifts by.

    `across` is along the horizon, in azimuth if `in_azimuth` and else on the sky. `baseline` is
    what the cold sky read with the attenuator out. `cut` tells the passes apart.
    """

    reading: FloatArray
    unit: str = "V"
    across: FloatArray | None = None
    up: FloatArray | None = None
    in_azimuth: bool = False
    time: FloatArray | None = None
    attenuation_db: FloatArray | None = None
    baseline: FloatArray | None = None
    cut: FloatArray | None = None


def read_scan(file: DataFile) -> Scan:
    table = read_table(file)
    reading, unit = output_column(table)

    def column(dimension: units.Dimension, *stems: str) -> FloatArray | None:
        return next((table.column(stem, dimension) for stem in stems if table.has(stem)), None)

    across = column(units.ANGLE, "azimuth_offset", "offset", "angle")
    up = column(units.ANGLE, "elevation_offset")
    if across is None and up is None and not table.has("time"):
        raise table.error(
            "no column says where the antenna looked. Name one azimuth_offset_deg, "
            "elevation_offset_deg or offset_deg (on the sky), or time_s for a drift scan."
        )
    baseline = None
    if table.has("baseline"):
        baseline, baseline_unit = output_column(table, "baseline")
        common_unit([("reading", unit), ("baseline", baseline_unit)])
    return Scan(
        reading,
        unit,
        across,
        up,
        table.has("azimuth_offset"),
        column(units.DURATION, "time") if across is None and up is None else None,
        column(units.LEVEL, "attenuation"),
        baseline,
        table.numbers("cut") if "cut" in table.headings else None,
    )


ScanFile = Annotated[Scan, fields.from_file(Scan, read_scan)]


@dataclass(frozen=True, eq=False)
class Pass:
    """One straight pass. `rise` is the reading less the baseline, made positive on the source.

    `noise` is the standard deviation of a reading far from the source.
    """

    x: FloatArray
    y: FloatArray
    rise: FloatArray
    attenuation_db: FloatArray
    baseline: FloatArray
    noise: float

    @property
    def direction(self) -> float:
        """Its position angle, from along the horizon (0) through upward (π/2), below 3π/4."""
        return _direction(self.x, self.y)

    @property
    def along(self) -> FloatArray:
        return self.x * math.cos(self.direction) + self.y * math.sin(self.direction)

    @property
    def baseline_noise(self) -> float:
        return self.noise / math.sqrt(2 * max(int(_ENDS * self.rise.size), 2))

    @property
    def aside(self) -> float:
        """How far it passes from the source's nominal place."""
        angle = self.direction
        return float(np.mean(self.y * math.cos(angle) - self.x * math.sin(angle)))

    def flipped(self) -> Self:
        return type(self)(
            self.x, self.y, -self.rise, self.attenuation_db, self.baseline, self.noise
        )


def passes(
    scan: Scan, x: FloatArray, y: FloatArray, radiometer: Radiometer, fully_in: float
) -> tuple[list[Pass], int]:
    """The scan's passes with their pieces joined, and the sign of the detector's slope.

    `x` and `y` are the offsets on the sky.
    """
    radiometer.refuse_saturated("scan", scan.reading, scan.unit)
    attenuation = np.zeros(x.size) if scan.attenuation_db is None else scan.attenuation_db
    if attenuation.min() < 0 or attenuation.max() > 200:
        raise KeyProblem("scan", "attenuation_db lies between 0 and 200. Drop any minus sign.")
    joined = unattenuated(scan.reading, attenuation, fully_in)
    found = []
    for rows in _rows_of_passes(scan, x, y):
        angle = _direction(x[rows], y[rows])
        along = x[rows] * math.cos(angle) + y[rows] * math.sin(angle)
        if np.unique(along).size < LEAST_POINTS:
            raise KeyProblem(
                "scan",
                f"a cut has under {LEAST_POINTS} different offsets. Take more; or, if the rows of "
                "several cuts are mixed, number the cuts in a column named cut.",
            )
        rows, along = rows[np.argsort(along, kind="stable")], np.sort(along)
        count = max(int(_ENDS * rows.size), 2)
        ends = np.r_[:count, -count:0]
        if scan.baseline is None:
            baseline = np.polynomial.Polynomial.fit(along[ends], joined[rows][ends], 1)(along)
        else:
            baseline = scan.baseline[rows]
        rise = joined[rows] - baseline
        noise = _noise(rise[: max(2 * count, 4)], rise[-max(2 * count, 4) :])
        found.append(Pass(x[rows], y[rows], rise, attenuation[rows], baseline, noise))
    every = np.concatenate([one.rise for one in found])
    sign = 1 if every.max() >= -every.min() else -1
    return [one if sign > 0 else one.flipped() for one in found], sign


def _noise(*stretches: FloatArray) -> float:
    """Second differences take out a slope, and scale white noise by √6."""
    return float(np.sqrt(np.mean(np.concatenate([np.diff(s, 2) for s in stretches]) ** 2) / 6))


def _direction(x: FloatArray, y: FloatArray) -> float:
    doubled = np.angle(np.sum((x - x.mean() + 1j * (y - y.mean())) ** 2))
    return float(doubled / 2 + (math.pi if doubled <= -math.pi / 2 + 1e-2 else 0.0))


def _rows_of_passes(scan: Scan, x: FloatArray, y: FloatArray) -> list[np.ndarray]:
    """By the `cut` column; or else one line; or else split wherever the antenna leaves its line."""
    if scan.cut is not None:
        return [np.flatnonzero(scan.cut == number) for number in np.unique(scan.cut)]
    place = x + 1j * y
    turned = (place - place.mean()) * np.exp(-1j * _direction(x, y))
    if np.ptp(turned.imag) <= 0.02 * np.ptp(turned.real):
        return [np.arange(x.size)]
    starts = [0]
    for row in range(2, x.size):
        so_far, step = place[row - 1] - place[starts[-1]], place[row] - place[row - 1]
        if so_far and step and abs(np.angle(step / so_far)) > math.pi / 4:
            starts.append(row)
    return [np.arange(start, end) for start, end in pairwise([*starts, x.size])]
