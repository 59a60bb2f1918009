"""Radiation efficiency from the noise that a lossy antenna adds to a cold scene.

The method is that of Liao and Lin, "Measuring antenna radiation efficiency with microwave
radiometer".
"""

from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np

from boresight.core import fields
from boresight.core.display import show
from boresight.core.document import KeyProblem
from boresight.core.errors import located
from boresight.core.numeric import ComplexArray, FloatArray, power_db
from boresight.core.result import Figure, Result
from boresight.core.uncertainty import Estimate, Uncertain, propagate
from boresight.measurements.radiometry.calibration import Calibration, Load, kelvin_of, refuse_flat
from boresight.measurements.radiometry.detector import common_unit, inputs_of, values_of
from boresight.measurements.radiometry.line import (
    ANY_PHASE,
    Line,
    Receiver,
    parameter_at,
    transfer_factors,
)
from boresight.measurements.radiometry.radiometer import Radiometer
from boresight.measurements.radiometry.scene import Scene, WarmAntenna
from boresight.measurements.radiometry.tipping import sky_brightness
from boresight.measurements.reduction import Accuracy, Reduction

_LABELS = {
    "efficiency": "Radiation efficiency",
    "efficiency_db": "The same in decibels",
    "input_temperature_k": "Noise temperature at the receiver",
    "scene_temperature_k": "Brightness of the zenith",
    "backward_temperature_k": "Noise sent back by the receiver",
    "mismatch_factor": "Mismatch factor α",
    "transmission_factor": "Transmission factor γ",
}


class RadiometricEfficiency(Reduction):
    """Two calibration loads, and the antenna looking at a cold scene that fills its pattern."""

    hot_load: Load
    cold_load: Load
    scene: Scene
    antenna: WarmAntenna
    line: Line | None = None
    receiver: Receiver | None = None
    frequency: fields.Frequency | None = None
    """Where Touchstone files and the sky model are read."""
    radiometer: Radiometer = Radiometer()
    accuracy: Accuracy = Accuracy()

    def reduce(self) -> Result:
        inputs = self._inputs()
        unit, values = self.radiometer.check(inputs), values_of(inputs)
        self._refuse_degenerate(values, unit)
        if (spread := float(np.std(self._solve(values)["efficiency"]))) > 1e-9:
            inputs["unknown_phases"] = Uncertain(0.0, spread)
        estimates = propagate(self._model, inputs)
        if estimates["efficiency"].value <= 0:
            del estimates["efficiency_db"]
        figures = Figure.each(_LABELS, estimates)
        warnings = (*self._doubts(estimates["efficiency"]), *self.antenna.doubts())
        chart = Calibration.of(values).chart(unit, {"antenna": self.scene.reading.value})
        notes = tuple(self._notes("unknown_phases" in inputs))
        return Result("Radiometric efficiency", figures, (), warnings, notes, (chart,))

    def _inputs(self) -> dict[str, Uncertain]:
        inputs = self.antenna.temperature_inputs() | self.radiometer.errors()
        for name in ("hot_load", "cold_load", "scene", "antenna", "line", "receiver"):
            inputs |= inputs_of(getattr(self, name), name)
        if self.scene.tipping is not None:
            with located("scene.tipping"):
                inputs["scene.tipping"] = self.scene.tipping.slope()
        for name in self._swept:
            error = self.accuracy.drift if name == "line" else self.accuracy.reflection
            inputs[f"{name}.touchstone"] = Uncertain(0.0, error)
        return inputs

    @cached_property
    def _swept(self) -> dict[str, ComplexArray]:
        """The S-matrix of each part that has a Touchstone file."""
        found = {}
        for name, ports in (("antenna", (1,)), ("line", (1, 2)), ("receiver", (1,))):
            part = getattr(self, name)
            if part is not None and part.touchstone is not None:
                s = [
                    [parameter_at(part.touchstone, i, j, self.frequency) for j in ports]
                    for i in ports
                ]
                found[name] = np.array(s)
                reflects = np.abs(np.diagonal(s)).max()
                if reflects >= 1 or (name == "line" and not 0 < abs(s[1][0]) <= 1.02):
                    raise KeyProblem(
                        f"{name}.touchstone",
                        "it passes nothing, or gives out more than it takes in. "
                        "Check the analyzer's calibration and that the part was connected.",
                    )
        return found

    def _reflection(self, name: str, x: Mapping[str, float]) -> ComplexArray:
        """A port's reflection coefficient, at every phase if only its size is known."""
        if name not in self._swept:
            ratio = x.get(f"{name}.vswr", 1.0)
            return np.asarray((ratio - 1) / (ratio + 1) * ANY_PHASE)
        swept = self._swept[name][0]
        swept = swept + x[f"{name}.touchstone"] * np.exp(1j * np.angle(swept))
        return np.asarray(swept * ANY_PHASE if "line.loss" in x else swept)

    def _solve(self, x: Mapping[str, float]) -> dict[str, FloatArray | float]:
        """The figures, for each pair of phases that the two reflections may have."""
        through = 10 ** (-(x.get("line.loss", 0.0) + x.get("line.touchstone", 0.0)) / 20)
        s = self._swept.get("line", np.array([[0j, 1], [1, 0]])) * [[1, through], [through, 1]]
        receiver = self._reflection("receiver", x)
        alpha, gamma = transfer_factors(s, self._reflection("antenna", x)[:, None], receiver)
        t_antenna = x["antenna.temperature"] + x.get("antenna.temperature_spread", 0.0)
        t_line = x.get("line.temperature", t_antenna)
        line, out = Calibration.of(x), {}
        t_back = x.get("receiver.backward_temperature", t_line)
        # A mismatched receiver takes only this much of the matched loads that calibrate it.
        taken = 1 - float(np.abs(receiver[0])) ** 2
        if "receiver.shorted_reading" in x:
            t_back = out["backward_temperature_k"] = line.kelvin(x["receiver.shorted_reading"])
        seen = line.kelvin(x["scene.reading"])
        seen += x["radiometer.gain_stability"] * self.radiometer.exposed(seen)
        t_in = taken * seen + (1 - taken) * t_back
        warm = alpha * (1 - gamma) * t_line + (1 - alpha) * t_back + alpha * gamma * t_antenna
        deficit = float(np.mean(warm)) - t_in
        t_scene = self._scene(x, line, deficit / taken, t_antenna)
        if self.scene.tipping or self.scene.reference_horn:
            out["scene_temperature_k"] = t_scene
        contrast = x.get("antenna.beam_efficiency", 1.0) * (t_antenna - t_scene)
        return {
            **out,
            "efficiency": (warm - t_in) / (alpha * gamma * contrast),
            "input_temperature_k": t_in,
            "mismatch_factor": alpha,
            "transmission_factor": gamma,
        }

    def _scene(
        self, x: Mapping[str, float], line: Calibration, deficit: float, t_antenna: float
    ) -> float:
        """Its kelvins. `deficit` is how much colder it reads than a scene at `t_antenna` would."""
        if self.scene.reference_horn:
            share = x["scene.reference_horn.efficiency"]
            own = (1 - share) * x["scene.reference_horn.temperature"]
            return (line.kelvin(x["scene.reference_horn.reading"]) - own) / share
        if self.scene.tipping is None:
            return kelvin_of("scene", x)
        if deficit <= 0:
            raise KeyProblem("scene.reading", _TOO_WARM)
        zenith = 0.0
        for _ in range(12):  # the losses that flatten the curve are those being measured
            slope = line.slope * x["scene.tipping"] * (t_antenna - zenith) / deficit
            zenith = sky_brightness(self.scene.tipping.opacity(slope, t_antenna), t_antenna)
        return zenith

    def _model(self, x: Mapping[str, float]) -> dict[str, float]:
        out = {key: float(np.mean(value)) for key, value in self._solve(x).items()}
        out["efficiency"] += x.get("unknown_phases", 0.0)
        return out | {"efficiency_db": float(power_db(out["efficiency"]))}

    def _refuse_degenerate(self, x: Mapping[str, float], unit: str) -> None:
        refuse_flat(self.hot_load, self.cold_load.nominal, self.cold_load.reading)
        if x.get("line.loss", 0.0) > 20:
            raise KeyProblem("line.loss", "so much loss hides the antenna. Use a shorter line.")
        scene = self.scene
        if not scene.ways:
            raise KeyProblem(
                "scene.temperature",
                "give one of temperature, liquid_nitrogen_at, reference_horn and tipping; or, for "
                "the sky model, frequency and an [observatory] table with the weather.",
            )
        if scene.tipping is not None:
            common_unit([("scene.reading", unit), ("scene.tipping", scene.tipping.unit)])
            self.radiometer.refuse_saturated("scene.tipping", scene.tipping.reading, unit)
        elif abs(x["antenna.temperature"] - self._scene(x, Calibration.of(x), 0, 0)) < 1:
            raise KeyProblem(
                "scene", "it is as warm as the antenna, so loss cannot show. Use a cold scene."
            )

    def _notes(self, unknown_phases: bool) -> Iterator[str]:
        if self.antenna.beam_efficiency is None:
            yield "The scene is taken to fill the pattern. Sidelobes on warmer things read as loss."
        if self.line is None:
            yield "No line was given: its loss counts as the antenna's."
        if self.antenna.vswr is None and self.antenna.touchstone is None:
            yield "No VSWR was given: the antenna is taken as matched."
        if unknown_phases:
            yield (
                "The phases of the reflections are not all known, so this is the mean over them. "
                "Touchstone files of the antenna, the line and the receiver would settle it."
            )

    def _doubts(self, efficiency: Estimate) -> Iterator[str]:
        if efficiency.value > 1:
            yield (
                "The efficiency is above 1, which no antenna has. The line's loss or the VSWR is "
                "overstated, the scene is colder than typed, or the radiometer drifted."
            )
        if efficiency.value <= 0:
            yield f"The efficiency is not above 0: {_TOO_WARM}"
        if (kelvin := values_of(self._inputs())["antenna.temperature"]) < _COLDEST_AIR:
            yield f"The antenna is typed as {show(kelvin, 'K')}. If that is Celsius, write °C."
        if self.receiver is None and self.antenna.mismatched:
            yield (
                "The antenna reflects the receiver's own noise, which was taken as ambient. "
                "Read the receiver with its input shorted, and give receiver.shorted_reading."
            )


_COLDEST_AIR = 180.0  # kelvin
_TOO_WARM = (
    "the antenna reads warmer than it is. Check the temperatures and that the hot and cold "
    "readings are not swapped; then look for interference, or the Sun in the beam."
)
