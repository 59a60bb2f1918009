"""Cuts at one or more frequencies: their figures and their plots."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated

import numpy as np

from boresight.core import fields
from boresight.core.charts import Chart, LineChart, MapChart, PolarChart, Trace
from boresight.core.display import show
from boresight.core.document import KeyProblem
from boresight.core.numeric import FloatArray, field_db, wrap_angle
from boresight.core.result import Result, Spectrum
from boresight.measurements.cut import Cut
from boresight.measurements.formats import CutsFile
from boresight.measurements.limits import Judged
from boresight.measurements.pattern.band import across_band, headline_index
from boresight.measurements.pattern.beam import beam_figures, cross_polar
from boresight.measurements.pattern.mask import MaskSegment


class PatternCuts(Judged):
    """Beam figures at each frequency, headlined at the one nearest `frequency` or mid-band."""

    cuts: CutsFile
    cross: CutsFile | None = None
    """The same cuts in the orthogonal polarization, on the same scale."""
    frequency: fields.Frequency | None = None
    mask: Annotated[tuple[MaskSegment, ...], fields.ONE_OR_MORE] = ()

    def measure(self) -> Result:
        results = [beam_figures(cut, self.accuracy) for cut in self.cuts]
        frequencies = [cut.frequency for cut in self.cuts]
        if self.cross:
            if [cut.frequency for cut in self.cross] != frequencies:
                raise KeyProblem("cross", "its frequencies differ from those of cuts. Match them.")
            pairs = zip(results, self.cuts, self.cross, strict=True)
            results = [beam + cross_polar(co, cross, self.accuracy) for beam, co, cross in pairs]
        main = headline_index(frequencies, self.frequency)
        result = across_band(results, frequencies, main)
        shown = [self.cuts[i] for i in (main, 0, -1)]
        polar, flat = cut_charts({show(c.frequency, "Hz") if c.frequency else "": c for c in shown})
        charts: tuple[Chart, ...] = (polar, self._annotated(flat, main))
        if result.spectrum:
            charts += _band_charts(self.cuts, result.spectrum)
        verdicts = (v for segment in self.mask for v in segment.verdicts(self.cuts, self.accuracy))
        return replace(result, charts=charts, verdicts=tuple(verdicts), products=tuple(self.cuts))

    def _annotated(self, chart: LineChart, main: int) -> LineChart:
        """With the cross-polar cut, the mask, and what the range's strays may do to the level."""
        cut, (first, *others) = self.cuts[main], chart.traces
        peak = float(first.y.max())
        if (stray := self.accuracy.term("reflectivity", cut.frequency)) is not None:
            first = replace(first, band=field_db(1 + 10 ** ((stray + peak - first.y) / 20)))
        if self.cross:
            angle, level = _laid_out(self.cross[main])
            level = level - cut.level_db.max() + peak
            others.append(Trace(np.degrees(angle), level, "cross-polar", "dashed"))
        others += [trace for segment in self.mask for trace in segment.traces(peak)]
        return replace(chart, traces=(first, *others))


def cut_charts(
    cuts: Mapping[str, Cut], quantity: str = "Gain (dBi)"
) -> tuple[PolarChart, LineChart]:
    """Polar and rectangular plots of cuts, by their labels. `quantity` names absolute levels."""
    absolute = all(cut.absolute for cut in cuts.values())
    polar, flat = [], []
    for label, cut in cuts.items():
        angle, level = _laid_out(cut)
        level = level if absolute else level - level.max()
        polar.append(Trace(angle, level, label))
        flat.append(Trace(np.degrees(angle), level, label))
    top = float(5 * np.ceil(max(trace.y.max() for trace in flat) / 5))
    depth = float(np.clip(10 * np.ceil((top - np.quantile(flat[0].y, 0.1)) / 10), 20, 70))
    name = quantity if absolute else "Level below peak (dB)"
    return (
        PolarChart("Polar cut", name, tuple(polar), (top - min(depth, 50), top)),
        LineChart("Cut", "Angle (°)", name, tuple(flat), (top - depth, top + 2)),
    )


def _laid_out(cut: Cut) -> tuple[FloatArray, FloatArray]:
    """A closed cut from −180° to 180°, and an open one unbroken and as near 0° as it goes."""
    if not cut.closed:
        middle = (cut.angle[0] + cut.angle[-1]) / 2
        return cut.angle - middle + wrap_angle(middle), cut.level_db
    angle = np.unique(np.concatenate([wrap_angle(cut.angle), [-np.pi, np.pi]]))
    return angle, np.interp(angle, cut.angle, cut.level_db, period=2 * np.pi)


def _band_charts(cuts: Sequence[Cut], spectrum: Spectrum) -> tuple[Chart, ...]:
    width, x_label = spectrum.trace("hpbw_deg"), spectrum.axis_label
    angle = _laid_out(cuts[0])[0]
    levels = np.array([np.interp(angle, *_laid_out(cut)) - cut.level_db.max() for cut in cuts])
    return (
        MapChart(
            "Pattern across the band",
            "Angle (°)",
            x_label,
            "Level below peak (dB)",
            np.degrees(angle),
            width.x,
            levels,
            (-50, 0),
        ),
        LineChart("Beamwidth", x_label, "Half-power beamwidth (°)", (width,)),
    )
