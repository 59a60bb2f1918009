"""Whole or partial spheres at one or more frequencies: directivity, gain and the main beam."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

import numpy as np

from boresight.core import fields
from boresight.core.charts import LineChart
from boresight.core.display import show, show_angle
from boresight.core.numeric import DB_PER_NEPER, power_db
from boresight.core.result import Figure, Result
from boresight.core.uncertainty import Budget
from boresight.measurements.formats import PatternsFile
from boresight.measurements.limits import Judged
from boresight.measurements.pattern import planes
from boresight.measurements.pattern.band import across_band, headline_index
from boresight.measurements.pattern.grid import Grid
from boresight.measurements.pattern.interpolation import Interpolator
from boresight.measurements.pattern.sphere_charts import sphere_charts
from boresight.measurements.reduction import OR_CURVE, Accuracy, scaled, value_at
from boresight.measurements.sphere import Pattern

Cone = Annotated[
    fields.Angle, fields.such_that(lambda a: 0 < a <= math.pi, "a half angle lies in 0 to 180 deg.")
]

_LEAST_STEPS_IN_BEAM = 2.0
_BEAM_CONE = 1.25  # beamwidths: the radiometrist's main beam is 2.5 of them across
_SCALED = {
    "directivity": ("stated_directivity_dbi", "Directivity as stated", ""),
    "gain": ("peak_gain_dbi", "Peak gain", "Radiation efficiency"),
    "realized gain": ("peak_gain_dbi", "Peak realized gain", "Total efficiency"),
}


class SpherePatterns(Judged):
    """Figures at each frequency, headlined at the one nearest `frequency` or mid-band."""

    patterns: PatternsFile
    frequency: fields.Frequency | None = None
    cone: Cone | None = None
    """The half angle about the peak for beam efficiency. Defaults to 1.25 beamwidths."""
    calibration: Annotated[fields.Loss, OR_CURVE] | None = None
    """The standard uncertainty of the absolute level, for gain, efficiency and radiated power."""

    def measure(self) -> Result:
        patterns = sorted(self.patterns, key=lambda pattern: pattern.frequency or 0.0)
        frequencies = [pattern.frequency for pattern in patterns]
        main = headline_index(frequencies, self.frequency)
        results = [self.at(pattern, i == main) for i, pattern in enumerate(patterns)]
        result = replace(across_band(results, frequencies, main), products=tuple(patterns))
        if (band := result.spectrum) is None:
            return result
        shown = [f for f in band.figures if f.key in ("directivity_dbi", "peak_gain_dbi")]
        traces = tuple(band.trace(figure.key, figure.label.lower()) for figure in shown)
        chart = LineChart("Directivity", band.axis_label, "Peak (dBi)", traces)
        return replace(result, charts=(*result.charts, chart))

    def at(self, pattern: Pattern, drawn: bool) -> Result:
        """The figures of one pattern, and its charts if it is to be `drawn`."""
        accuracy, between = self.accuracy.at(pattern.frequency), Interpolator(pattern)
        principal = planes.principal_planes(between)
        scatter = planes.sample_scatter(between.grid)
        beam = planes.plane_figures(principal, accuracy, scatter)
        widths = [math.radians(f.value) for f in beam[:2] if isinstance(f.value, float)]
        cone = self.cone or (min(_BEAM_CONE * max(widths), math.pi) if len(widths) == 2 else None)
        total = _integral_budget(between, accuracy)
        figures = [
            *self._levels(between, total, accuracy, scatter),
            *_direction(between, accuracy),
            *beam,
            planes.beam_efficiency(between, cone, total),
        ]
        if pattern.e_theta is not None and pattern.phased:
            figures += planes.polarization_figures(between, principal, accuracy)
        return Result(
            "Pattern over the sphere",
            tuple(replace(figure, frequency=pattern.frequency) for figure in figures),
            warnings=tuple(_doubts(between, widths)),
            notes=tuple(_assumptions(between.grid)),
            charts=sphere_charts(between, principal) if drawn else (),
            leading=("directivity_dbi", "peak_gain_dbi", "efficiency", "trp_dbm"),
        )

    def _levels(
        self, between: Interpolator, total: Budget, accuracy: Accuracy, scatter: float
    ) -> list[Figure]:
        pattern, peak, mean = between.pattern, between.peak, between.grid.mean
        coarser = Interpolator(pattern, degree=3).power(peak.theta, peak.phi)
        peak_db = float(power_db(peak.power))
        top = Budget.of(
            scatter=DB_PER_NEPER * scatter,
            interpolation=np.nan_to_num(power_db(coarser) - peak_db),
            echoes=scaled(accuracy.stray_field(), DB_PER_NEPER),
            distance=accuracy.distance,
        )
        level = Budget.of(calibration=value_at(self.calibration, pattern.frequency))
        figures = [
            Figure("directivity_dbi", "Directivity", peak_db - float(power_db(mean)), top + total)
        ]
        if pattern.scale == "eirp":
            figures.append(Figure("peak_eirp_dbm", "Peak EIRP", peak_db + 30, top + level))
            trp = float(power_db(mean)) + 30
            figures.append(Figure("trp_dbm", "Total radiated power", trp, total + level))
        elif pattern.scale in _SCALED:
            key, label, efficiency = _SCALED[pattern.scale]
            figures.append(Figure(key, label, peak_db, top + level))
            if efficiency:
                budget = (total + level).times(2 * mean / DB_PER_NEPER)
                figures.append(Figure("efficiency", efficiency, mean, budget))
        return figures


def _integral_budget(between: Interpolator, accuracy: Accuracy) -> Budget:
    """Of the mean power against the level at the peak, in dB."""
    grid = between.grid
    share = grid.weights * grid.power / grid.mean
    depth = float((share * power_db(grid.power / between.peak.power)).sum())
    budget = Budget.of(
        linearity=accuracy.linearity_db(depth), drift=accuracy.drift, cable_flex=accuracy.cable_flex
    )
    doubt = grid.unseen / grid.mean + share[~grid.trusted].sum()
    return budget + Budget.of(truncation=power_db(1 + doubt) / math.sqrt(3)) if doubt else budget


def _direction(between: Interpolator, accuracy: Accuracy) -> list[Figure]:
    peak, error = between.peak, scaled(accuracy.angle, 180 / math.pi)
    widened = 1 / max(math.sin(peak.theta), accuracy.angle or 1.0)
    return [
        Figure("peak_theta_deg", "Peak θ", math.degrees(peak.theta), Budget.of(angle=error)),
        Figure(
            "peak_phi_deg",
            "Peak φ",
            math.degrees(peak.phi),
            Budget.of(angle=scaled(error, widened)),
        ),
    ]


def _assumptions(grid: Grid) -> Iterator[str]:
    if grid.grounded:
        yield "The field ends at the horizon, as over a ground plane. Only what is above is used."
    elif not grid.whole:
        yield (
            f"The data cover {100 * grid.weights.sum():.0f} % of the sphere. Directivity and "
            "efficiency assume that nothing is radiated into the rest."
        )
    if not grid.trusted[grid.covered].all():
        yield (
            "The peak and the cuts are taken from the valid region only. The total power "
            "includes what lies outside it, and that share is the budget's truncation term."
        )


def _doubts(between: Interpolator, widths: list[float]) -> Iterator[str]:
    grid, peak = between.grid, between.peak
    if (hidden := float(power_db(1 + grid.unseen / grid.mean))) > 0.1:
        yield (
            "The pattern is truncated where its level is still high. If that level goes on, the "
            f"directivity is {show(round(hidden, 2), 'dB')} too high. Cover more of the sphere."
        )
    if grid.closed and grid.phi.size <= 4:
        yield (
            f"With only {grid.phi.size} value(s) of φ, the directivity assumes that the "
            "pattern changes smoothly round the z axis. Measure more cuts."
        )
    if widths and (steps := min(widths) / grid.step_at(peak.theta)) < _LEAST_STEPS_IN_BEAM:
        yield (
            f"The pattern is undersampled: its beam is only {steps:.1f} steps wide, so every "
            f"figure is rough. Use a step of {show_angle(min(widths) / 3)} or less."
        )
    if between.pattern.scale in ("gain", "realized gain") and grid.mean > 1.02:
        yield (
            f"The gain integrates to an efficiency of {grid.mean:.2f}, and a passive antenna "
            "cannot exceed 1. Check the calibration and the file's unit."
        )
