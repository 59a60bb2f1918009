"""A radiometer's own figures: its scale, noise temperature, linearity and stability."""

from collections.abc import Mapping
from typing import Annotated

from boresight.core import fields, units
from boresight.core.display import show
from boresight.core.document import KeyProblem
from boresight.core.numeric import power_db
from boresight.core.result import Figure, Result, Table, Verdict
from boresight.core.uncertainty import Estimate, propagate
from boresight.measurements.radiometry.calibration import Calibration, Load, kelvin_of, refuse_flat
from boresight.measurements.radiometry.detector import common_unit, inputs_of, values_of
from boresight.measurements.radiometry.radiometer import AMBIENT, Radiometer, Share
from boresight.measurements.radiometry.stability import RecordFile, stability
from boresight.measurements.reduction import Reduction

TemperatureStep = Annotated[float, fields.setting(units.TEMPERATURE_STEP), fields.POSITIVE]

_LABELS = {
    "receiver_temperature_k": "Receiver noise temperature",
    "noise_figure_db": "Noise figure",
    "y_factor_db": "Y factor",
    "responsivity": "Reading for each kelvin",
}


class RadiometerCheck(Reduction):
    """Two loads give the scale. More loads check linearity, and a record shows stability."""

    hot_load: Load
    cold_load: Load
    check_loads: Annotated[tuple[Load, ...], fields.ONE_OR_MORE] = ()
    """Loads at other temperatures, which should fall on the line."""
    max_nonlinearity: Share = 0.01
    record: RecordFile | None = None
    """A table of `time_s` and `reading_v`, taken on a steady load."""
    allowed_drift: TemperatureStep = 0.5
    """The error at which it is time to calibrate again."""
    integration: Annotated[fields.Duration, fields.POSITIVE] = 1.0
    """For the sensitivity, which is quoted on the cold load."""
    radiometer: Radiometer = Radiometer()

    def reduce(self) -> Result:
        inputs = inputs_of(self)
        for number, load in enumerate(self.check_loads, 1):
            inputs |= inputs_of(load, f"check_loads[{number}]")
        unit = self.radiometer.check(inputs)
        refuse_flat(self.hot_load, self.cold_load.nominal, self.cold_load.reading)
        zeroed = self.radiometer.has_zero(unit)
        line = Calibration.of(values_of(inputs))
        if zeroed and line.kelvin(values_of(inputs).get("radiometer.zero_reading", 0.0)) >= 0:
            raise KeyProblem(
                "hot_load.reading",
                "these readings give a receiver temperature below 0 K. Check that the loads are "
                "not swapped, their temperatures, and radiometer.zero_reading.",
            )
        estimates = propagate(lambda x: self._model(x, zeroed), inputs)
        labels = _LABELS | {"responsivity": f"Response ({unit}/K)"}
        figures = Figure.each(labels, estimates)
        checks = {f"load at {show(c.nominal, 'K')}": c.reading.value for c in self.check_loads}
        result = Result(
            "Radiometer", figures, notes=self._notes(zeroed), charts=(line.chart(unit, checks),)
        )
        result += self._sensitivity(estimates) + self._linearity(estimates)
        if self.record is not None:
            common_unit([("hot_load.reading", unit), ("record", self.record.unit)])
            self.radiometer.refuse_saturated("record", self.record.reading, unit)
            result += stability(self.record, line.slope, self.allowed_drift)
        return result

    def _model(self, x: Mapping[str, float], zeroed: bool) -> dict[str, float]:
        line = Calibration.of(x)
        out = {"responsivity": 1 / line.slope}
        if zeroed:
            receiver = -line.kelvin(x.get("radiometer.zero_reading", 0.0))
            out["receiver_temperature_k"] = receiver
            out["noise_figure_db"] = float(power_db(1 + receiver / AMBIENT))
            out["y_factor_db"] = float(power_db((line.hot + receiver) / (line.cold + receiver)))
        for number in range(1, len(self.check_loads) + 1):
            name = f"check_loads[{number}]"
            out[name] = line.kelvin(x[f"{name}.reading"]) - kelvin_of(name, x)
        return out

    def _notes(self, zeroed: bool) -> tuple[str, ...]:
        if zeroed:
            return ()
        if self.radiometer.kind != "total-power":
            return ("A switched radiometer cancels its own noise, so it shows no Y factor.",)
        return ("For the Y factor and the receiver's temperature, give radiometer.zero_reading.",)

    def _sensitivity(self, estimates: Mapping[str, Estimate]) -> Result:
        radiometer, measured = self.radiometer, estimates.get("receiver_temperature_k")
        if measured:
            radiometer = radiometer.model_copy(update={"receiver_temperature": measured.value})
        kelvin = radiometer.sensitivity(self.cold_load.nominal, self.integration, drifting=True)
        if kelvin is None:
            note = "The sensitivity needs radiometer.bandwidth and a receiver temperature."
            return Result("", notes=(note,))
        label = f"Sensitivity in {show(self.integration, 's')}, on the cold load"
        return Result("", (Figure("sensitivity_k", label, kelvin),))

    def _linearity(self, estimates: Mapping[str, Estimate]) -> Result:
        if not self.check_loads:
            return Result("", notes=("Two loads cannot show nonlinearity. Add check_loads.",))
        misses = [estimates[f"check_loads[{n + 1}]"] for n in range(len(self.check_loads))]
        worst = max(misses, key=lambda miss: abs(float(miss.value)))
        to_percent = 100 / (self.hot_load.nominal - self.cold_load.nominal)
        percent = abs(float(worst.value)) * to_percent
        budget = worst.budget.times(to_percent)
        verdict = Verdict(
            "Nonlinearity",
            percent,
            "at most",
            100 * self.max_nonlinearity,
            "%",
            "Lower the level at the detector, which may be near saturation.",
            u=None if budget.u is None else float(budget.u),
        )
        rows = tuple(
            (load.nominal, miss.value, miss.budget.u)
            for load, miss in zip(self.check_loads, misses, strict=True)
        )
        columns = {"temperature_k": "Load", "error_k": "Reads high by", "u_k": "Uncertainty"}
        figure = Figure("nonlinearity_percent", "Departure from the line", percent, budget)
        return Result("", (figure,), (verdict,), tables=(Table("Linearity", columns, rows),))
