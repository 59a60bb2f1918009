"""Several passes across a source, put together as a map and a solid."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from boresight.core.charts import Chart, MapChart, SurfaceChart
from boresight.core.numeric import ComplexArray, FloatArray
from boresight.measurements.radiometry.main_lobe import level_db
from boresight.measurements.radiometry.scan import Pass

_SIDE = 121
_DEGREE = 5  # a cubic widens a beam that is only three steps wide
_AXES = ("Offset along the horizon (°)", "Offset in elevation (°)")
_SHORT = ("Across (°)", "Up (°)", "Level (dB)")
_LEVEL = "Level below peak (dB)"


def is_raster(passes: Sequence[Pass]) -> bool:
    """Whether these are rows side by side, as against cuts that all cross at the source."""
    reach = max(np.ptp(one.along) for one in passes)
    return len(passes) > 3 and np.ptp([one.aside for one in passes]) > 0.2 * reach


@dataclass(frozen=True, eq=False)
class BeamMap:
    """`rise[row of y, column of x]`, NaN where nothing was measured.

    `cuts` go through the peak: those that were measured, or a row and a column of a raster.
    """

    x: FloatArray
    y: FloatArray
    rise: FloatArray
    noise: float
    cuts: Sequence[Pass]

    @classmethod
    def of(cls, passes: Sequence[Pass]) -> "BeamMap":
        noise = float(np.median([one.noise for one in passes]))
        reach = (np.concatenate([getattr(one, key) for one in passes]) for key in "xy")
        across, up = (np.linspace(offset.min(), offset.max(), _SIDE) for offset in reach)
        x, y = np.meshgrid(across, up)
        if not is_raster(passes):
            return cls(across, up, _between_spokes(passes, x, y), noise, passes)
        raster = _Raster(passes)
        rise = raster.at(x + 1j * y)
        return cls(
            across, up, rise, noise, raster.cuts((x + 1j * y).flat[np.nanargmax(rise)], noise)
        )

    def charts(self, height: float, depth: float) -> tuple[Chart, ...]:
        """A contour map and a 3D view, down to `depth` decibels below the peak."""
        unknown = np.isnan(self.rise)
        level = np.maximum(level_db(np.nan_to_num(self.rise), height, self.noise), -depth)
        level[unknown] = -depth
        x, y = np.degrees(self.x), np.degrees(self.y)
        contours = tuple(c for c in (-3.0, -10.0, -20.0, -30.0, -40.0) if c > 5 - depth)
        across, up = np.meshgrid(x, y)
        return (
            MapChart(
                "Contour map", *_AXES, _LEVEL, x, y, level, (-depth, 0), (), contours, True, unknown
            ),
            SurfaceChart("3D pattern", across, up, level, level, _LEVEL, (-depth, 0), _SHORT),
        )


class _Raster:
    """A smooth surface through parallel rows. Places are x + jy."""

    def __init__(self, passes: Sequence[Pass]) -> None:
        from scipy.interpolate import RectBivariateSpline, make_interp_spline

        self._turn = np.exp(1j * passes[0].direction)
        rows, asides = [], []
        count = max(one.rise.size for one in passes)
        ends = np.median([one.along[[0, -1]] for one in passes], axis=0)
        self._along = np.linspace(ends[0], ends[1], count)
        for one in passes:
            along, rise = _without_repeats(one.along, one.rise)
            spline = make_interp_spline(along, rise, k=min(_DEGREE, along.size - 1))
            rows.append(spline(np.clip(self._along, along[0], along[-1])))
            asides.append(one.aside)
        order = np.argsort(asides)
        self._aside, grid = _without_repeats(np.array(asides)[order], np.array(rows)[order])
        degree = min(_DEGREE, self._aside.size - 1)
        self._spline = RectBivariateSpline(self._aside, self._along, grid, kx=degree, ky=_DEGREE)

    def at(self, place: ComplexArray) -> FloatArray:
        own, slack = place / self._turn, np.diff(self._along)[0] / 2
        inside = np.abs(own.real - np.clip(own.real, *self._along[[0, -1]])) < slack
        inside &= np.abs(own.imag - np.clip(own.imag, *self._aside[[0, -1]])) < slack
        return np.where(inside, self._spline.ev(own.imag, own.real), np.nan)

    def cuts(self, through: complex, noise: float) -> list[Pass]:
        """Along and across the rows, with no more points than were measured."""
        own, found = through / self._turn, []
        for line in (self._along + 1j * own.imag, own.real + 1j * self._aside):
            place, zero = line * self._turn, np.zeros(line.size)
            one = Pass(place.real, place.imag, self.at(place), zero, zero, noise)
            if one.along[0] > one.along[-1]:
                one = Pass(one.x[::-1], one.y[::-1], one.rise[::-1], zero, zero, noise)
            found.append(one)
        return found


def _without_repeats(place: FloatArray, values: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Ascending places that all but coincide would make a spline ring, and are averaged."""
    gaps = np.diff(place)
    starts = np.flatnonzero(np.append(True, gaps > 0.2 * np.quantile(gaps, 0.9)))
    counts = np.diff(starts, append=place.size)
    return np.add.reduceat(place, starts) / counts, (np.add.reduceat(values, starts).T / counts).T


def _between_spokes(passes: Sequence[Pass], x: FloatArray, y: FloatArray) -> FloatArray:
    """Interpolated round the centre, so that a ring-shaped sidelobe stays a ring."""
    radius, bearing = np.hypot(x, y), np.arctan2(y, x)
    spokes: dict[float, list[FloatArray]] = {}
    for one in passes:
        for sign, turn in ((1, 0.0), (-1, math.pi)):
            angle = math.radians(round(math.degrees(one.direction + turn)) % 360)
            rise = np.interp(sign * radius, one.along, one.rise, left=np.nan, right=np.nan)
            spokes.setdefault(angle, []).append(rise)
    angles, total = sorted(spokes), np.zeros(radius.shape)
    for angle, own in zip(angles, np.eye(len(angles)), strict=True):
        weight = np.interp(bearing, angles, own, period=2 * math.pi)
        total += np.where(weight > 0, weight * np.mean(spokes[angle], axis=0), 0.0)
    return total
