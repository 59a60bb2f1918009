"""Radiation efficiency from the noise that a lossy antenna adds to a cold scene.

The method is that of Liao and Lin, "Measuring antenna radiation efficiency with microwave
radiometer". The line and the receiver are taken as matched.
"""

from collections.abc import Mapping
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from boresight.core import fields
from boresight.core.charts import LineChart, Trace
from boresight.core.document import KeyProblem, Section
from boresight.core.numeric import power_db
from boresight.core.result import Figure, Result
from boresight.core.uncertainty import Estimate, Uncertain, propagate
from boresight.measurements.radiometry.calibration import Load, input_temperature
from boresight.measurements.reduction import Reduction

Temperatures = Annotated[
    tuple[fields.MeasuredTemperature, ...], fields.ONE_OR_MORE, Field(min_length=1)
]

_LABELS = {
    "efficiency": "Radiation efficiency",
    "efficiency_db": "The same in decibels",
    "input_temperature_k": "Noise temperature at the receiver",
    "backward_temperature_k": "Noise sent back by the receiver",
    "mismatch_factor": "Mismatch factor α",
    "transmission_factor": "Transmission factor γ",
}


class Line(Section):
    """The cable or waveguide from the antenna to the receiver."""

    loss: fields.MeasuredLoss
    temperature: fields.MeasuredTemperature


class Receiver(Section):
    """The noise that the receiver sends toward the antenna: typed, or read on a short."""

    backward_temperature: fields.MeasuredTemperature | None = None
    shorted_reading: fields.MeasuredVoltage | None = None

    @model_validator(mode="after")
    def _one_of_them(self) -> Self:
        if (self.backward_temperature is None) == (self.shorted_reading is None):
            raise KeyProblem("shorted_reading", "give either this or backward_temperature.")
        return self


class WarmAntenna(Section):
    """The antenna's physical temperature, at one point or several, and its match."""

    temperature: Temperatures
    vswr: fields.MeasuredVswr | None = None


class RadiometricEfficiency(Reduction):
    """Two calibration loads, and the antenna looking at a cold scene that fills its pattern."""

    hot_load: Load
    cold_load: Load
    scene: Load
    antenna: WarmAntenna
    line: Line | None = None
    receiver: Receiver | None = None

    def reduce(self) -> Result:
        inputs = self._inputs()
        values = {name: given.value for name, given in inputs.items()}
        self._refuse_degenerate(values)
        estimates = propagate(self._model, inputs)
        figures = tuple(
            Figure.of(k, text, estimates) for k, text in _LABELS.items() if k in estimates
        )
        notes = ["The scene is taken to fill the pattern. Sidelobes on warmer things read as loss."]
        if self.line is None:
            notes.append("No line was given: its loss counts as the antenna's.")
        if self.antenna.vswr is None:
            notes.append("No VSWR was given: the antenna is taken as matched.")
        warnings = self._doubts(estimates["efficiency"])
        chart = self._chart(values, estimates["input_temperature_k"])
        return Result("Radiometric efficiency", figures, (), warnings, tuple(notes), (chart,))

    def _inputs(self) -> dict[str, Uncertain]:
        inputs = self.hot_load.inputs("hot_load") | self.cold_load.inputs("cold_load")
        inputs |= self.scene.inputs("scene")
        points = self.antenna.temperature
        # One thermometer reads every point, so their errors do not average down.
        stated = [point.u for point in points if point.u is not None]
        inputs["antenna.temperature"] = Uncertain(
            float(np.mean([point.value for point in points])), max(stated, default=None)
        )
        if len(points) > 1:
            spread = np.std([point.value for point in points], ddof=1) / np.sqrt(len(points))
            inputs["antenna.temperature_spread"] = Uncertain(0.0, float(spread))
        if self.antenna.vswr is not None:
            inputs["antenna.vswr"] = self.antenna.vswr
        for name, section in (("line", self.line), ("receiver", self.receiver)):
            inputs |= {f"{name}.{key}": value for key, value in section or () if value is not None}
        return inputs

    def _kelvin(self, reading: float, x: Mapping[str, float]) -> float:
        hot, cold = self.hot_load.kelvin("hot_load", x), self.cold_load.kelvin("cold_load", x)
        return input_temperature(reading, hot, x["hot_load.reading"], cold, x["cold_load.reading"])

    def _model(self, x: Mapping[str, float]) -> dict[str, float]:
        t_in = self._kelvin(x["scene.reading"], x)
        t_antenna = x["antenna.temperature"] + x.get("antenna.temperature_spread", 0.0)
        t_line = x.get("line.temperature", t_antenna)
        t_back = x.get("receiver.backward_temperature", t_line)
        read_back = {}
        if "receiver.shorted_reading" in x:
            t_back = self._kelvin(x["receiver.shorted_reading"], x)
            read_back = {"backward_temperature_k": t_back}
        ratio = x.get("antenna.vswr", 1.0)
        reflected = ((ratio - 1) / (ratio + 1)) ** 2
        through = 10 ** (-x.get("line.loss", 0.0) / 10)
        alpha = 1 - through**2 * reflected
        gamma = through * (1 - reflected) / alpha
        warm = alpha * (1 - gamma) * t_line + (1 - alpha) * t_back + alpha * gamma * t_antenna
        efficiency = (warm - t_in) / (alpha * gamma * (t_antenna - self.scene.kelvin("scene", x)))
        return read_back | {
            "efficiency": efficiency,
            "efficiency_db": float(power_db(efficiency)) if efficiency > 0 else np.nan,
            "input_temperature_k": t_in,
            "mismatch_factor": alpha,
            "transmission_factor": gamma,
        }

    def _refuse_degenerate(self, x: Mapping[str, float]) -> None:
        hot, cold = self.hot_load.reading, self.cold_load.reading
        if abs(hot.value - cold.value) <= max(3 * np.hypot(hot.u or 0, cold.u or 0), 1e-12):
            raise KeyProblem(
                "cold_load.reading",
                "the hot and cold readings are equal within their uncertainty, so they define no "
                "calibration line. Check that the radiometer responds, and read both loads again.",
            )
        if self.hot_load.kelvin("hot_load", x) - self.cold_load.kelvin("cold_load", x) < 1:
            raise KeyProblem(
                "cold_load", "it is not colder than hot_load. Check both temperatures."
            )
        if abs(x["antenna.temperature"] - self.scene.kelvin("scene", x)) < 1:
            raise KeyProblem(
                "scene", "it is as warm as the antenna, so loss cannot show. Use a cold scene."
            )

    def _doubts(self, efficiency: Estimate) -> tuple[str, ...]:
        warnings = []
        if efficiency.value > 1:
            warnings.append(
                "The efficiency is above 1, which no antenna has. The line's loss or the VSWR is "
                "overstated, the scene is colder than typed, or the radiometer drifted."
            )
        if efficiency.value <= 0:
            warnings.append(
                "The efficiency is not above 0: the antenna reads warmer than it is. "
                "Look for interference, or the Sun in the beam."
            )
        if self.receiver is None and self.antenna.vswr and self.antenna.vswr.value > 1:
            warnings.append(
                "The antenna reflects the receiver's own noise, which was taken as ambient. "
                "Read the receiver with its input shorted, and give receiver.shorted_reading."
            )
        return tuple(warnings)

    def _chart(self, x: Mapping[str, float], seen: Estimate) -> LineChart:
        loads = np.array([x["hot_load.reading"], x["cold_load.reading"]])
        volts = np.sort(np.append(loads, x["scene.reading"]))
        traces = (
            Trace(volts, np.array([self._kelvin(v, x) for v in volts]), "calibration line"),
            Trace(loads, np.array([self._kelvin(v, x) for v in loads]), "loads", "points"),
            Trace(np.array([x["scene.reading"]]), np.array([seen.value]), "antenna", "points"),
        )
        return LineChart("Calibration", "Reading (V)", "Noise temperature (K)", traces)
