"""A pattern from a scan across a source of noise."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from boresight.core.charts import Chart, LineChart, Trace
from boresight.core.display import show, show_angle
from boresight.core.document import KeyProblem
from boresight.core.numeric import FloatArray
from boresight.core.result import Figure, Result, Table
from boresight.core.uncertainty import Budget
from boresight.measurements.radiometry import extent
from boresight.measurements.radiometry.beam_map import BeamMap, is_raster
from boresight.measurements.radiometry.detector import MeasuredOutput, common_unit
from boresight.measurements.radiometry.extent import Extent
from boresight.measurements.radiometry.main_lobe import (
    Beam,
    MainLobe,
    level_db,
    sidelobe_figures,
    width_figures,
)
from boresight.measurements.radiometry.radiometer import Radiometer
from boresight.measurements.radiometry.scan import Pass, Scan, ScanFile, passes
from boresight.measurements.reduction import Accuracy, Reduction

_WIDEST_SEAM_DB = 1.0
_FLATTEST = 0.55
_CUT_COLUMNS = {
    "position_angle_deg": "Position angle",
    "hpbw_deg": "Beamwidth",
    "apparent_hpbw_deg": "Width of the scan",
    "peak_offset_deg": "Peak at",
    "first_sidelobe_db": "First sidelobe",
}


@dataclass(frozen=True)
class Seen:
    """What is known of the source: its `extent`, that width's uncertainty, and its steadiness."""

    extent: Extent | None
    width_u: float | None = None
    stability: float | None = None


class ScanReduction(Reduction):
    """The keys and the arithmetic that scans of the sky and of a radiator share."""

    scan: ScanFile
    """A table of offsets and `reading_v`, and perhaps `attenuation_db`, `baseline_v` and `cut`."""
    attenuated_reading: MeasuredOutput | None = None
    """The reading with the attenuator fully in. Defaults to the radiometer's zero, or else 0."""
    radiometer: Radiometer = Radiometer()
    accuracy: Accuracy = Accuracy()

    def passes(self, x: FloatArray, y: FloatArray) -> list[Pass]:
        return split_scan(self.scan, x, y, self.radiometer, self.attenuated_reading)[0]

    def pattern(self, taken: Sequence[Pass], source: Seen) -> Result:
        """Figures of the first cut, or of a raster's row through the peak, and a table of all."""
        crossing = np.ptp([math.sin(2 * one.direction + 0.5) for one in taken]) > 0.05
        beam_map = BeamMap.of(taken) if crossing or is_raster(taken) else None
        cuts = beam_map.through_peak() if beam_map and is_raster(taken) else taken
        lobes = [MainLobe.of(one) for one in cuts]
        beams = [
            Beam.behind(one, lobe, source.extent, source.width_u) if source.extent else None
            for one, lobe in zip(cuts, lobes, strict=True)
        ]
        results = [self._figures(*parts, source) for parts in zip(cuts, lobes, beams, strict=True)]
        height = max(lobe.height.value for lobe in lobes)
        floor = level_db(np.zeros(1), height, max(one.noise for one in cuts))[0]
        depth = float(np.clip(10 * math.floor(-floor / 10), 20, 60))
        charts = _cut_charts(cuts, lobes, beams[0], depth)
        result = replace(results[0], charts=charts, leading=("hpbw_deg", "first_sidelobe_db"))
        doubts = (*_seams(taken), *self._doubts(cuts[0], lobes[0], source))
        result += Result("", warnings=(*doubts, *(w for r in results for w in r.warnings)))
        if beam_map:
            pointing = self._pointing(cuts, lobes)
            result += Result("", pointing, charts=beam_map.charts(height, depth))
        if len(cuts) > 1:
            rows = tuple(
                (
                    round(math.degrees(one.direction), 1) + 0.0,
                    *(r[k] for k in list(_CUT_COLUMNS)[1:]),
                )
                for one, r in zip(cuts, results, strict=True)
            )
            result += Result("", tables=(Table("Cuts", _CUT_COLUMNS, rows),))
        return result

    def _figures(self, one: Pass, lobe: MainLobe, beam: Beam | None, source: Seen) -> Result:
        offset = Figure(
            "peak_offset_deg",
            "Peak along the cut",
            math.degrees(lobe.centre.value),
            self._angle_budget(lobe.centre.u or 0.0),
        )
        others = (offset, *sidelobe_figures(one, lobe, self.radiometer, source.stability))
        result = width_figures(one, lobe, beam, source.extent, self.radiometer) + Result("", others)
        note = "No sidelobe stands clear of the main lobe and of the noise."
        return result + Result("", notes=(note,) if result["first_sidelobe_db"] is None else ())

    def _pointing(self, cuts: Sequence[Pass], lobes: Sequence[MainLobe]) -> tuple[Figure, ...]:
        """The one place whose projection on each cut is nearest that cut's peak."""
        solve = np.linalg.pinv([[math.cos(c.direction), math.sin(c.direction)] for c in cuts])
        place = solve @ [lobe.centre.value for lobe in lobes]
        scatter = np.linalg.norm(solve * [lobe.centre.u or 0.0 for lobe in lobes], axis=1)
        names = (
            ("cross_elevation_offset_deg", "Pointing offset along the horizon"),
            ("elevation_offset_deg", "Pointing offset in elevation"),
        )
        return tuple(
            Figure(*name, math.degrees(at), self._angle_budget(u))
            for name, at, u in zip(names, place, scatter, strict=True)
        )

    def _angle_budget(self, scatter: float) -> Budget:
        angle = self.accuracy.angle
        return Budget.of(
            scatter=math.degrees(scatter), angle=None if angle is None else math.degrees(angle)
        )

    def _doubts(self, one: Pass, lobe: MainLobe, source: Seen) -> Iterator[str]:
        small = source.extent is None or source.extent.width < 0.9 * lobe.width.value
        if small and lobe.flatness > _FLATTEST:
            yield (
                "The lobe's top is flatter than a beam's. The detector may be saturated there, or "
                "the source wider than stated."
            )
        reach = min(lobe.centre.value - one.along[0], one.along[-1] - lobe.centre.value)
        if self.scan.baseline is None and reach < 2.5 * lobe.width.value:
            yield (
                f"The scan ends {show_angle(reach)} from the peak, so the baseline drawn through "
                "its ends still holds some of the source. Widen it, or add a column baseline_v."
            )


def split_scan(
    scan: Scan,
    x: FloatArray,
    y: FloatArray,
    radiometer: Radiometer,
    fully_in: MeasuredOutput | None,
) -> tuple[list[Pass], int]:
    """`passes`, joined through the reading with the attenuator fully in, or else through zero."""
    pivot = fully_in or radiometer.zero_reading
    if pivot is not None:
        common_unit([("scan", scan.unit), ("attenuated_reading", pivot.unit)])
    if not np.ptp(x) and not np.ptp(y):
        raise KeyProblem("scan", "every reading is at one offset. Scan across the source.")
    return passes(scan, x, y, radiometer, pivot.value if pivot else 0.0)


def _seams(taken: Sequence[Pass]) -> Iterator[str]:
    """A warning where the level jumps at a change of attenuation more than its neighbours do."""
    worst = 0.0
    for one in taken:
        level = level_db(one.rise, one.rise.max(), one.noise)
        for seam in np.flatnonzero(np.diff(one.attenuation_db)):
            near = slice(max(seam - 1, 0), seam + 3)
            if level[near].size == 4 and np.diff(one.along[near]).min() > 0:
                before, at, after = np.diff(level[near]) / np.diff(one.along[near])
                beyond = max(min(before, after) - at, at - max(before, after), 0.0)
                smooth = abs(before - after) * (one.along[seam + 1] - one.along[seam])
                jump = beyond * (one.along[seam + 1] - one.along[seam])
                worst = max(worst, jump if jump > smooth else 0.0)
    if worst > _WIDEST_SEAM_DB:
        yield (
            f"The pieces miss each other by {show(worst, 'dB')} where the attenuation changes. "
            "Check the attenuator's steps and attenuated_reading, and that the detector is not "
            "saturated at the top of a piece."
        )


def _cut_charts(
    cuts: Sequence[Pass], lobes: Sequence[MainLobe], beam: Beam | None, depth: float
) -> tuple[Chart, ...]:
    traces = tuple(
        Trace(
            np.degrees(one.along),
            level_db(one.rise, lobe.height.value, one.noise),
            f"at {math.degrees(one.direction):z.0f}°" if len(cuts) > 1 else "",
        )
        for one, lobe in zip(cuts, lobes, strict=True)
    )
    one, lobe = cuts[0], lobes[0]
    near = np.abs(one.along - lobe.centre.value) < 1.3 * lobe.width.value
    shown = [Trace(np.degrees(one.along[near]), one.rise[near] / lobe.height.value, "measured")]
    if beam is not None:
        offset = np.linspace(-1.3, 1.3, 131) * lobe.width.value
        level = extent.beam(offset, beam.width, beam.shape)
        angle = np.degrees(offset + lobe.centre.value)
        shown.append(Trace(angle, level, "without the source's width", "dashed"))
    x_label = "Offset from the source (°)"
    return (
        LineChart("Pattern", x_label, "Level below peak (dB)", traces, (-depth, 2)),
        LineChart("Main lobe", x_label, "Share of the peak", tuple(shown)),
    )
