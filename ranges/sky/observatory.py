"""`[observatory]`: where the antenna stands, and the day's weather and solar flux."""

import math
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from boresight.core import fields, units
from boresight.core.document import KeyProblem, Section
from boresight.core.errors import InputError
from boresight.core.uncertainty import Uncertain
from boresight.measurements.radiometry.radiometer import Share
from boresight.measurements.radiometry.tipping import COSMIC
from boresight.ranges.sky.atmosphere import (
    Air,
    atmosphere,
    saturated_vapour_density,
    standard_air,
)

DENSITY = units.Dimension("vapour density", "7.5 g/m3", {"g/m3": units.Unit()})

MeasuredFlux = Annotated[Uncertain, fields.measured(units.FLUX), fields.POSITIVE]
Latitude = Annotated[
    fields.Angle,
    fields.such_that(lambda angle: abs(angle) <= math.pi / 2, "this lies between −90° and 90°."),
]
Elevation = Annotated[
    fields.Angle,
    fields.such_that(
        lambda angle: 0 < angle <= math.pi / 2 + 1e-12,
        "this is below the horizon, or past the zenith. An elevation lies between 0° and 90°.",
    ),
]


def galaxy_temperature(frequency: float) -> float:
    """Kelvin well away from the galactic plane."""
    return float(20.0 * (frequency / 408e6) ** -2.75)


def _within(low: float, high: float, what: str) -> Any:
    return fields.such_that(lambda value: low <= value <= high, f"this is not {what}.")


def _by_frequency(table: Any) -> Any:
    if not isinstance(table, dict):
        raise InputError('give it by frequency, like { "1415 MHz" = "98 sfu" }.')
    return table


SolarFlux = Annotated[dict[fields.Frequency, MeasuredFlux], BeforeValidator(_by_frequency)]


class Observatory(Section):
    """Weather that is left out is the standard atmosphere's at this altitude."""

    latitude: Latitude | None = None
    longitude: fields.Angle | None = None
    """East is positive."""
    altitude: Annotated[fields.Offset, _within(-500, 9000, "a height of land above the sea")] = 0.0
    temperature: Annotated[fields.Temperature, _within(180, 340, "an air temperature")] | None = (
        None
    )
    pressure: (
        Annotated[float, fields.setting(units.PRESSURE), _within(25e3, 110e3, "an air pressure")]
        | None
    ) = None
    """The barometer's own reading, not reduced to sea level."""
    humidity: Share | None = None
    """Relative, like "60 %"."""
    vapour_density: (
        Annotated[float, fields.setting(DENSITY), _within(0, 60, "a density of vapour in air")]
        | None
    ) = None
    horizon: Elevation = math.radians(10)
    """The lowest elevation at which to observe."""
    solar_flux: SolarFlux = Field(default_factory=dict)
    """The day's observed values, like { "1415 MHz" = "98 sfu", "2695 MHz" = "131 sfu" }."""

    @model_validator(mode="after")
    def _agrees(self) -> Self:
        if (self.latitude is None) != (self.longitude is None):
            missing = "latitude" if self.latitude is None else "longitude"
            raise KeyProblem(missing, "give both latitude and longitude, or neither.")
        if self.humidity is not None and self.vapour_density is not None:
            raise KeyProblem("humidity", "give either this or vapour_density, not both.")
        return self

    @property
    def air(self) -> Air:
        standard = standard_air(self.altitude)
        temperature = self.temperature or standard.temperature
        saturated = saturated_vapour_density(temperature)
        vapour = min(standard.vapour_density, saturated)
        if self.humidity is not None:
            vapour = self.humidity * saturated
        if self.vapour_density is not None:
            vapour = self.vapour_density
        return Air(self.altitude, temperature, self.pressure or standard.pressure, vapour)

    def loss_db(self, frequency: float, elevation: float) -> Uncertain:
        """Through clear air. The model is good to 5 %, and the vapour overhead to a quarter."""
        air = self.air
        loss = atmosphere(frequency, air).loss_db(elevation)
        wetter = atmosphere(frequency, _wetter(air)).loss_db(elevation)
        return Uncertain(loss, math.hypot(0.05 * loss, wetter - loss))

    def sky_temperature(self, frequency: float, elevation: float) -> Uncertain:
        """The brightness of clear sky away from the galactic plane."""
        air, galaxy = self.air, galaxy_temperature(frequency)
        kelvin = atmosphere(frequency, air).brightness(elevation, COSMIC + galaxy)
        wetter = atmosphere(frequency, _wetter(air)).brightness(elevation, COSMIC + galaxy)
        # Thick air is as bright as it is warm, however much it absorbs.
        glow = (kelvin - COSMIC - galaxy) * max(1 - kelvin / air.temperature, 0.1)
        return Uncertain(kelvin, math.hypot(0.05 * glow, wetter - kelvin, 0.3 * galaxy))


def _wetter(air: Air) -> Air:
    return Air(air.altitude, air.temperature, air.pressure, 1.25 * air.vapour_density)
