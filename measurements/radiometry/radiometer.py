"""`[radiometer]`: the kind of receiver, its sensitivity and the limits of its detector."""

import math
from collections.abc import Mapping
from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from boresight.core import fields
from boresight.core.display import show
from boresight.core.document import KeyProblem, Section
from boresight.core.numeric import FloatArray, Real
from boresight.core.uncertainty import Uncertain
from boresight.measurements.radiometry.detector import MeasuredOutput, Output, common_unit

AMBIENT = 290.0
FULLY_IN_DB = 30.0  # beyond any setting in use, so that a thousandth of the signal is left

Share = Annotated[
    fields.Number,
    fields.such_that(lambda value: 0 <= value <= 1, 'this lies between 0 and 1. Write "2 %".'),
]
MeasuredShare = Annotated[
    fields.MeasuredNumber,
    fields.such_that(
        lambda value: 0 < value <= 1, 'this lies between 0 and 1, like "0.9" or "90 %".'
    ),
]


def unattenuated(reading: Real, attenuation_db: Real, fully_in: float) -> FloatArray:
    """What a linear detector would have read with the attenuator out.

    `fully_in` is its reading at endless attenuation: that of an ambient load for an attenuator
    at the radiometer's input, and the detector's own zero for one just before the detector.
    """
    return np.asarray(fully_in + (reading - fully_in) * 10 ** (attenuation_db / 10))


class Radiometer(Section):
    """What is known of the radiometer. An error left out appears in budgets as not stated."""

    kind: Literal["total-power", "dicke", "noise-injection"] = "total-power"
    bandwidth: fields.Frequency | None = None
    """Its noise bandwidth before the detector."""
    receiver_temperature: fields.Temperature | None = None
    reference_temperature: fields.Temperature = AMBIENT
    """Of the load that a Dicke or noise-injection radiometer compares with."""
    gain_stability: Share | None = None
    """The standard deviation of its gain between a calibration and a reading."""
    nonlinearity: Share | None = None
    """The calibration line's bow midway between the loads, as a share of their difference."""
    linear_range: tuple[MeasuredOutput, MeasuredOutput] | None = None
    """Its readings with the least and with the most noise that it is linear for: ["0 V", "8 V"]."""
    zero_reading: MeasuredOutput | None = None
    """What it reads with no noise at the detector."""
    attenuator_step: Annotated[fields.Level, fields.POSITIVE] | None = None
    """Put in attenuation by this much at a time, until a reading is within `linear_range`."""
    full_attenuation: Annotated[fields.Level, fields.POSITIVE] | None = None
    """The attenuator's highest setting. Ranging stays 30 dB short of it."""
    attenuator_at: Literal["input", "detector"] = "input"
    """At the input, and fully in, the attenuator is an ambient load."""
    attenuator_error: fields.Loss | None = None
    """The standard uncertainty of a change of attenuation."""

    @model_validator(mode="after")
    def _can_range(self) -> Self:
        if self.linear_range:
            common_unit(("linear_range", end.unit) for end in self.linear_range)
            if self.linear_range[0].value == self.linear_range[1].value:
                raise KeyProblem("linear_range", "its two ends are the same. Correct one.")
        if self.attenuator_step and self.linear_range is None:
            raise KeyProblem("linear_range", 'ranging needs this. Write it like ["0 V", "8 V"].')
        least = (self.attenuator_step or 0.0) + FULLY_IN_DB
        if (self.attenuator_step or self.full_attenuation) and (self.full_attenuation or 0) < least:
            raise KeyProblem(
                "full_attenuation",
                "the attenuator fully in must shut the antenna out. Give its highest setting, "
                f"which needs to be {least:g} dB or more.",
            )
        return self

    def sensitivity(self, seen: float, integration: float, drifting: bool = False) -> float | None:
        """Kelvin rms of one reading of `seen` kelvin, with gain drift if `drifting`.

        None without a bandwidth and a receiver temperature.
        """
        if self.bandwidth is None or self.receiver_temperature is None:
            return None
        system = seen + self.receiver_temperature
        reference = self.reference_temperature + self.receiver_temperature
        white = {
            "total-power": system,
            "dicke": math.sqrt(2 * system**2 + 2 * reference**2),
            "noise-injection": 2 * reference,
        }[self.kind] / math.sqrt(self.bandwidth * integration)
        drift = (self.gain_stability or 0.0) * self.exposed(seen) if drifting else 0.0
        return math.hypot(white, drift)

    def exposed(self, seen: float) -> float:
        """The kelvins that a change of gain multiplies, when it looks at `seen`."""
        if self.kind == "total-power":
            return seen + (self.receiver_temperature or 0.0)
        return seen - self.reference_temperature if self.kind == "dicke" else 0.0

    def has_zero(self, unit: str) -> bool:
        """Whether a reading shows the receiver's own noise. A voltage may have any offset."""
        return self.kind == "total-power" and (unit == "W" or self.zero_reading is not None)

    def errors(self) -> dict[str, Uncertain]:
        """Inputs of value zero, through which its errors reach a budget."""
        stability = 0.0 if self.kind == "noise-injection" else self.gain_stability
        return {
            "radiometer.gain_stability": Uncertain(0.0, stability),
            "radiometer.nonlinearity": Uncertain(0.0, self.nonlinearity),
        }

    def check(self, inputs: Mapping[str, Uncertain]) -> str:
        """Refuse readings that are saturated or in mixed units, and return their unit."""
        readings = {key: value for key, value in inputs.items() if isinstance(value, Output)}
        for key, reading in readings.items():
            if not key.endswith("zero_reading"):
                self.refuse_saturated(key, reading.value, reading.unit)
        return common_unit((key, reading.unit) for key, reading in readings.items())

    def refuse_saturated(self, key: str, readings: ArrayLike, unit: str) -> None:
        if self.linear_range is None:
            return
        low, high = sorted(self.linear_range, key=lambda end: end.value)
        common_unit([(key, unit), ("radiometer.linear_range", low.unit)])
        values = np.ravel(readings)
        outside = values[(values < low.value) | (values > high.value)]
        if outside.size:
            raise KeyProblem(
                key,
                f"the detector is saturated: it read {show(outside[0], unit)}, and is linear only "
                f"from {show(low.value, unit)} to {show(high.value, unit)}. "
                "Add attenuation or lower the radiometer's gain, and measure again.",
            )
