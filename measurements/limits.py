"""Pass or fail: limits on any figure of a result."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from boresight.core import fields
from boresight.core.document import KeyProblem, Section
from boresight.core.errors import suggestion
from boresight.core.result import Figure, Result, Verdict
from boresight.measurements.reduction import Accuracy, Reduction


class Limit(Section):
    """Bounds on one figure, in the unit that its key ends in."""

    min: float | None = None
    max: float | None = None
    band: tuple[fields.Frequency, fields.Frequency] | None = None
    """Where it applies, if not at every frequency measured."""

    @model_validator(mode="after")
    def _bounds_something(self) -> Self:
        if self.min is None and self.max is None:
            raise KeyProblem("min", "a limit needs min, max or both. Add one.")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise KeyProblem("min", "this is above max, so nothing could pass. Swap them.")
        return self

    def verdicts(self, figure: Figure, frequency: np.ndarray | None) -> Iterator[Verdict]:
        """One for each bound, at the worst of the figure's values. A missing value fails."""
        values = np.atleast_1d(np.asarray(figure.value, dtype=np.float64))
        values = values if values.size else np.array([np.nan])
        where = np.broadcast_to(np.asarray(frequency, dtype=np.float64), values.shape)
        u = np.broadcast_to(np.asarray(figure.budget and figure.budget.u, np.float64), values.shape)
        low, high = sorted(self.band or (0, np.inf))
        judged = np.flatnonzero(~((where < low * (1 - 1e-9)) | (where > high * (1 + 1e-9))))
        if not judged.size:
            raise KeyProblem(f"limits.{figure.key}", "nothing was measured in its band. Widen it.")
        for sign, required in ((1, self.min), (-1, self.max)):
            if required is not None:
                worst = judged[np.argmin(sign * values[judged])]
                yield Verdict(
                    figure.label,
                    float(values[worst]),
                    "at least" if sign > 0 else "at most",
                    required,
                    figure.unit,
                    "The antenna is outside this limit.",
                    None if np.isnan(where[worst]) else float(where[worst]),
                    None if np.isnan(u[worst]) else float(u[worst]),
                )


class Judged(Reduction):
    """A reduction whose figures may be held to limits."""

    accuracy: Accuracy = Accuracy()
    limits: dict[str, Limit] = Field(default_factory=dict)
    """By a figure's key, like `limits.gain_dbi = { min = 15 }`."""

    @abstractmethod
    def measure(self) -> Result:
        """The result, before the limits."""

    def reduce(self) -> Result:
        result = self.measure()
        known = {
            f.key: (f, np.array(f.frequency))
            for f in result.figures
            if not isinstance(f.value, str)
        }
        if band := result.spectrum:
            known |= {figure.key: (figure, band.frequency) for figure in band.figures}
        verdicts = list(result.verdicts)
        for key, limit in self.limits.items():
            if key not in known:
                raise KeyProblem(
                    f"limits.{key}", f"there is no such figure. {suggestion(key, known)}"
                )
            verdicts += limit.verdicts(*known[key])
        return replace(result, verdicts=tuple(verdicts))
