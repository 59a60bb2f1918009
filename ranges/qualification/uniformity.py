"""Field uniformity in the manner of IEC 61000-4-3."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from boresight.core import fields, units
from boresight.core.charts import LineChart, Trace
from boresight.core.display import show
from boresight.core.document import KeyProblem, Section
from boresight.core.files import DataFile
from boresight.core.numeric import FloatArray, field_db
from boresight.core.result import Figure, Result, Spectrum
from boresight.core.tables import read_table
from boresight.core.uncertainty import Budget
from boresight.measurements.reduction import scaled
from boresight.ranges.ground import Polarization
from boresight.ranges.qualification import judging, needs
from boresight.ranges.qualification.judging import Finding, LevelQualification, Need
from boresight.ranges.qualification.samples import Samples, gather, voltages

FieldStrength = Annotated[float, fields.setting(units.FIELD), fields.POSITIVE]
Share = Annotated[
    fields.Number, fields.such_that(lambda share: 0 <= share <= 1, 'write a share, like "75 %".')
]

MODULATION_HEADROOM = 1.8  # the peak of 80 % amplitude modulation


@dataclass(frozen=True, eq=False)
class FieldGrid:
    """The field at each point. Where the forward power is known, it is the field for 0 dBm."""

    samples: Samples
    per_milliwatt: bool = False

    @classmethod
    def read(cls, file: DataFile) -> "FieldGrid":
        table = read_table(file)
        if table.has("point"):
            names = table.texts("point")
            numbers = {name: float(n) for n, name in enumerate(dict.fromkeys(names), 1)}
            where = [np.array([numbers[name] for name in names])]
        else:
            where = [table.column(stem, units.LENGTH) for stem in "xy"]
        if not table.has("field") and table.has("level"):
            return cls(gather(table, where, voltages(table)[0]))
        strength = table.column("field", units.FIELD)
        for row in np.flatnonzero(strength <= 0)[:1]:
            raise table.error("a field strength is above zero. Measure it again.", int(row))
        if powered := table.has("forward_power"):
            strength = strength / 10 ** (table.column("forward_power", units.POWER) / 20)
        return cls(gather(table, where, strength.astype(np.complex128)), powered)


GridFile = Annotated[FieldGrid, fields.from_file(FieldGrid, FieldGrid.read)]


class Grid(Section):
    file: GridFile
    polarization: Polarization | None = None
    name: str = ""


class UniformityLimits(Section):
    limit: fields.Loss = 6.0
    share: Annotated[Share, fields.POSITIVE] = 0.75
    """Of the points, that must lie within the limit. A grid of four needs them all."""
    allowance: Share = 0.0
    """The share of frequencies that may use `relaxed_limit`; "3 %" where your edition permits."""
    relaxed_limit: fields.Loss = 10.0
    max_step: Annotated[Share, fields.POSITIVE] = 0.01
    """The largest step from one frequency to the next, within `band`."""
    test_field: FieldStrength | None = None
    """The field of the immunity test, to work out the forward power for."""


class FieldUniformity(LevelQualification, UniformityLimits):
    """The narrowest window of field strength that holds enough points of the plane."""

    file: GridFile | None = None
    """Columns `frequency_hz`, `point` and `field_v_per_m`, and perhaps `forward_power_dbm`."""
    polarization: Polarization | None = None
    grid: Annotated[tuple[Grid, ...], fields.ONE_OR_MORE] = ()
    """In place of `file`: one entry for each polarization."""
    frequency: fields.Frequency | None = None
    points: Annotated[int, Field(ge=4)] = 16
    band: tuple[fields.Frequency, fields.Frequency] | None = None
    """The band that must be covered. Without it, the verdict holds at the listed frequencies."""
    probe_uncertainty: fields.Loss | None = None
    """The standard uncertainty of one point's reading against another's: isotropy and placing."""

    @model_validator(mode="after")
    def _has_readings(self) -> Self:
        if (self.file is None) == (not self.grid):
            raise KeyProblem("file", "name one table here, or one in each [[grid]], but not both.")
        return self

    def reduce(self) -> Result:
        grids = (Grid(file=self.file, polarization=self.polarization),) if self.file else self.grid
        places = [judging.place_of(grid.name, grid.polarization) for grid in grids]
        findings, powers = [], []
        for place, grid in zip(judging.distinct(places, "grid"), grids, strict=True):
            samples = grid.file.samples.tuned(self.frequency)
            findings.append(self._finding(place if place != "grid 1" or grids[1:] else "", samples))
            if self.test_field and grid.file.per_milliwatt:
                power = field_db(self.test_field) - self._reference_db(samples, findings[-1])
                powers.append(replace(findings[-1], value=power, budget=Budget()))
        figures = (
            judging.worst_figure("uniformity_db", "Narrowest window", findings),
            *judging.where_worst(findings),
        )
        found = Result(
            "",
            figures,
            warnings=tuple(self._doubts(findings, powers)),
            charts=judging.band_chart("Uniformity", "Narrowest window (dB)", findings),
            spectrum=judging.envelope("uniformity_db", "Narrowest window", findings),
        )
        method = (
            "field uniformity in the manner of IEC 61000-4-3. The narrowest window that holds "
            f"{self._needed(self.points)} of the {self.points} points is judged."
        )
        return self.judged("Field uniformity", method, findings) + _with_power(found, powers)

    def _needed(self, count: int) -> int:
        return count if count <= 4 else math.ceil(self.share * count - 1e-9)

    def _windows(self, samples: Samples) -> tuple[FloatArray, FloatArray]:
        """The foot and the width of each run of enough points, sorted by their field."""
        level = np.sort(field_db(samples.values), axis=0)
        held = np.minimum(
            self._needed(max(self.points, len(level))), (~np.isnan(level)).sum(axis=0)
        )
        top = np.arange(len(level))[:, None] + held - 1
        padded = np.vstack([level, np.full_like(level, np.nan)])
        return level, np.take_along_axis(padded, top, axis=0) - level

    def _finding(self, place: str, samples: Samples) -> Finding:
        level, widths = self._windows(samples)
        width = np.nanmin(widths, axis=0)
        budget = Budget.of(
            probe=scaled(self.probe_uncertainty, math.sqrt(2)),
            linearity=self.accuracy.linearity_db(width),
            drift=self.accuracy.drift,
        )
        count = (~np.isnan(level)).sum(axis=0).astype(float)
        wanted = (
            needs.all_there(count, max(self.points, len(level))),
            *self._coverage(samples.frequency),
            *needs.clear_of(self.noise_floor, level[0]),
        )
        advice = "Move the antenna back, or add absorber on the floor between it and the plane."
        limit = self._limits(width)
        return Finding("Uniformity", place, samples.frequency, width, limit, budget, wanted, advice)

    def _limits(self, width: FloatArray) -> FloatArray:
        """The relaxed limit for those over the usual one, if they are few enough."""
        over = width > self.limit
        few = over.sum() <= self.allowance * width.size + 1e-9
        return np.where(over & few, self.relaxed_limit, self.limit)

    def _coverage(self, frequency: FloatArray) -> Iterator[Need]:
        if self.band:
            low, high = sorted(self.band)
            marks = np.unique(np.clip([low, *frequency, high], low, high))
            step = float(np.max(marks[1:] / marks[:-1], initial=1)) - 1
            # Steps of 1 % that were rounded for the generator come out a little over.
            yield needs.fine_enough(100 * step / 1.02, 100 * self.max_step, "%", "Frequency step")

    def _reference_db(self, samples: Samples, finding: Finding) -> FloatArray:
        """The weakest point of the lowest window that meets the limit; NaN where none does."""
        level, widths = self._windows(samples)
        fits = widths <= finding.limit + 1e-9
        foot = level[fits.argmax(axis=0), np.arange(samples.frequency.size)]
        return np.where(fits.any(axis=0), foot, np.nan)

    def _doubts(self, findings: list[Finding], powers: list[Finding]) -> Iterator[str]:
        steps = np.concatenate([f.frequency[1:] / f.frequency[:-1] - 1 for f in findings])
        if self.band is None and steps.max(initial=0) > 1.02 * self.max_step:
            yield (
                f"The frequency step reaches {show(100 * steps.max(), '%')}, so the verdict holds "
                "only at the listed frequencies. Give band to have the step judged."
            )
        if relaxed := sum(int(np.sum(np.asarray(f.limit) > self.limit)) for f in findings):
            yield f"The relaxed limit was used at {relaxed} of the frequencies."
        if self.test_field and not powers:
            yield "No forward power is given: that needs field strengths and forward_power_dbm."


def _with_power(found: Result, powers: list[Finding]) -> Result:
    """Adds the forward power that gives the test field, at the frequencies that pass."""
    powers = [power for power in powers if np.isfinite(power.value).any()]
    if not powers or found.spectrum is None:
        return found
    frequency, columns = found.spectrum.frequency, list(found.spectrum.figures)
    for number, power in enumerate(powers, 1):
        values = np.full(frequency.shape, np.nan)
        values[np.searchsorted(frequency, power.frequency)] = power.value
        label = judging.place_of("Forward power", power.place)
        columns.append(Figure(f"forward_power_{number}_dbm", label, values))
    most = max(float(np.nanmax(power.value)) for power in powers)
    peak = most + float(field_db(MODULATION_HEADROOM))
    traces = tuple(Trace(power.frequency / 1e6, power.value, power.place) for power in powers)
    chart = LineChart("Forward power", "Frequency (MHz)", "For the test field (dBm)", traces)
    figures = (
        Figure("forward_power_dbm", "Most forward power for the test field", most),
        Figure("peak_power_dbm", "With 80 % modulation, at its peak", peak),
    )
    found = replace(found, spectrum=Spectrum(frequency, tuple(columns)))
    return found + Result("", figures, charts=(chart,))
