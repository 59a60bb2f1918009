"""A radiometer's two-point calibration, and the loads that it is made with."""

from collections.abc import Mapping
from typing import Annotated, Self

from pydantic import model_validator

from boresight.core import fields
from boresight.core.document import KeyProblem, Section
from boresight.core.uncertainty import Uncertain

_MMHG = 101325 / 760

AirPressure = Annotated[
    fields.MeasuredPressure,
    fields.such_that(
        lambda pressure: 50e3 <= pressure <= 110e3,
        "this is not an air pressure (500 to 1100 hPa). Give the barometer's reading at the site.",
    ),
]


def nitrogen_boiling_point(pressure: float) -> float:
    """Kelvin at `pressure` pascals. The straight line is within 0.2 K from 850 to 1100 hPa."""
    return 77.36 - 0.011 * (760 - pressure / _MMHG)


def input_temperature(
    reading: float, hot: float, hot_reading: float, cold: float, cold_reading: float
) -> float:
    """The noise temperature of a `reading`, on the line through two loads. Either slope will do."""
    return hot + (reading - hot_reading) * (hot - cold) / (hot_reading - cold_reading)


class KnownTemperature(Section):
    """Something whose temperature is typed, or is that of nitrogen boiling in the open."""

    temperature: fields.MeasuredTemperature | None = None
    liquid_nitrogen_at: AirPressure | None = None

    @model_validator(mode="after")
    def _one_of_them(self) -> Self:
        if (self.temperature is None) == (self.liquid_nitrogen_at is None):
            raise KeyProblem(
                "temperature",
                'give either temperature, like "295 K", or liquid_nitrogen_at, like "1013 hPa".',
            )
        return self

    def inputs(self, name: str) -> dict[str, Uncertain]:
        """What this adds to a budget, under keys that start with `name`."""
        given = {"temperature": self.temperature, "liquid_nitrogen_at": self.liquid_nitrogen_at}
        return {f"{name}.{key}": value for key, value in given.items() if value is not None}

    def kelvin(self, name: str, x: Mapping[str, float]) -> float:
        """The temperature, from a model's values `x` of those inputs."""
        if self.temperature is not None:
            return x[f"{name}.temperature"]
        return nitrogen_boiling_point(x[f"{name}.liquid_nitrogen_at"])


class Load(KnownTemperature):
    """A known temperature, and what the radiometer read while it looked at it."""

    reading: fields.MeasuredVoltage

    def inputs(self, name: str) -> dict[str, Uncertain]:
        return super().inputs(name) | {f"{name}.reading": self.reading}
