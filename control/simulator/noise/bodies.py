"""The virtual sky's sources. Places, sizes and spectra are its own, and not the catalogue's.

Directions are unit vectors of east, north and up.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from boresight.core.numeric import BOLTZMANN, SPEED_OF_LIGHT, FloatArray

_DEGREE = math.pi / 180
_YEAR = 365.25 * 86400
_2025 = 55 * _YEAR
# Place and width in degrees; janskys at 1.42 GHz in 2025; the index and the curvature of the
# spectrum; and the share that fades each year.
_STARS = {
    "Cas A": (350.85, 58.815, 0.067, 1600, -0.706, -0.008, 0.008),
    "Cyg A": (299.868, 40.734, 0.045, 1540, -1.045, -0.14, 0.0),
    "Tau A": (83.633, 22.0145, 0.066, 820, -0.22, -0.04, 0.001),
    "Vir A": (187.706, 12.391, 0.02, 210, -0.85, -0.12, 0.0),
}


@dataclass(frozen=True)
class Body:
    """An even disc of `width` radians and `flux` W/m²/Hz."""

    direction: Callable[[float], FloatArray]
    width: float
    flux: float


def unit_vector(azimuth: float, elevation: float) -> FloatArray:
    level = math.cos(elevation)
    return np.array([level * math.sin(azimuth), level * math.cos(azimuth), math.sin(elevation)])


def _refracted(azimuth: float, elevation: float) -> FloatArray:
    return unit_vector(azimuth, elevation + 3.1e-4 / math.tan(max(elevation, 2 * _DEGREE)))


class Site:
    """A place on the turning Earth."""

    def __init__(self, latitude: float, longitude: float, altitude: float) -> None:
        import ephem

        self._ephem, self._observer = ephem, ephem.Observer()
        self._observer.lat, self._observer.lon = latitude, longitude
        self._observer.elevation, self._observer.pressure = altitude, 0

    def _computed(self, target: Any, time: float) -> Any:
        self._observer.date = self._ephem.Date("1970/1/1") + time / 86400
        target.compute(self._observer)
        return target

    def _follower(self, target: Any) -> Callable[[float], FloatArray]:
        return lambda time: _refracted(self._computed(target, time).az, target.alt)

    def fixed(self, right_ascension: float, declination: float) -> Callable[[float], FloatArray]:
        star = self._ephem.FixedBody()
        star._ra, star._dec = right_ascension, declination
        return self._follower(star)

    def bodies(self, frequency: float, time: float) -> dict[str, Body]:
        """The four stars, the Moon and a quiet Sun, as they are on this day."""
        x, found = math.log10(frequency / 1.42e9), {}
        for name, (ra, dec, width, janskys, index, curvature, fade) in _STARS.items():
            flux = janskys * 1e-26 * 10 ** (index * x + curvature * x * x)
            flux *= (1 - fade * (1 - 0.36 * x)) ** ((time - _2025) / _YEAR)
            found[name] = Body(self.fixed(ra * _DEGREE, dec * _DEGREE), width * _DEGREE, flux)
        sun, moon = (self._computed(kind(), time) for kind in (self._ephem.Sun, self._ephem.Moon))
        # The shorter the wave, the nearer the Moon's surface it comes from, and the more it
        # follows the day there. The longer the wave, the higher and hotter the Sun's corona.
        gigahertz = frequency / 1e9
        swing = min(0.0065 * gigahertz, 0.25) * math.cos(moon.elong - 0.7)
        for name, target, kelvin, swollen in (
            ("Moon", moon, (208 + 24 / gigahertz) * (1 - swing), 1.0),
            ("Sun", sun, 8000 + 1.1e5 / max(gigahertz, 0.15) ** 1.2, max(1.195 - 0.16 * x, 1.0)),
        ):
            width = 2 * float(target.radius) * swollen
            flux = 2 * BOLTZMANN * kelvin * math.pi * (width / 2 * frequency / SPEED_OF_LIGHT) ** 2
            found[name] = Body(self._follower(target), width, flux)
        return found

    def galactic_pole(self, time: float) -> FloatArray:
        pole = self._ephem.Equatorial(self._ephem.Galactic(0, math.pi / 2))
        return self.fixed(pole.ra, pole.dec)(time)

    def geostationary(self, longitude: float) -> tuple[FloatArray, float]:
        """A satellite's direction and distance."""
        latitude, apart = float(self._observer.lat), longitude - float(self._observer.lon)
        up = np.array([math.cos(latitude), 0, math.sin(latitude)])
        stretched = up * [6378137.0**2, 0, 6356752.3**2]
        here = stretched / math.sqrt(stretched @ up) + self._observer.elevation * up
        way = 42164170 * np.array([math.cos(apart), math.sin(apart), 0]) - here
        east, north, rise = way[1], way @ np.cross(up, [0, 1, 0]), way @ up
        distance = float(np.linalg.norm(way))
        return _refracted(math.atan2(east, north), math.asin(rise / distance)), distance
