"""`[site]`: the land that a range stands on, and what else stands there."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, Literal, Self, TypeAlias

import numpy as np
from pydantic import AfterValidator, Field, ValidationError, model_validator

from boresight.core import fields
from boresight.core.document import KeyProblem, Section, explain
from boresight.core.errors import InputError, located
from boresight.core.files import DataFile
from boresight.core.numeric import FloatArray
from boresight.ranges.geojson import Map, read_geojson

Place: TypeAlias = tuple[fields.Offset, fields.Offset]


def _simple(corners: tuple[Place, ...]) -> tuple[Place, ...]:
    import shapely

    if len(set(corners)) < 3:
        raise InputError('give three corners or more, each like ["20 m", "-5 m"].')
    if not shapely.Polygon(corners).is_valid:
        raise InputError("this outline crosses itself or has no area. List its corners in turn.")
    return corners


Corners = Annotated[tuple[Place, ...], AfterValidator(_simple)]


class Obstacle(Section):
    """A building, a mast or a keep-out area: an `outline`, or a `diameter` `at` a place."""

    kind: Literal["building", "mast", "keep-out"] = "building"
    name: str = ""
    outline: Corners | None = None
    at: Place | None = None
    diameter: fields.Length | None = None
    height: fields.Length | None = None
    reflectivity: fields.LevelBelow = 0.0
    """Of its surface. Metal's is 0 dB, and so is any wall's near grazing."""

    @model_validator(mode="after")
    def _has_a_shape(self) -> Self:
        if (self.outline is None) == (self.at is None):
            raise KeyProblem("outline", "give either its corners as outline, or at and diameter.")
        if (self.at is None) != (self.diameter is None):
            raise KeyProblem("diameter", 'this goes with at, like "0.3 m". Give both or neither.')
        if self.height is None and self.kind != "keep-out":
            raise KeyProblem("height", f'a {self.kind} needs it, like "6 m".')
        return self

    @property
    def corners(self) -> FloatArray:
        if self.outline:
            return np.array(self.outline)
        turn = np.linspace(0, math.tau, 24, endpoint=False)
        rim = np.column_stack([np.cos(turn), np.sin(turn)]) * (self.diameter or 0) / 2
        return np.asarray(self.at + rim)


@dataclass(frozen=True, eq=False)
class Placed:
    """An obstacle with its corners in metres along the range from the source, and to its left."""

    name: str
    obstacle: Obstacle
    corners: FloatArray


@dataclass(frozen=True, eq=False)
class Survey:
    """A site in the frame of `Placed`."""

    boundary: FloatArray | None
    obstacles: tuple[Placed, ...]
    bearing: float


class Site(Section):
    """Places are [east, north]. The limits are on the whole range, with its towers or walls."""

    max_length: fields.Length | None = None
    max_width: fields.Length | None = None
    max_height: fields.Length | None = None
    max_room: fields.Length = 40.0
    """The longest building that a search may propose."""
    source: Place | None = None
    """Where the source stands. Defaults to the origin."""
    bearing: fields.Angle | None = None
    """From the source to the test antenna, clockwise from north. Defaults to east."""
    boundary: Corners | None = None
    obstacles: Annotated[tuple[Obstacle, ...], fields.ONE_OR_MORE] = ()
    geojson: Annotated[DataFile, fields.from_file(DataFile, lambda file: file)] | None = None
    """More of the same from a file, in which each feature has a `kind`."""
    geojson_units: Literal["degrees", "metres"] = "degrees"
    clear_zones: Annotated[int, Field(ge=1)] = 6
    """How many Fresnel zones about the direct ray must be empty."""

    @model_validator(mode="after")
    def _can_be_read(self) -> Self:
        try:
            self.survey  # noqa: B018
        except InputError as error:
            raise KeyProblem("geojson", str(error)) from None
        return self

    @cached_property
    def survey(self) -> Survey:
        mapped = Map()
        if self.geojson:
            mapped = read_geojson(self.geojson, self.geojson_units == "degrees")
        origin = np.array(self.source or mapped.source or (0.0, 0.0))
        east, north = np.array(mapped.antenna) - origin if mapped.antenna else (1.0, 0.0)
        bearing = math.atan2(east, north) if self.bearing is None else self.bearing
        sine, cosine = math.sin(bearing), math.cos(bearing)

        def aligned(corners: Any) -> FloatArray:
            return np.asarray((np.array(corners) - origin) @ [[sine, -cosine], [cosine, sine]])

        obstacles = (*self.obstacles, *self._checked(mapped))
        boundary = self.boundary or mapped.boundary
        names = Counter(one.name for one in obstacles)
        placed = []
        for number, one in enumerate(obstacles, 1):
            unique = one.name and names[one.name] == 1
            name = one.name if unique else f"{one.name or one.kind} {number}"
            placed.append(Placed(name, one, aligned(one.corners)))
        return Survey(aligned(boundary) if boundary else None, tuple(placed), bearing)

    def _checked(self, mapped: Map) -> list[Obstacle]:
        obstacles = []
        for place, keys in mapped.obstacles:
            with located(*place):
                try:
                    obstacles.append(Obstacle.model_validate(keys))
                except ValidationError as error:
                    key, problem = explain(error)
                    raise InputError(problem, key) from None
        if mapped.boundary and self.geojson:
            with located(self.geojson.name, "boundary"):
                _simple(mapped.boundary)
        return obstacles
