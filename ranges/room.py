"""A rectangular chamber's walls, and the single bounce from each.

The origin is the quiet zone's centre, with z toward the source and y up. Seen from the source, +x
is to the right.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from boresight.core.numeric import SPEED_OF_LIGHT, FloatArray, field_db
from boresight.ranges.absorber import Absorber
from boresight.ranges.ground import FresnelZone, fresnel_zone
from boresight.ranges.kinds import Chamber
from boresight.ranges.source import SourceBeam

# For each wall, the axis that it faces along, and the way that it faces.
_FACING = {
    "left": (0, 1), "right": (0, -1), "floor": (1, 1), "ceiling": (1, -1),
    "back": (2, 1), "front": (2, -1),
}  # fmt: skip
PATCH_ZONES = 3  # Fresnel zones in the patch that makes most of a wall's echo
_BEHIND_ZONE = 0.6  # of the length that the range leaves over


@dataclass(frozen=True, eq=False)
class Wall:
    """`point` lies in the plane of the absorber's tips, and the unit `normal` faces the room."""

    name: str
    point: FloatArray
    normal: FloatArray
    absorber: Absorber
    area: float

    @property
    def title(self) -> str:
        return self.name if self.name in ("floor", "ceiling") else f"{self.name} wall"

    def clearance(self, place: FloatArray) -> float:
        """From the tips to `place`. Negative inside the absorber or beyond the wall."""
        return float((place - self.point) @ self.normal)


@dataclass(frozen=True, eq=False)
class Bounce:
    """The ray from `source` to the origin by way of a wall. Both must be clear of its tips."""

    wall: Wall
    source: FloatArray

    @cached_property
    def image(self) -> FloatArray:
        return self.source - 2 * self.wall.clearance(self.source) * self.wall.normal

    @cached_property
    def path(self) -> float:
        return float(np.linalg.norm(self.image))

    @cached_property
    def point(self) -> FloatArray:
        """Where it meets the tips."""
        return self.image * (self.wall.point @ self.wall.normal) / (self.image @ self.wall.normal)

    @cached_property
    def incidence(self) -> float:
        return angle_between(-self.image, self.wall.normal)

    @property
    def arrival(self) -> tuple[float, float]:
        """Where it comes from, in azimuth and in elevation from the direct ray."""
        x, y, z = self.image.tolist()
        return math.atan2(x, z), math.atan2(y, math.hypot(x, z)) - math.atan2(*self.source[1:])

    def geometry_db(self, beam: SourceBeam) -> float:
        """Its level if the wall were metal: the source's pattern, and the longer path."""
        departure = angle_between(self.point - self.source, -self.source)
        return float(field_db(beam.field(departure) * np.linalg.norm(self.source) / self.path))

    def level_db(self, beam: SourceBeam) -> float:
        """Relative to the direct ray."""
        lining = self.wall.absorber.reflectivity_db(
            SPEED_OF_LIGHT / beam.wavelength, self.incidence
        )
        return float(lining) + self.geometry_db(beam)

    def patch(self, wavelength: float, order: int) -> FresnelZone:
        """The Fresnel zone about `point`, measured along the wall from the source."""
        near, far = self.wall.clearance(self.source), self.wall.clearance(np.zeros(3))
        along = math.sqrt(max(self.path**2 - (near + far) ** 2, 0))
        return fresnel_zone(wavelength, max(along, 1e-6 * self.path), near, far, order)


@dataclass(frozen=True, eq=False)
class Room:
    """`low` and `high` are opposite corners of the metal shell."""

    low: FloatArray
    high: FloatArray
    source: FloatArray
    walls: tuple[Wall, ...]

    @classmethod
    def of(cls, chamber: Chamber) -> "Room | None":
        """None for a chamber that does not state its `room`."""
        if chamber.room is None or chamber.absorber is None:
            return None
        length, width, height = chamber.room
        up = chamber.antenna_height or height / 2
        behind = chamber.back_distance or _BEHIND_ZONE * max(length - chamber.length, 0)
        size = np.array([width, height, length])
        low = -np.array([width / 2 - chamber.offset, up, behind])
        walls = []
        for name, (axis, way) in _FACING.items():
            normal, absorber = way * np.eye(3)[axis], chamber.absorber.on(name)
            metal = (low if way > 0 else low + size) * np.abs(normal)
            tips = metal + absorber.thickness * normal
            walls.append(Wall(name, tips, normal, absorber, float(size.prod() / size[axis])))
        source = np.array([0, (chamber.source_height or up) - up, chamber.length])
        return cls(low, low + size, source, tuple(walls))

    @cached_property
    def holds_the_range(self) -> bool:
        """Whether the source and the quiet zone's centre are both clear of all absorber."""
        return all(w.clearance(end) > 0 for w in self.walls for end in (self.source, np.zeros(3)))

    @cached_property
    def bounces(self) -> tuple[Bounce, ...]:
        """One for each wall; none unless the room holds the range."""
        return tuple(Bounce(wall, self.source) for wall in self.walls if self.holds_the_range)

    def in_plan(self, place: FloatArray) -> tuple[float, float]:
        """Metres from the source along the range, and to the left of its axis."""
        return float(self.source[2] - place[2]), float(-place[0])

    def in_elevation(self, place: FloatArray) -> tuple[float, float]:
        """Metres from the source along the range, and above the floor."""
        return float(self.source[2] - place[2]), float(place[1] - self.low[1])


def angle_between(a: FloatArray, b: FloatArray) -> float:
    a, b = a / math.hypot(*a), b / math.hypot(*b)
    return 2 * math.atan2(math.hypot(*(a - b)), math.hypot(*(a + b)))
