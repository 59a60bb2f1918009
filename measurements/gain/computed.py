"""A standard horn's gain as a result of its own."""

import numpy as np

from boresight.core import fields
from boresight.core.charts import LineChart
from boresight.core.document import KeyProblem
from boresight.core.result import Figure, Result, Spectrum
from boresight.core.uncertainty import Budget
from boresight.measurements.calibration import gain_at, horn_table
from boresight.measurements.horns import Horn
from boresight.measurements.limits import Judged
from boresight.measurements.network import nearest_index


class HornGain(Judged):
    """A pyramidal horn's gain at one frequency or over a band."""

    horn: Horn
    frequency: fields.Frequency | None = None
    band: tuple[fields.Frequency, fields.Frequency] | None = None

    def measure(self) -> Result:
        wanted = [self.frequency] if self.frequency else []
        frequency = np.unique([*wanted, *(np.linspace(*self.band, 41) if self.band else ())])
        if not frequency.size:
            raise KeyProblem("frequency", "give it, or a band.")
        gain = gain_at(horn_table(self.horn), frequency)
        spectrum = Spectrum(
            frequency, (Figure("gain_dbi", "Gain", gain.value, Budget.of(formula=gain.u)),)
        )
        figures = spectrum.at(nearest_index(frequency, self.frequency))
        note = "Computed for a lossless horn, not measured. A real one ripples about this curve."
        if not self.band:
            return Result("Gain of a pyramidal horn", figures, notes=(note,))
        chart = LineChart(
            "Gain", spectrum.axis_label, "Gain (dBi)", (spectrum.trace("gain_dbi", "gain"),)
        )
        return Result("Gain of a pyramidal horn", figures, (), (), (note,), (chart,), (), spectrum)
