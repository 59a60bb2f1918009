"""Gain by comparison with a standard antenna."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from boresight.core import fields
from boresight.core.charts import LineChart
from boresight.core.display import show
from boresight.core.document import KeyProblem
from boresight.core.errors import InputError
from boresight.core.numeric import DB_PER_NEPER, FloatArray, field_db, power_db
from boresight.core.result import Figure, Result, Spectrum
from boresight.core.uncertainty import Uncertain, Varying, propagate
from boresight.measurements.calibration import StandardGain, gain_at
from boresight.measurements.formats import NetworkFile
from boresight.measurements.network import Network, nearest_index
from boresight.measurements.reduction import Accuracy, Reduction

_LABELS = {
    "gain_dbi": "Gain",
    "realized_gain_dbi": "Realized gain",
    "mismatch_loss_db": "Mismatch loss",
}


class GainComparison(Reduction):
    """Two sweeps of one link: the source on port 1, and each antenna in turn on port 2.

    Port 2 must be calibrated at the antenna's connector, and both antennas must stand in the
    same place and polarization. Without `frequency`, the whole sweep is reduced.
    """

    standard: NetworkFile
    antenna: NetworkFile
    standard_gain: StandardGain
    frequency: fields.Frequency | None = None
    accuracy: Accuracy = Accuracy()

    def reduce(self) -> Result:
        frequency = self._frequencies()
        estimates = propagate(_comparison, self._inputs(frequency))
        spectrum = Spectrum(frequency, tuple(Figure.of(*n, estimates) for n in _LABELS.items()))
        warnings = tuple(
            f"{sweep.name or 'A sweep'} has no point at {show(missed[0], 'Hz')}; "
            "its magnitudes were interpolated."
            for sweep in (self.standard, self.antenna)
            if (missed := [f for f in frequency if np.abs(sweep.frequency / f - 1).min() > 1e-9])
        )
        figures = spectrum.at(nearest_index(frequency))
        notes = ("Gain excludes the antenna's mismatch; realized gain includes it.",)
        if frequency.size == 1:
            return Result("Gain by comparison", figures, (), warnings, notes)
        traces = (
            spectrum.trace("gain_dbi", "gain"),
            spectrum.trace("realized_gain_dbi", "realized gain", "dashed"),
        )
        chart = LineChart("Gain", spectrum.axis_label, "Gain (dBi)", traces)
        return Result("Gain by comparison", figures, (), warnings, notes, (chart,), (), spectrum)

    def _frequencies(self) -> FloatArray:
        if self.frequency is not None:
            return np.array([self.frequency])
        if isinstance(self.standard_gain, Uncertain) and self.antenna.frequency.size > 1:
            raise KeyProblem(
                "frequency",
                "one standard_gain holds at one frequency. Add frequency, or name a table of "
                "frequency_hz and gain_dbi as standard_gain.",
            )
        return self.antenna.frequency

    def _inputs(self, frequency: FloatArray) -> dict[str, Varying]:
        if self.standard.reference != self.antenna.reference:
            raise InputError("the two sweeps have different reference impedances. Use one.")
        inputs = {"standard_gain": gain_at(self.standard_gain, frequency)}
        for name, sweep in (("standard", self.standard), ("antenna", self.antenna)):
            inputs[f"{name}_level"] = _level(sweep, frequency)
            reflection = sweep.magnitude(2, 2, frequency)
            if reflection.max() >= 1:
                raise InputError(
                    "|S22| reaches 1, so no mismatch correction is possible. "
                    "Check that the antenna is connected and port 2 calibrated.",
                    sweep.name,
                )
            inputs[f"{name}_mismatch"] = Varying(reflection, self.accuracy.reflection)
        difference = inputs["antenna_level"].value - inputs["standard_level"].value
        stray = self.accuracy.stray_field()
        return inputs | {
            "linearity": Varying(0, self.accuracy.linearity_db(difference)),
            "drift": Varying(0, self.accuracy.drift),
            # Each antenna meets the strays in a phase of its own.
            "echoes": Varying(0, None if stray is None else DB_PER_NEPER * stray * np.sqrt(2)),
        }


def _level(sweep: Network, frequency: FloatArray) -> Varying:
    size = sweep.magnitude(2, 1, frequency)
    if not size.all():
        raise InputError("its S21 is zero. Save the transmission too.", sweep.name)
    if sweep.noise is None:
        return Varying(field_db(size))
    noise = np.interp(frequency, sweep.frequency, sweep.noise[:, 1, 0])
    return Varying(field_db(size), DB_PER_NEPER * noise / size)


def _comparison(x: Mapping[str, Any]) -> dict[str, Any]:
    errors = x["linearity"] + x["drift"] + x["echoes"]
    realized_standard = x["standard_gain"] + power_db(1 - x["standard_mismatch"] ** 2)
    realized = realized_standard + x["antenna_level"] - x["standard_level"] + errors
    loss = -power_db(1 - x["antenna_mismatch"] ** 2)
    return {"gain_dbi": realized + loss, "realized_gain_dbi": realized, "mismatch_loss_db": loss}
