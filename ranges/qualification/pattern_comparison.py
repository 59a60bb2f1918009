"""Reflectivity from the differences between cuts of one antenna at several places."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from boresight.core import fields
from boresight.core.charts import Chart, LineChart, Trace
from boresight.core.display import show
from boresight.core.document import KeyProblem, Section
from boresight.core.errors import InputError
from boresight.core.numeric import DB_PER_NEPER, SPEED_OF_LIGHT, FloatArray, field_db, wrap_angle
from boresight.core.result import Figure, Result
from boresight.core.uncertainty import Budget
from boresight.measurements.cut import Cut
from boresight.measurements.formats import CutsFile
from boresight.ranges.ground import Polarization
from boresight.ranges.qualification import judging, needs
from boresight.ranges.qualification.judging import Finding, Qualification
from boresight.ranges.qualification.ripple import NOISE_CREST

_METHOD = (
    "antenna pattern comparison. Cuts at several places are aligned at their peaks, and half of "
    "their spread, in volts over the peak, is the reflectivity."
)


class PlacedCut(Section):
    file: CutsFile
    """Columns `angle_deg` and `level_db`, and perhaps `frequency_hz`."""
    position: Annotated[tuple[fields.Offset, ...], fields.ONE_OR_MORE] = ()
    """Where the antenna stood: one offset, or several coordinates."""
    polarization: Polarization | None = None


@dataclass(frozen=True, eq=False)
class _Overlay:
    """`voltage[cut, angle]` over each cut's peak, against the angle from that peak."""

    angle: FloatArray
    voltage: FloatArray
    beamwidth: float
    step: float
    noise: float

    @classmethod
    def of(cls, cuts: Sequence[Cut]) -> "_Overlay":
        from scipy.interpolate import CubicSpline

        curves, spans, widths = [], [], []
        for cut in cuts:
            angle, power = _about_its_peak(cut)
            # Power is smooth through a null, where the voltage has a corner.
            curve, fine = (
                CubicSpline(angle, power),
                np.linspace(angle[0], angle[-1], 8 * angle.size),
            )
            peak = float(curve(fine).max())
            beam = np.maximum(curve(fine) / peak - 0.5, 0)
            middle = float(beam @ fine / beam.sum())
            curves.append((curve, middle, peak))
            spans.append(angle - middle)
            widths.append(np.count_nonzero(beam) * (fine[1] - fine[0]))
        low, high = max(span[0] for span in spans), min(span[-1] for span in spans)
        common = spans[0][(spans[0] >= low) & (spans[0] <= high)]
        power = np.array([curve(common + middle) / peak for curve, middle, peak in curves])
        voltage = np.sqrt(np.maximum(power, 0))
        # A fourth difference leaves √70 of the noise, and little of a pattern.
        rough = np.abs(np.diff(voltage, 4, axis=1))
        noise = float(np.median(rough)) / 0.675 / math.sqrt(70) if rough.size else 0.0
        step = max(float(np.diff(span).max()) for span in spans)
        return cls(common, voltage, float(np.median(widths)), step, noise)

    @property
    def level(self) -> FloatArray:
        return np.asarray((self.voltage.max(axis=0) + self.voltage.min(axis=0)) / 2)

    def stray(self, below_db: float) -> FloatArray:
        """Zero on the main beam, where the alignment decides the spread."""
        return np.asarray(np.ptp(self.voltage, axis=0) / 2 * (field_db(self.level) <= below_db))


def _about_its_peak(cut: Cut) -> tuple[FloatArray, FloatArray]:
    angle = cut.angle - cut.angle[np.argmax(cut.level_db)]
    angle = wrap_angle(angle) if cut.closed else angle
    order = np.argsort(angle)
    return angle[order], 10 ** ((cut.level_db[order] - cut.level_db.max()) / 10)


class PatternComparison(Qualification):
    """The same cut of a directive antenna, repeated a few wavelengths apart."""

    cut: Annotated[tuple[PlacedCut, ...], Field(min_length=2)]
    frequency: fields.Frequency | None = None
    """Needed for files without `frequency_hz`."""
    limit: fields.LevelBelow = -40.0
    zone: fields.Length | None = None
    """The quiet zone's diameter, which the positions must span."""
    below: fields.LevelBelow = -10.0
    """The cuts are compared where the pattern is at least this far down."""
    min_cuts: Annotated[int, Field(ge=2)] = 5
    min_wavelengths: Annotated[fields.Number, fields.POSITIVE] = 1.0
    """The least span of the positions that can pass."""

    def reduce(self) -> Result:
        sets: dict[str, list[PlacedCut]] = {}
        for cut in self.cut:
            sets.setdefault(cut.polarization or "", []).append(cut)
        compared = {place: self._compare(place, cuts) for place, cuts in sets.items()}
        findings = [finding for finding, _ in compared.values()]
        worst, at = judging.worst_of(findings)
        overlay = compared[worst.place][1][at]
        where = int(np.argmax(overlay.stray(self.below)))
        figures = (
            judging.worst_figure("reflectivity_db", "Reflectivity", findings),
            Figure("worst_angle_deg", "Worst angle", math.degrees(overlay.angle[where])),
            Figure("pattern_level_db", "Pattern there", float(field_db(overlay.level[where]))),
            Figure("spread_db", "Spread there", float(np.ptp(field_db(overlay.voltage[:, where])))),
            *judging.where_worst(findings),
            Figure(
                "zone_m",
                "Zone covered",
                min(self.zone or math.inf, *map(_span, sets.values())) or None,
            ),
        )
        note = (
            "Where the pattern lies below the stray, the spread shows the pattern instead, so "
            "this method can read lower than free-space VSWR."
        )
        charts = (
            self._chart(overlay, judging.place_of(worst.place, show(worst.frequency[at], "Hz"))),
            *judging.band_chart("Reflectivity across the band", "Reflectivity (dB)", findings),
        )
        spectrum = judging.envelope("reflectivity_db", "Reflectivity", findings)
        found = Result("", figures, notes=(note,), charts=charts, spectrum=spectrum)
        return self.judged("Pattern comparison", _METHOD, findings) + found

    def _compare(self, place: str, cuts: Sequence[PlacedCut]) -> tuple[Finding, list[_Overlay]]:
        tunings = {tuple(cut.frequency or self.frequency for cut in c.file) for c in cuts}
        tuning = tunings.pop()
        if tunings or None in tuning:
            raise KeyProblem(
                "frequency",
                'every cut needs the same frequencies. Give one here, like "3 GHz", or the same '
                "column frequency_hz in each file.",
            )
        frequency = np.array(tuning)
        overlays = [_Overlay.of(same) for same in zip(*(c.file for c in cuts), strict=True)]
        if any(field_db(overlay.level).min(initial=0) > self.below for overlay in overlays):
            raise InputError(
                f"the pattern never falls to {self.below:g} dB, so there is nothing to compare. "
                "Turn further, use a more directive antenna, or check that it is not all noise."
            )
        stray = np.maximum([overlay.stray(self.below).max() for overlay in overlays], 1e-15)
        noise, width = np.transpose([(o.noise, o.beamwidth) for o in overlays])
        budget = Budget.of(
            noise=DB_PER_NEPER * noise / stray,
            # So few places seldom meet the very crest and trough.
            sampling=float(field_db(math.cos(math.pi / max(len(cuts), 3)))),
            linearity=self.accuracy.linearity_db(field_db(stray)),
        )
        wanted = [
            needs.all_there(len(cuts), self.min_cuts),
            needs.fine_enough(math.degrees(overlays[0].step), np.degrees(width) / 4, "°"),
            needs.above_noise(field_db(NOISE_CREST * noise), self.limit),
        ]
        if any(cut.position for cut in cuts):
            least = np.maximum(self.min_wavelengths * SPEED_OF_LIGHT / frequency, self.zone or 0)
            wanted.append(needs.long_enough(_span(cuts), least))
        finding = Finding(
            "Reflectivity",
            place,
            frequency,
            field_db(stray),
            self.limit,
            budget,
            tuple(wanted),
            needs.FIND_THE_ECHO,
        )
        return finding, overlays

    def _chart(self, overlay: _Overlay, label: str) -> Chart:
        angle, stray = np.degrees(overlay.angle), overlay.stray(self.below)
        traces = (
            Trace(angle, field_db(overlay.voltage.max(axis=0)), f"highest: {label}"),
            Trace(angle, field_db(overlay.voltage.min(axis=0)), "lowest"),
            Trace(angle, np.where(stray > 0, field_db(stray), np.nan), "reflectivity", "dashed"),
            Trace(angle[[0, -1]], np.full(2, self.limit), "limit", "limit"),
        )
        labels = "Angle from the peak (°)", "Level below peak (dB)"
        return LineChart("Cuts compared", *labels, traces, (self.limit - 30, 2))


def _span(cuts: Sequence[PlacedCut]) -> float:
    places = [cut.position for cut in cuts if cut.position]
    return max((math.dist(a, b) for a in places for b in places if len(a) == len(b)), default=0.0)
