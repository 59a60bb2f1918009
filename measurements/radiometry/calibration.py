"""A radiometer's two-point calibration, and the loads that it is made with."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import model_validator

from boresight.core import fields
from boresight.core.charts import LineChart, Trace
from boresight.core.document import KeyProblem, Section
from boresight.measurements.radiometry.detector import MeasuredOutput, Output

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


def behind_loss(kelvin: float, loss_db: float, physical: float) -> float:
    """A noise temperature after a matched loss whose own temperature is `physical`."""
    return float(physical + (kelvin - physical) * 10 ** (-loss_db / 10))


class KnownTemperature(Section):
    """Something whose temperature is typed, or is that of nitrogen boiling in the open."""

    temperature: fields.MeasuredTemperature | None = None
    liquid_nitrogen_at: AirPressure | None = None
    """The air pressure."""

    @model_validator(mode="after")
    def _one_of_them(self) -> Self:
        if (self.temperature is None) == (self.liquid_nitrogen_at is None):
            raise KeyProblem(
                "temperature",
                'give either temperature, like "295 K", or liquid_nitrogen_at, like "1013 hPa".',
            )
        return self

    @property
    def nominal(self) -> float:
        """The temperature as typed, in kelvin."""
        if self.liquid_nitrogen_at is not None:
            return nitrogen_boiling_point(self.liquid_nitrogen_at.value)
        assert self.temperature is not None
        return self.temperature.value


def kelvin_of(name: str, x: Mapping[str, float]) -> float:
    """The temperature of the `KnownTemperature` called `name`, from a model's values."""
    if f"{name}.temperature" in x:
        return x[f"{name}.temperature"]
    return nitrogen_boiling_point(x[f"{name}.liquid_nitrogen_at"])


class Load(KnownTemperature):
    """A known temperature, and what the radiometer read while it looked at it."""

    reading: MeasuredOutput


@dataclass(frozen=True)
class Calibration:
    """The line through two known temperatures. Either slope will do.

    `bow` bends it, by that share of their difference midway between them.
    """

    hot: float
    hot_reading: float
    cold: float
    cold_reading: float
    bow: float = 0.0

    @classmethod
    def of(cls, x: Mapping[str, float]) -> "Calibration":
        """From a model's values of `hot_load`, `cold_load` and the radiometer's errors."""
        hot, cold = kelvin_of("hot_load", x), kelvin_of("cold_load", x)
        bow = x.get("radiometer.nonlinearity", 0.0)
        return cls(hot, x["hot_load.reading"], cold, x["cold_load.reading"], bow)

    @property
    def slope(self) -> float:
        """Kelvin for each volt or watt."""
        return (self.hot - self.cold) / (self.hot_reading - self.cold_reading)

    def kelvin(self, reading: float) -> float:
        way = (reading - self.cold_reading) / (self.hot_reading - self.cold_reading)
        # A parabola between the two, which runs on straight beyond them.
        bent = way * (1 - way) + np.minimum(way, 0) ** 2 + np.maximum(way - 1, 0) ** 2
        kelvin: float = self.cold + (self.hot - self.cold) * (way + 4 * self.bow * bent)
        return kelvin

    def chart(self, unit: str, readings: Mapping[str, float]) -> LineChart:
        """The line, its two points and other labelled readings."""
        ends = np.array([self.hot_reading, self.cold_reading])
        reach = np.sort([*ends, *readings.values()])
        traces = (
            Trace(reach, np.array([self.kelvin(v) for v in reach]), "calibration line"),
            Trace(ends, np.array([self.hot, self.cold]), "standards", "points"),
            *(
                Trace(np.array([reading]), np.array([self.kelvin(reading)]), label, "points")
                for label, reading in readings.items()
            ),
        )
        return LineChart("Calibration", f"Reading ({unit})", "Noise temperature (K)", traces)


def refuse_alike(first: Output, second: Output, key: str, what: str, cure: str) -> None:
    """Refuse two readings whose difference cannot be told from nothing."""
    rounding = 1e-12 * max(abs(first.value), abs(second.value))
    if abs(first.value - second.value) <= max(3 * np.hypot(first.u or 0, second.u or 0), rounding):
        raise KeyProblem(key, f"the {what} readings are equal within their uncertainty, {cure}")


def refuse_flat(hot: Load, cold_kelvin: float, cold: Output, name: str = "cold_load") -> None:
    """Refuse two standards that define no calibration line."""
    refuse_alike(
        hot.reading,
        cold,
        f"{name}.reading",
        "hot and cold",
        "so they define no calibration line. Check that the radiometer responds and that its "
        "detector is not saturated, and read both again.",
    )
    if hot.nominal - cold_kelvin < 1:
        raise KeyProblem(name, "it is not colder than hot_load. Check both temperatures.")
