"""Where things are in an observatory's sky. Times are seconds since 1970, UTC."""

import math
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from boresight.core.document import KeyProblem
from boresight.core.numeric import FloatArray, Real
from boresight.ranges.sky.atmosphere import EARTH_RADIUS
from boresight.ranges.sky.observatory import Observatory

_EPHEM_1970 = 25567.5  # days from ephem's own epoch
_EQUATORIAL_RADIUS, _FLATTENING = 6378137.0, 1 / 298.257
_GEOSTATIONARY_RADIUS = 42164.17e3
_GALACTIC_POLE = (math.radians(192.8595), math.radians(27.1283))


@dataclass(frozen=True)
class Star:
    """A fixed place, in J2000 coordinates."""

    right_ascension: float
    declination: float


@dataclass(frozen=True)
class Fixed:
    """Something that keeps its azimuth and elevation, such as a geostationary satellite."""

    azimuth: float
    elevation: float


Body: TypeAlias = Star | Fixed | Literal["Sun", "Moon"]


def _date(time: float) -> float:
    return _EPHEM_1970 + time / 86400


def _ephem_body(body: Star | str) -> Any:
    import ephem

    if isinstance(body, str):
        return getattr(ephem, body)()
    star = ephem.FixedBody()
    star._ra, star._dec = body.right_ascension, body.declination
    return star


def _place(site: Observatory) -> tuple[float, float]:
    if site.latitude is None or site.longitude is None:
        raise KeyProblem(
            "observatory.latitude",
            'this is needed to find things in the sky. Add [observatory] with latitude = "40 deg" '
            'and longitude = "-105 deg", east being positive.',
        )
    return site.latitude, site.longitude


def _observer(site: Observatory, time: float) -> Any:
    import ephem

    observer = ephem.Observer()
    observer.lat, observer.lon = _place(site)
    observer.elevation, observer.pressure, observer.date = site.altitude, 0, _date(time)
    return observer


def geometric(body: Body, site: Observatory, times: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """Azimuth, east of north, and elevation at each time, without refraction."""
    moments = np.atleast_1d(np.asarray(times, dtype=np.float64))
    if isinstance(body, Fixed):
        return np.full(moments.size, body.azimuth), np.full(moments.size, body.elevation)
    observer, target, found = _observer(site, 0.0), _ephem_body(body), []
    for time in moments:
        observer.date = _date(time)
        target.compute(observer)
        found.append((float(target.az), float(target.alt)))
    azimuth, elevation = np.array(found).T
    return azimuth, elevation


def apparent(body: Body, site: Observatory, times: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """Where to point: lifted by radio refraction, which is about 0.02° at 45° and 0.1° at 10°."""
    azimuth, elevation = geometric(body, site, times)
    # Saemundsson's form, which stays finite at the horizon, scaled to the air's refractivity.
    degrees = np.degrees(np.maximum(elevation, 0))
    lift = site.air.refractivity / np.tan(np.radians(degrees + 10.3 / (degrees + 5.11)))
    return azimuth, elevation + np.maximum(lift, 0)


def separation(first: tuple[Real, Real], second: tuple[Real, Real]) -> FloatArray:
    """The angle between two directions, each an azimuth and an elevation."""
    across = np.sin((first[0] - second[0]) / 2) ** 2 * np.cos(first[1]) * np.cos(second[1])
    return np.asarray(2 * np.arcsin(np.sqrt(np.sin((first[1] - second[1]) / 2) ** 2 + across)))


def galactic_latitude(direction: tuple[Real, Real], site: Observatory, time: float) -> FloatArray:
    pole = geometric(Star(*_GALACTIC_POLE), site, time)
    return math.pi / 2 - separation(direction, (pole[0][0], pole[1][0]))


def in_milky_way(body: Body) -> bool:
    """Whether it is a star within 10° of the galactic plane."""
    if not isinstance(body, Star):
        return False
    from_pole = separation((body.right_ascension, body.declination), _GALACTIC_POLE)
    return bool(abs(from_pole - math.pi / 2) < math.radians(10))


def declination(body: Star | str, time: float | None) -> float:
    if isinstance(body, Star):
        return body.declination
    if time is None:
        raise KeyProblem("time", f"this is needed to know the {body}'s declination. Add it.")
    target = _ephem_body(body)
    target.compute(_date(time))
    return float(target.g_dec)


def angular_diameter(body: str, time: float, elevation: float | None = None) -> float:
    """Of the Sun's or Moon's visible disc. The Moon is nearer by an Earth radius when overhead."""
    target = _ephem_body(body)
    target.compute(_date(time))
    nearer = EARTH_RADIUS * math.sin(elevation or 0.0) / (target.earth_distance * 1.495978707e11)
    return float(math.radians(target.size / 3600) / (1 - nearer))


def lunar_phase(time: float) -> float:
    """From 0 at new Moon through π at full."""
    import ephem

    moon, sun = (ephem.Ecliptic(kind(_date(time))).lon for kind in (ephem.Moon, ephem.Sun))
    return float((moon - sun) % (2 * math.pi))


def geostationary(longitude: float, site: Observatory) -> tuple[Fixed, float]:
    """The direction and the distance of a satellite over the equator."""
    latitude, own_longitude = _place(site)
    squared = _FLATTENING * (2 - _FLATTENING)
    sine, cosine = math.sin(latitude), math.cos(latitude)
    normal = _EQUATORIAL_RADIUS / math.sqrt(1 - squared * sine**2)
    apart = longitude - own_longitude
    outward = _GEOSTATIONARY_RADIUS * math.cos(apart) - (normal + site.altitude) * cosine
    polar = -(normal * (1 - squared) + site.altitude) * sine
    east = _GEOSTATIONARY_RADIUS * math.sin(apart)
    north, up = polar * cosine - outward * sine, outward * cosine + polar * sine
    direction = Fixed(
        math.atan2(east, north) % (2 * math.pi), math.atan2(up, math.hypot(east, north))
    )
    return direction, math.hypot(east, north, up)
