"""A pattern on a hot radiator, and how far down and how far out it can be believed."""

import math
from dataclasses import replace

import numpy as np

from boresight.core import fields
from boresight.core.display import show_angle
from boresight.core.document import KeyProblem
from boresight.core.numeric import SPEED_OF_LIGHT, power_db
from boresight.core.result import Figure, Result
from boresight.measurements.radiometry.extent import Extent
from boresight.measurements.radiometry.radiator import Disc
from boresight.measurements.radiometry.scan import across_sky
from boresight.measurements.radiometry.scan_pattern import ScanReduction, Seen


def lowest_sidelobe_db(sensitivity: float, peak_rise: float) -> float:
    """The level at which a lobe's rise of antenna temperature equals the noise."""
    return float(power_db(sensitivity / peak_rise))


def bandwidth_limit(aperture: float, bandwidth: float) -> float:
    """The angle beyond which noise of this bandwidth smears the sidelobes: D·sin θ = c/B."""
    return math.asin(min(SPEED_OF_LIGHT / (bandwidth * aperture), 1.0))


def smearing(aperture: float | None, bandwidth: float | None, reach: float) -> Result:
    """The bandwidth limit, with a warning if a scan out to `reach` goes past it."""
    if aperture is None or bandwidth is None:
        return Result("")
    limit = bandwidth_limit(aperture, bandwidth)
    figure = Figure("bandwidth_limit_deg", "Sidelobes are sharp out to", math.degrees(limit))
    warning = (
        f"Beyond {show_angle(limit)} the radiometer's bandwidth smears the sidelobes into their "
        "mean level. Narrow it to see them."
    )
    return Result("", (figure,), warnings=(warning,) if limit < min(reach, math.pi / 2) else ())


class HotRadiatorPattern(ScanReduction):
    """Cuts or a raster across a radiator, in the far zone or where the antenna is focused."""

    radiator: Disc
    aperture: fields.Length | None = None
    """The antenna's largest dimension. With radiometer.bandwidth it gives the bandwidth limit."""

    def reduce(self) -> Result:
        scan = self.scan
        if scan.time is not None:
            raise KeyProblem("scan", "a radiator does not drift. Add a column angle_deg.")
        zero = np.zeros(scan.reading.size)
        x, y = (zero if offset is None else offset for offset in (scan.across, scan.up))
        x = across_sky(x, 0.0, y) if scan.in_azimuth else x
        angle = self.radiator.angle
        result = self.pattern(self.passes(x, y), Seen(Extent("disc", angle.value), angle.u))
        result += smearing(self.aperture, self.radiometer.bandwidth, float(np.hypot(x, y).max()))
        note = "Noise is unpolarized, so the cross-polar response fills the nulls."
        return replace(result, title="Pattern on a radiator", notes=(*result.notes, note))
