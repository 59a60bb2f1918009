"""An envelope that a cut must keep within."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from boresight.core import fields
from boresight.core.charts import Trace
from boresight.core.display import show_angle
from boresight.core.document import KeyProblem, Section
from boresight.core.numeric import FloatArray, wrap_angle
from boresight.core.result import Verdict
from boresight.measurements.cut import Cut
from boresight.measurements.pattern.beam import level_budget
from boresight.measurements.reduction import Accuracy

_Ends = Annotated[tuple[fields.Level, ...], fields.ONE_OR_MORE, Field(min_length=1, max_length=2)]


class MaskSegment(Section):
    """Bounds on the level against the peak. Two levels make a slope from one end to the other."""

    angles: tuple[fields.Angle, fields.Angle]
    max: _Ends | None = None
    min: _Ends | None = None
    mirrored: bool = True
    """Whether it holds at the negative angles too."""

    @model_validator(mode="after")
    def _bounds_something(self) -> Self:
        if self.min is None and self.max is None:
            raise KeyProblem("max", 'a mask needs max, min or both, like max = "-20 dB".')
        if not 0 < self.angles[1] - self.angles[0] <= 2 * np.pi:
            raise KeyProblem("angles", "put the lower angle first, within a turn of the other.")
        return self

    def traces(self, peak_db: float) -> Iterator[Trace]:
        """Its outline in degrees, below a peak that is drawn at `peak_db`."""
        for ends in filter(None, (self.max, self.min)):
            for side in self._sides:
                level = peak_db + np.array([ends[0], ends[-1]])
                yield Trace(side * np.degrees(self.angles), level, style="limit")

    def verdicts(self, cuts: Sequence[Cut], accuracy: Accuracy) -> Iterator[Verdict]:
        """Each bound where it is hardest to meet, among all angles and frequencies."""
        for sign, ends in ((1, self.max), (-1, self.min)):
            if ends:
                found = (self._worst(cut, sign, ends, accuracy) for cut in cuts)
                yield min(found, key=lambda verdict: verdict.margin)

    @property
    def _sides(self) -> tuple[int, ...]:
        return (1, -1) if self.mirrored else (1,)

    def _worst(self, cut: Cut, sign: int, ends: Sequence[float], accuracy: Accuracy) -> Verdict:
        low, high = self.angles
        paths = [self._path(cut, side) for side in self._sides]
        along, angle = (
            np.concatenate(paths),
            np.concatenate([s * p for s, p in zip(self._sides, paths, strict=True)]),
        )
        level = np.interp(angle, cut.angle, cut.level_db, period=2 * np.pi) - cut.level_db.max()
        bound = np.interp(along, self.angles, (ends[0], ends[-1]))
        worst = int(np.argmax(sign * (level - bound)))
        u = level_budget(float(level[worst]), accuracy.at(cut.frequency)).u
        return Verdict(
            f"Mask from {show_angle(low)} to {show_angle(high)}",
            float(level[worst]),
            "at most" if sign > 0 else "at least",
            float(bound[worst]),
            "dB",
            f"The cut leaves the mask at {show_angle(wrap_angle(float(angle[worst])))}.",
            cut.frequency,
            None if u is None else float(u),
        )

    def _path(self, cut: Cut, side: int) -> FloatArray:
        """The segment's ends and the samples between them."""
        low, high = self.angles
        first = (min(side * low, side * high) - cut.angle[0] + 2e-3) % (2 * np.pi)
        if not cut.closed and first + high - low > np.ptp(cut.angle) + 4e-3:
            raise KeyProblem(
                "mask",
                f"the cut does not cover {show_angle(side * low)} to {show_angle(side * high)}. "
                "Widen the cut, narrow the mask, or set mirrored = false.",
            )
        samples = (side * cut.angle - low) % (2 * np.pi) + low
        return np.concatenate([self.angles, samples[samples < high]])
