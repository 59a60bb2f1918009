"""Absorption and emission by clear air, line by line after ITU-R P.676-12, Annex 1."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from boresight.core.display import show
from boresight.core.errors import InputError
from boresight.core.numeric import DB_PER_NEPER, FloatArray, Real
from boresight.measurements.radiometry.tipping import COSMIC
from boresight.ranges.sky.lines import OXYGEN, WATER_VAPOUR

EARTH_RADIUS = 6371e3
_HIGHEST_FREQUENCY = 1e12
_VAPOUR_HEIGHT = 2000.0
_HYDROSTATIC = 0.034163  # gM/R, in kelvin for each metre
# The standard atmosphere's temperatures, at the heights where their slope changes.
_HEIGHTS = np.array([0, 11, 20, 32, 47, 51, 71, 85]) * 1e3
_KELVINS = np.array([288.15, 216.65, 216.65, 228.65, 270.65, 270.65, 214.65, 186.65])


@dataclass(frozen=True)
class Air:
    """The weather at the antenna: metres above the sea, kelvin, pascals and g/m³ of vapour."""

    altitude: float = 0.0
    temperature: float = 288.15
    pressure: float = 101325.0
    vapour_density: float = 7.5

    @property
    def refractivity(self) -> float:
        """n − 1 at radio frequencies."""
        return float(_refractivity(self.temperature, self.pressure, self.vapour_density))


def standard_air(altitude: float) -> Air:
    """The mean atmosphere of ITU-R P.835 at a height below 11 km."""
    temperature = 288.15 - 0.0065 * altitude
    pressure = 101325 * (temperature / 288.15) ** (_HYDROSTATIC / 0.0065)
    return Air(altitude, temperature, pressure, 7.5 * math.exp(-altitude / _VAPOUR_HEIGHT))


def saturated_vapour_density(temperature: float) -> float:
    """Grams in each cubic metre over water, by Buck's formula."""
    celsius = temperature - 273.15
    hectopascals = 6.1121 * math.exp((18.678 - celsius / 234.5) * celsius / (celsius + 257.14))
    return 216.7 * hectopascals / temperature


def _refractivity(temperature: Real, pressure: Real, vapour_density: Real) -> Real:
    vapour = vapour_density * temperature / 216.7
    return 77.6e-6 / temperature * (pressure / 100 + 4810 * vapour / temperature)


def specific_attenuation(
    frequency: float, temperature: FloatArray, dry_pressure: FloatArray, vapour_density: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """dB/km by dry air and by water vapour, for each set of kelvin, pascals and g/m³."""
    f, theta, p = frequency / 1e9, 300 / temperature[:, None], dry_pressure[:, None] / 100
    e = (vapour_density * temperature)[:, None] / 216.7

    def shape(centre: FloatArray, width: FloatArray, mixing: Real) -> FloatArray:
        wings = ((width - mixing * gap) / (gap**2 + width**2) for gap in (centre - f, centre + f))
        return np.asarray(f / centre * sum(wings))

    centre, a1, a2, a3, a4, a5, a6 = np.array(OXYGEN).T
    strength = a1 * 1e-7 * p * theta**3 * np.exp(a2 * (1 - theta))
    width = np.hypot(a3 * 1e-4 * (p * theta ** (0.8 - a4) + 1.1 * e * theta), 1.5e-3)  # Zeeman
    mixing = (a5 + a6 * theta) * 1e-4 * (p + e) * theta**0.8
    debye = 5.6e-4 * (p + e) * theta**0.8
    nitrogen = 1.4e-12 * p * theta**1.5 / (1 + 1.9e-5 * f**1.5)
    continuum = f * p * theta**2 * (6.14e-5 * debye / (debye**2 + f**2) + nitrogen)
    dry = (strength * shape(centre, width, mixing)).sum(axis=1) + continuum[:, 0]

    centre, b1, b2, b3, b4, b5, b6 = np.array(WATER_VAPOUR).T
    strength = b1 * 0.1 * e * theta**3.5 * np.exp(b2 * (1 - theta))
    width = b3 * 1e-4 * (p * theta**b4 + b5 * e * theta**b6)
    width = 0.535 * width + np.sqrt(0.217 * width**2 + 2.1316e-12 * centre**2 / theta)  # Doppler
    wet = (strength * shape(centre, width, 0.0)).sum(axis=1)
    return 0.182 * f * dry, 0.182 * f * wet


@dataclass(frozen=True, eq=False)
class Atmosphere:
    """Spherical shells of air at one frequency. Make one with `atmosphere`."""

    radii: FloatArray
    temperature: FloatArray
    index: FloatArray
    nepers_per_metre: FloatArray

    def _opacities(self, elevation: float) -> FloatArray:
        """Of each shell along a ray, which keeps n·r·cos(elevation) as it bends."""
        nearest = self.index[0] * self.radii[0] * math.cos(elevation) / self.index
        low, high = (
            np.sqrt(np.maximum(r**2 - nearest**2, 0)) for r in (self.radii[:-1], self.radii[1:])
        )
        return np.asarray((high - low) * self.nepers_per_metre)

    def loss_db(self, elevation: float) -> float:
        """From space to the antenna."""
        return float(self._opacities(elevation).sum() * DB_PER_NEPER / 2)

    def brightness(self, elevation: float, beyond: float = COSMIC) -> float:
        """Kelvin seen from the antenna, with `beyond` kelvin behind the air."""
        through = np.exp(-np.concatenate([[0.0], np.cumsum(self._opacities(elevation))]))
        return float(-np.diff(through) @ self.temperature + through[-1] * beyond)


@lru_cache(maxsize=32)
def atmosphere(frequency: float, air: Air) -> Atmosphere:
    """The standard atmosphere's profiles, fitted to the weather at the ground."""
    if frequency > _HIGHEST_FREQUENCY:
        raise InputError(f"the gas model ends at 1 THz, below {show(frequency, 'Hz')}.")
    edges = np.concatenate([[0.0], np.geomspace(2.0, _HEIGHTS[-1] - air.altitude, 240)])
    above = (edges[1:] + edges[:-1]) / 2
    # The ground's departure from the standard dies out by the top of the troposphere.
    warmer = air.temperature - np.interp(air.altitude, _HEIGHTS, _KELVINS)
    temperature = np.interp(air.altitude + above, _HEIGHTS, _KELVINS)
    temperature += warmer * np.clip(1 - above / (_HEIGHTS[1] - air.altitude), 0, 1)
    weight = _HYDROSTATIC * np.diff(edges) / temperature
    pressure = air.pressure * np.exp(weight / 2 - np.cumsum(weight))
    # The upper air keeps two parts of vapour in a million.
    least = 2e-6 * 2.167 * pressure / temperature
    vapour = np.maximum(air.vapour_density * np.exp(-above / _VAPOUR_HEIGHT), least)
    dry_pressure = pressure - vapour * temperature / 2.167
    db_per_km = np.add(*specific_attenuation(frequency, temperature, dry_pressure, vapour))
    return Atmosphere(
        EARTH_RADIUS + air.altitude + edges,
        temperature,
        np.asarray(1 + _refractivity(temperature, pressure, vapour)),
        db_per_km * 2e-3 / DB_PER_NEPER,
    )
