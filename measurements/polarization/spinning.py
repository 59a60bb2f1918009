"""Axial ratio along a cut, from the ripple that a spinning linear source puts on it."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from boresight.core import fields, units
from boresight.core.charts import LineChart, Trace
from boresight.core.display import show_angle
from boresight.core.document import KeyProblem
from boresight.core.files import DataFile
from boresight.core.numeric import DB_PER_NEPER, FloatArray, power_db
from boresight.core.result import Figure, Result
from boresight.core.tables import read_table
from boresight.core.uncertainty import Budget
from boresight.measurements.limits import Judged
from boresight.measurements.polarization.state import range_errors

_LEAST_SAMPLES = 5  # in each ripple
_MOST_DB = 60.0


@dataclass(frozen=True, eq=False)
class SpunCut:
    """Levels at ascending angles, with the source's own angle if it was recorded."""

    angle: FloatArray
    level_db: FloatArray
    source: FloatArray | None = None
    frequency: float | None = None

    @classmethod
    def read(cls, file: DataFile) -> "SpunCut":
        table = read_table(file)
        angle = table.column("azimuth" if table.has("azimuth") else "angle", units.ANGLE)
        order = np.argsort(angle, kind="stable")
        source = table.column("source", units.ANGLE)[order] if table.has("source") else None
        return cls(angle[order], table.column("level", units.LEVEL)[order], source)


class RotatingSource(Judged):
    """The source turns many times while the antenna turns through its beam."""

    cut: Annotated[SpunCut, fields.from_file(SpunCut, SpunCut.read)]
    """A table of `angle_deg`, `level_db` and, if it was recorded, `source_deg`."""
    period: fields.AngleStep | None = None
    """How far the cut advances in half a turn of the source. Defaults to the ripple's spacing."""
    max_axial_ratio: fields.Loss = 3.0
    """The bound of the axial-ratio beamwidth."""

    def measure(self) -> Result:
        angle, (major, minor, scatter) = self._envelope()
        ratio, top = power_db(major / minor), int(np.argmax(major + minor))
        errors = range_errors(self.accuracy.at(self.cut.frequency))
        slope = DB_PER_NEPER * (major[top] + minor[top]) / math.sqrt(major[top] * minor[top])
        budget = errors.times(slope) + Budget.of(
            scatter=DB_PER_NEPER / 2 * scatter[top] * math.hypot(1 / major[top], 1 / minor[top]),
            linearity=self.accuracy.linearity_db(ratio[top]),
        )
        width, warnings = self._width(angle, ratio, top)
        frequency, degrees = self.cut.frequency, np.degrees(angle)
        figures = (
            Figure(
                "axial_ratio_db", "Axial ratio at the peak", float(ratio[top]), budget, frequency
            ),
            Figure(
                "axial_ratio_beamwidth_deg",
                f"Width within {self.max_axial_ratio:g} dB",
                width,
                None,
                frequency,
            ),
        )
        peak = self.cut.level_db.max()
        levels = (
            Trace(np.degrees(self.cut.angle), self.cut.level_db - peak, "measured"),
            Trace(degrees, power_db(major), "major axis", "dashed"),
            Trace(degrees, power_db(minor), "minor axis", "dashed"),
        )
        limit = Trace(degrees[[0, -1]], np.full(2, self.max_axial_ratio), style="limit")
        return Result(
            "Rotating source",
            figures,
            warnings=warnings,
            notes=("Levels alone do not give the sense.",),
            charts=(
                LineChart("Spinning cut", "Angle (°)", "Level below peak (dB)", levels, (-50, 2)),
                LineChart(
                    "Axial ratio along the cut",
                    "Angle (°)",
                    "Axial ratio (dB)",
                    (Trace(degrees, ratio), limit),
                    (0, min(1.2 * max(ratio.max(), self.max_axial_ratio), _MOST_DB)),
                ),
            ),
        )

    def _spin(self) -> FloatArray:
        """Twice the source's angle at each sample: the ripple's phase."""
        cut = self.cut
        if cut.source is not None:
            return np.unwrap(2 * cut.source)
        if self.period:
            return 2 * np.pi * cut.angle / self.period
        even = np.linspace(cut.angle[0], cut.angle[-1], cut.angle.size)
        slope = np.diff(np.interp(even, cut.angle, cut.level_db))
        response = np.abs(
            np.fft.rfft((slope - slope.mean()) * np.hanning(slope.size), 16 * slope.size)
        )
        rate = np.fft.rfftfreq(16 * slope.size, even[1] - even[0])
        # A deep null has harmonics, and a slope weighs them as much as the ripple itself.
        response *= (rate * np.ptp(even) >= 4) / np.sqrt(rate + rate[1])
        return np.asarray(2 * np.pi * cut.angle * rate[np.argmax(response)])

    def _envelope(self) -> tuple[FloatArray, FloatArray]:
        """The powers along both axes and their scatter, from a sinusoid that may slowly change."""
        cut = self.cut
        if np.unique(cut.angle).size < 4 * _LEAST_SAMPLES:
            raise KeyProblem("cut", "it is too short to show a ripple. Record 20 angles or more.")
        spin = self._spin()
        turns = abs(spin[-1] - spin[0]) / (2 * np.pi)
        if turns < 3 or spin.size / turns < _LEAST_SAMPLES:
            raise KeyProblem(
                "cut",
                f"it needs three ripples or more, with {_LEAST_SAMPLES} samples in each. "
                "Change the source's speed, or give period.",
            )
        power, half = 10 ** ((cut.level_db - cut.level_db.max()) / 10), math.ceil(spin.size / turns)
        centres, rows = np.arange(half, spin.size - half, max(half // 4, 1)), []
        for centre in centres:
            near = slice(centre - half, centre + half + 1)
            offset = (cut.angle[near] - cut.angle[centre]) / np.ptp(cut.angle[near]).clip(1e-12)
            waves = np.column_stack([offset**0, np.cos(spin[near]), np.sin(spin[near])])
            basis = np.hstack([waves * offset[:, None] ** n for n in range(3)])
            solve = np.linalg.pinv(basis)
            terms = solve @ power[near]
            left = np.linalg.norm(basis @ terms - power[near]) / math.sqrt(offset.size - 9)
            swing = math.hypot(terms[1], terms[2])
            major = max(terms[0] + swing, 1e-30)
            minor = max(terms[0] - swing, major * 10 ** (-_MOST_DB / 10))
            rows.append((major, minor, left * np.linalg.norm(solve[:2])))
        return cut.angle[centres], np.array(rows).T

    def _width(
        self, angle: FloatArray, ratio: FloatArray, top: int
    ) -> tuple[float | None, tuple[str, ...]]:
        bound, edges = self.max_axial_ratio, []
        if ratio[top] > bound:
            return None, ()
        for way in (slice(top, None), slice(top, None, -1)):
            worst = np.maximum.accumulate(ratio[way])
            if worst[-1] <= bound:
                end = show_angle(angle[way][-1])
                return None, (
                    f"The axial ratio is still within its bound at {end}. Widen the cut.",
                )
            edges.append(np.interp(bound, worst, angle[way]))
        return math.degrees(edges[0] - edges[1]), ()
