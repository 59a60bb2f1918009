"""A pattern from a scan across the Sun, the Moon or a radio star."""

import math
from dataclasses import replace
from datetime import datetime
from typing import Annotated

import numpy as np

from boresight.core import fields, units
from boresight.core.document import KeyProblem
from boresight.core.numeric import FloatArray
from boresight.core.result import Result
from boresight.measurements.radiometry.scan import Scan, across_sky
from boresight.measurements.radiometry.scan_pattern import ScanReduction, Seen
from boresight.ranges.sky import positions
from boresight.ranges.sky.observatory import Elevation, Observatory
from boresight.ranges.sky.source import Target, elevation_of

# Seconds between two crossings of the meridian. The Moon's is a mean, good to 1 %.
_DAY = {"Sun": 86400.0, "Moon": 89428.0, "star": 86164.09}


def drift_rate(source: Target, time: datetime | None) -> float:
    """Radians a second at which it moves westward across the sky: about 15″ times cos δ."""
    declination = source.declination
    if declination is None:
        if not source.located:
            raise KeyProblem("source.declination", "a drift scan needs this, or source.name.")
        declination = positions.declination(source.body, time.timestamp() if time else None)
    return 2 * math.pi / _DAY.get(source.name, _DAY["star"]) * math.cos(declination)


def offsets_on_sky(
    scan: Scan,
    source: Target,
    time: datetime | None,
    elevation: float | None,
    antenna_rate: float = 0.0,
) -> tuple[FloatArray, FloatArray]:
    """Where the antenna looked, from the source. A drift is counted westward, from its middle."""
    zero = np.zeros(scan.reading.size)
    if scan.time is not None:
        middle = (scan.time.min() + scan.time.max()) / 2
        return (antenna_rate - drift_rate(source, time)) * (scan.time - middle), zero
    x, y = (zero if offset is None else offset for offset in (scan.across, scan.up))
    if not scan.in_azimuth or not x.any():
        return x, y
    if elevation is None:
        raise KeyProblem(
            "elevation",
            "an azimuth offset is smaller on the sky, by a factor that needs this. Add it.",
        )
    return across_sky(x, elevation, y), y


class SourceScan(ScanReduction):
    """Cuts, a raster or a drift scan. Offsets are the antenna's, from where the source was."""

    source: Target = Target()
    elevation: Elevation | None = None
    """The source's. It may be left to `time` and `[observatory]`."""
    frequency: fields.Frequency | None = None
    time: fields.Instant | None = None
    antenna_rate: Annotated[float, fields.setting(units.ANGULAR_SPEED)] = 0.0
    """For a scan against `time_s`: how fast the beam moved westward along the source's path."""
    observatory: Observatory = Observatory()

    def reduce(self) -> Result:
        source, elevation = self.source, self.elevation
        if source.name and not source.located and source.diameter is None:
            raise source.unknown("diameter")
        if elevation is None and source.located:
            elevation = elevation_of(source.body, source.title, self.observatory, self.time)
        x, y = offsets_on_sky(self.scan, source, self.time, elevation, self.antenna_rate)
        seen = Seen(*source.extent(self.frequency, self.time, elevation), source.stability)
        result = self.pattern(self.passes(x, y), seen)
        notes = ["Sidelobes and plots are of the pattern as the source smooths it."] * bool(
            seen.extent
        )
        if self.scan.time is not None:
            notes.append("Offsets are westward, and counted from the middle of the record.")
        return replace(result, title=f"Pattern on {source.title}", notes=(*result.notes, *notes))
