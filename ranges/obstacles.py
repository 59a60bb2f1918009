"""How far a building or a mast intrudes on a range, and an estimate of its echo.

Walls are taken as smooth and upright. The estimate is of the strongest single ray, and is good to
about 6 dB where that holds; a real facade may do anything.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from boresight.core.numeric import FloatArray, field_db
from boresight.ranges.diffraction import knife_edge
from boresight.ranges.room import angle_between
from boresight.ranges.site import Placed
from boresight.ranges.source import SourceBeam
from boresight.ranges.strays import Stray


@dataclass(frozen=True)
class Intrusion:
    """Zones count half wavelengths of detour, from 0 on the direct ray or at the bounce point."""

    direct_zone: float
    ground_zone: float
    echo: Stray
    origin: tuple[float, float]


@dataclass(frozen=True)
class Path:
    """The direct ray, from above the origin along the x axis."""

    length: float
    source_height: float
    antenna_height: float
    beam: SourceBeam

    def intrusion(self, placed: Placed) -> Intrusion:
        import shapely
        from shapely.geometry.polygon import orient

        top = placed.obstacle.height or 0.0
        polygon = orient(shapely.Polygon(placed.corners))
        beneath = polygon.intersection(shapely.LineString([(0, 0), (self.length, 0)]))
        rim, under = (
            shapely.get_coordinates(shapely.segmentize(line, max(line.length / 400, 1e-6)))
            for line in (polygon.exterior, beneath)
        )
        near = np.concatenate([rim, under])
        rays = list(self._rays(placed, shapely.get_coordinates(polygon.exterior), under))
        field, place, height = max((self._ray(*ray) for ray in rays), key=lambda ray: ray[0])
        rise = math.atan2(
            height - self.antenna_height, math.hypot(self.length - place[0], place[1])
        )
        echo = Stray(
            placed.name,
            float(field_db(field)),
            math.atan2(place[1], self.length - place[0]),
            rise + math.atan2(self.antenna_height - self.source_height, self.length),
        )
        direct = self._zones(near, np.minimum(self._ray_height(near), top), -1)
        return Intrusion(direct, self._zones(near, 0, 1), echo, (float(place[0]), float(place[1])))

    def _legs(self, place: FloatArray) -> tuple[FloatArray, FloatArray]:
        x, y = place.T
        return np.maximum(np.hypot(x, y), 1e-6), np.maximum(np.hypot(self.length - x, y), 1e-6)

    def _ray_height(self, place: FloatArray) -> FloatArray:
        """Of the shortest path that passes over `place`."""
        out, back = self._legs(place)
        return self.source_height + (self.antenna_height - self.source_height) * out / (out + back)

    def _zones(self, place: FloatArray, height: FloatArray | float, image: int) -> float:
        out, back = self._legs(place)
        path = np.hypot(out, height - self.source_height) + np.hypot(
            back, height - self.antenna_height
        )
        shortest = math.hypot(self.length, self.antenna_height + image * self.source_height)
        return max(2 * float(path.min() - shortest) / self.beam.wavelength, 0.0)

    def _zone_radius(self, place: FloatArray) -> float:
        out, back = self._legs(place)
        return math.sqrt(self.beam.wavelength * out * back / (out + back))

    def _rays(
        self, placed: Placed, ring: FloatArray, under: FloatArray
    ) -> Iterator[tuple[FloatArray, float, float]]:
        """Places that scatter, the share of an endless mirror's field from each, and their top."""
        obstacle, top = placed.obstacle, placed.obstacle.height or 0.0
        surface = 10 ** (obstacle.reflectivity / 20)
        width = float(np.ptp(ring, axis=0).max())
        for place in under[[0, -1]] if len(under) else ():
            yield place, min(np.ptp(ring[:, 1]) / self._zone_radius(place), 1), top
        if obstacle.diameter:
            centre = placed.corners.mean(axis=0)
            yield centre, max(surface * self._curved(centre, width), self._edge(centre, width)), top
            return
        for start, end in pairwise(ring):
            yield start, self._edge(start, width), top
            if glint := self._glint(start, end):
                yield glint[0], surface * glint[1], top

    def _deflection(self, place: FloatArray) -> float:
        """The sine of half the angle through which a ray turns there: the cosine of incidence."""
        x, y = place[0], abs(place[1])
        return math.sin((math.atan2(y, x) + math.atan2(y, self.length - x)) / 2)

    def _edge(self, place: FloatArray, width: float) -> float:
        """An upright edge, by Keller's coefficient; a thin body casts no more than its shadow."""
        zone = self._zone_radius(place)
        keller = self.beam.wavelength / (4 * math.pi * zone * max(self._deflection(place), 1e-9))
        return min(keller, 0.5, width / zone)

    def _curved(self, place: FloatArray, diameter: float) -> float:
        """A round mast's reflection, which spreads."""
        bulge = diameter / 4 * self._deflection(place)
        return math.sqrt(bulge / (bulge + self._zone_radius(place) ** 2 / self.beam.wavelength))

    def _glint(self, start: FloatArray, end: FloatArray) -> tuple[FloatArray, float] | None:
        """The reflection from the wall between two corners, which run anticlockwise."""
        size = float(np.hypot(*(end - start)))
        along = (end - start) / max(size, 1e-9)
        ends = np.array([[0, 0], [self.length, 0]]) - start
        before, beside = ends @ [along[1], -along[0]], ends @ along
        if before.min() <= 0:
            return None
        specular = float(beside @ before[::-1] / before.sum())
        place = start + along * np.clip(specular, 0, size)
        slant, legs = self._deflection(place), self._legs(place)
        outside = max(-specular, specular - size) * slant
        share = float(knife_edge(outside, self.beam.wavelength, *legs))
        return place, min(share, size * slant / self._zone_radius(place))

    def _ray(self, place: FloatArray, share: float, top: float) -> tuple[float, FloatArray, float]:
        out, back = self._legs(place)
        wanted = float(self._ray_height(place))
        height = min(wanted, top)
        axis = np.array([self.length, 0, self.antenna_height - self.source_height])
        way = np.array([*place, height - self.source_height])
        off = angle_between(axis, way + 1e-9 * axis)
        tall = knife_edge(wanted - top, self.beam.wavelength, out, back)
        return (
            float(share * tall * self.beam.field(off) * self.length / (out + back)),
            place,
            height,
        )
