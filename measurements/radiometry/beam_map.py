"""Several passes across a source, put together as a map and a solid."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from boresight.core.charts import Chart, MapChart, SurfaceChart
from boresight.core.numeric import FloatArray
from boresight.measurements.radiometry.main_lobe import level_db
from boresight.measurements.radiometry.scan import Pass

_SIDE = 121
_AXES = ("Offset along the horizon (°)", "Offset in elevation (°)")
_SHORT = ("Across (°)", "Up (°)", "Level (dB)")
_LEVEL = "Level below peak (dB)"


def is_raster(passes: Sequence[Pass]) -> bool:
    """Whether these are rows side by side, as against cuts that all cross at the source."""
    reach = max(np.ptp(one.along) for one in passes)
    return len(passes) > 3 and np.ptp([one.aside for one in passes]) > 0.2 * reach


@dataclass(frozen=True, eq=False)
class BeamMap:
    """`rise[row of y, column of x]`, NaN where nothing was measured."""

    x: FloatArray
    y: FloatArray
    rise: FloatArray
    noise: float

    @classmethod
    def of(cls, passes: Sequence[Pass]) -> "BeamMap":
        x, y, rise = (
            np.concatenate([getattr(p, key) for p in passes]) for key in ("x", "y", "rise")
        )
        noise = float(np.median([one.noise for one in passes]))
        across, up = (np.linspace(v.min(), v.max(), _SIDE) for v in (x, y))
        grid = np.meshgrid(across, up)
        if not is_raster(passes):
            return cls(across, up, _between_spokes(passes, *grid), noise)
        from scipy.interpolate import griddata

        return cls(across, up, griddata((x, y), rise, tuple(grid), method="cubic"), noise)

    def through_peak(self) -> list[Pass]:
        """The row and the column of the highest cell."""
        row, column = np.unravel_index(np.nanargmax(self.rise), self.rise.shape)
        lines = (
            (self.x, np.full(_SIDE, self.y[row]), self.rise[row]),
            (np.full(_SIDE, self.x[column]), self.y, self.rise[:, column]),
        )
        found = []
        for x, y, rise in lines:
            known = np.isfinite(rise)
            zero = np.zeros(known.sum())
            found.append(Pass(x[known], y[known], rise[known], zero, zero, self.noise))
        return found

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
