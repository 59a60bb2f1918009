"""The lines along which a pattern is scanned, and a `Scan` from the readings taken on them."""

import math
from collections.abc import Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from boresight.core import fields
from boresight.core.display import show_angle
from boresight.core.document import KeyProblem, Section
from boresight.core.numeric import FloatArray
from boresight.core.result import Figure, Result, Verdict
from boresight.measurements.radiometry.radiator_pattern import lowest_sidelobe_db, smearing
from boresight.measurements.radiometry.scan import LEAST_POINTS, Scan
from boresight.planner.observing.station import Station
from boresight.planner.procedures.base import check_size
from boresight.planner.procedures.noise.levels import attenuation
from boresight.planner.readings import Reading

_MARGIN_DB = 6.0  # a level this far above the noise is good to 1 dB


class Lines(Section):
    """Cuts through the source, or a raster. Angles are on the sky."""

    cuts: Annotated[tuple[fields.Angle, ...], fields.ONE_OR_MORE, Field(min_length=1)] | None = None
    """Position angles: 0° is along the horizon and 90° upward. Defaults to those two."""
    raster: bool = False
    reach: fields.AngleStep | None = None
    """How far to go on each side. Defaults to six widths of the scan, or three for a raster."""
    step: fields.AngleStep | None = None
    """Defaults to a tenth of that width, or a quarter for a raster."""
    lowest_level: fields.LevelBelow = -20.0
    """The plan checks that the pattern can be measured down to this."""

    @model_validator(mode="after")
    def _not_both(self) -> Self:
        if self.raster and self.cuts:
            raise KeyProblem("cuts", "give either this or raster = true.")
        return self

    def lines(self, width: float, farthest: float, upward: bool = True) -> list[FloatArray]:
        """Each line's offsets as rows of (across, up), for a lobe that looks `width` wide."""
        reach = self.reach or min(width * (3 if self.raster else 6), farthest)
        half = math.ceil(reach / (self.step or width / (4 if self.raster else 10)) - 1e-9)
        angles = self.cuts or ((0.0, math.pi / 2) if upward else (0.0,))
        check_size(1.5 * (2 * half + 1) * (2 * half + 1 if self.raster else len(angles)), "step")
        if 2 * half + 1 < LEAST_POINTS or reach / half > width / 2:
            raise KeyProblem(
                "step",
                f"a line needs {LEAST_POINTS} points, and two in each {show_angle(width)} width of "
                "the lobe. Use a smaller step.",
            )
        along = np.linspace(-reach, reach, 2 * half + 1)
        if self.raster:  # to and fro, to save travel
            return [
                np.column_stack([along[:: (-1) ** n], up + 0 * along]) for n, up in enumerate(along)
            ]
        return [np.outer(along, [math.cos(angle), math.sin(angle)]).round(12) for angle in angles]

    def depth(self, station: Station, rise: float, noise: float, lines: list[FloatArray]) -> Result:
        """How far down and how far out the pattern will hold."""
        floor = lowest_sidelobe_db(noise, rise)
        figures = (
            Figure("expected_rise_k", "Rise of antenna temperature", rise),
            Figure("lowest_sidelobe_db", "Lowest sidelobe above the noise", floor),
        )
        advice = "Take more samples, widen the bandwidth, or use a stronger source."
        verdict = Verdict(
            "Noise floor", floor, "at most", self.lowest_level - _MARGIN_DB, "dB", advice
        )
        reach = float(np.hypot(*np.concatenate(lines).T).max())
        size, bandwidth = (
            max(station.campaign.antenna.aperture),
            station.campaign.radiometer.bandwidth,
        )
        return Result("", figures, (verdict,)) + smearing(size, bandwidth, reach)


def scan_of(
    readings: Sequence[Reading],
    across: FloatArray,
    up: FloatArray,
    cut: FloatArray,
    references: Sequence[Reading] = (),
) -> Scan:
    """The baseline runs straight in time from each of the `references` to the next."""

    def columns(of: Sequence[Reading]) -> FloatArray:
        return np.array([[r.time.timestamp(), r.values.real.mean(), attenuation(r)] for r in of]).T

    time, level, decibels = columns(readings)
    baseline = np.interp(time, *columns(references)[:2]) if references else None
    return Scan(
        level, readings[0].unit, across, up, attenuation_db=decibels, baseline=baseline, cut=cut
    )
