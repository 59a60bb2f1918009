"""The ground ray between two towers, and the fences that shade it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from boresight.core.numeric import SPEED_OF_LIGHT, FloatArray, field_db
from boresight.ranges.ground import grazing_angle, rough_factor, specular_distance
from boresight.ranges.kinds import Fence, Towers
from boresight.ranges.source import SourceBeam
from boresight.ranges.strays import Stray


def knife_edge(depth: ArrayLike, wavelength: float, near: ArrayLike, far: ArrayLike) -> FloatArray:
    """The field `depth` metres into the shadow of an edge that is `near` and `far` from the ends.

    It is ½ on the shadow's boundary and tends to 1 outside it. For a ray that clears the edge by
    some height, the same function of that height gives the ray that the edge diffracts.
    """
    from scipy.special import fresnel

    zone = np.sqrt(wavelength * np.multiply(near, far) / np.add(near, far) / 2)
    sine, cosine = fresnel(np.divide(depth, zone))
    return np.asarray(np.minimum(np.hypot(0.5 - cosine, 0.5 - sine) / math.sqrt(2), 1))


@dataclass(frozen=True)
class GroundRay:
    site: Towers
    beam: SourceBeam

    @property
    def _frequency(self) -> float:
        return SPEED_OF_LIGHT / self.beam.wavelength

    @property
    def _heights(self) -> tuple[float, float]:
        return self.site.heights(self._frequency)

    def bare(self) -> Stray:
        """Without fences, in the worse polarization."""
        site, (source, antenna) = self.site, self._heights
        grazing, aim = grazing_angle(site.length, source, antenna), site.aim(self._frequency)
        field = (
            max(
                abs(site.ground.reflection(self._frequency, grazing, p)) for p in site.polarizations
            )
            * rough_factor(self._frequency, grazing, site.roughness or 0.0)
            * self.beam.field(grazing + aim)
            * math.cos(grazing)
            / math.cos(aim)
        )
        return Stray("ground", float(field_db(field)), 0.0, aim - grazing)

    def strays(self, fences: tuple[Fence, ...]) -> list[Stray]:
        """What the best of the fences leaves of the ground ray, and each one's own edge ray."""
        bare = self.bare()
        shade = min((float(self._shade(f.distance, f.height)) for f in fences), default=1.0)
        strays = [Stray(bare.name, float(field_db(bare.field * shade)), 0.0, bare.elevation)]
        for fence in fences:
            rise = math.atan2(fence.height - self._heights[1], self.site.length - fence.distance)
            level = float(field_db(self._edge(fence.distance, fence.height)))
            name = f"fence at {fence.distance:.4g} m"
            strays.append(Stray(name, level, 0.0, rise + self.site.aim(self._frequency)))
        return strays

    def best_fence(self) -> Fence:
        """On the bounce point, at the height where its shade and its own edge ray leave least."""
        distance = specular_distance(self.site.length, *self._heights)
        height = self.direct_height(distance) * np.linspace(0.02, 0.6, 30)
        left = np.hypot(
            self.bare().field * self._shade(distance, height), self._edge(distance, height)
        )
        return Fence(distance=distance, height=float(height[np.argmin(left)]))

    def direct_height(self, distance: float) -> float:
        source, antenna = self._heights
        return source + (antenna - source) * distance / self.site.length

    def _shade(self, distance: float, height: ArrayLike) -> FloatArray:
        """A fence and its image make a strip, round both edges of which the image ray bends."""
        source, antenna = self._heights
        ray = (source + antenna) * distance / self.site.length - source
        ends = self.beam.wavelength, distance, self.site.length - distance
        both = knife_edge(np.subtract(height, ray), *ends) + knife_edge(np.add(height, ray), *ends)
        return np.minimum(both, 1)

    def _edge(self, distance: float, height: ArrayLike) -> FloatArray:
        clearance = np.subtract(self.direct_height(distance), height)
        rise = np.arctan2(np.subtract(height, self._heights[0]), distance)
        lit = self.beam.field(self.site.aim(self._frequency) - rise)
        ends = self.beam.wavelength, distance, self.site.length - distance
        return lit * knife_edge(clearance, *ends)
