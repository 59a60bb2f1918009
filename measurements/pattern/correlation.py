"""How alike two antennas' patterns are, for diversity and MIMO."""

from dataclasses import replace

import numpy as np

from boresight.core import fields
from boresight.core.charts import LineChart
from boresight.core.document import KeyProblem
from boresight.core.result import Figure, Result
from boresight.core.uncertainty import Budget
from boresight.measurements.formats import PatternsFile
from boresight.measurements.limits import Judged
from boresight.measurements.pattern.band import across_band, headline_index
from boresight.measurements.pattern.interpolation import Interpolator
from boresight.measurements.reduction import scaled
from boresight.measurements.sphere import Pattern


class EnvelopeCorrelation(Judged):
    """Two complex patterns about one origin, in waves that come evenly from all directions."""

    first: PatternsFile
    second: PatternsFile
    polarization_ratio: fields.Level = 0.0
    """The arriving power in θ polarization over that in φ."""
    frequency: fields.Frequency | None = None

    def measure(self) -> Result:
        frequencies = [pattern.frequency for pattern in self.first]
        if frequencies != [pattern.frequency for pattern in self.second]:
            raise KeyProblem("second", "its frequencies differ from the first's. Match them.")
        results = [self._at(*pair) for pair in zip(self.first, self.second, strict=True)]
        result = across_band(results, frequencies, headline_index(frequencies, self.frequency))
        if (band := result.spectrum) is None:
            return result
        trace = band.trace("envelope_correlation")
        chart = LineChart("Envelope correlation", band.axis_label, "Correlation", (trace,))
        return replace(result, charts=(chart,))

    def _at(self, first: Pattern, second: Pattern) -> Result:
        for key, pattern in (("first", first), ("second", second)):
            if pattern.e_theta is None or not pattern.phased:
                raise KeyProblem(key, "it has no phase. Export complex fields.")
        both = Interpolator(first), Interpolator(second)
        grid = max((between.grid for between in both), key=lambda grid: grid.power.size)
        a, b = (np.array(between.fields(grid.theta[:, None], grid.phi)) for between in both)
        shared = ~np.isnan(a + b)
        if not shared.any():
            raise KeyProblem("second", "it shares no direction with the first. Use one grid.")
        weight = np.multiply.outer([10 ** (self.polarization_ratio / 10), 1], grid.weights)[shared]
        a, b = (part[shared] / np.sqrt(weight @ np.abs(part[shared]) ** 2) for part in (a, b))
        size = float(abs(weight @ (a * b.conj())))
        # Strays that reach both antennas may move the coefficient by their own relative size.
        stray = scaled(self.accuracy.stray_field(first.frequency), np.sqrt(2))
        budget = Budget.of(echoes=None if stray is None else stray * (2 * size + stray))
        figure = Figure(
            "envelope_correlation", "Envelope correlation", size**2, budget, first.frequency
        )
        partial = "The patterns do not both cover the sphere. Only what they share was used."
        whole = all(between.grid.whole or between.grid.grounded for between in both)
        return Result("Envelope correlation", (figure,), warnings=() if whole else (partial,))
