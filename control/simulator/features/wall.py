"""The walls of an indoor range, any bare patches in them, and the ground plane."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from boresight.control.simulator.echoes import Corner, Echo, Mirror, Plate, absorber, lining
from boresight.control.simulator.world import Feature, World
from boresight.core import fields
from boresight.core.document import KeyProblem, Section
from boresight.ranges.kinds import Chamber
from boresight.ranges.room import Room

_METAL = absorber(0.0)


class Patch(Section):
    """A rectangle of one wall. A coordinate that is left out is that of the specular point."""

    wall: Literal["left", "right", "floor", "ceiling", "back", "front"]
    size: Annotated[
        tuple[fields.Length, ...], fields.ONE_OR_MORE, Field(min_length=1, max_length=2)
    ] = (0.6,)
    """A square's side, or two sides in the order across, up, along."""
    along: fields.Offset | None = None
    """From the source, toward the quiet zone."""
    across: fields.Offset | None = None
    """From the range's axis, to the right as seen from the source."""
    height: fields.Length | None = None
    reflectivity: fields.LevelBelow = 0.0

    def plate(self, room: Room, wall: Mirror) -> Plate:
        image = room.source - 2 * ((room.source - wall.point) @ wall.normal) * wall.normal
        centre = image * (wall.point @ wall.normal) / (image @ wall.normal)
        typed = (
            self.across,
            self.height and self.height + room.low[1],
            None if self.along is None else room.source[2] - self.along,
        )
        within = np.flatnonzero(wall.normal == 0)
        for axis in within:
            centre[axis] = centre[axis] if typed[axis] is None else typed[axis]
        if (centre < room.low - 1e-9).any() or (centre > room.high + 1e-9).any():
            raise KeyProblem("patches", "one lies outside the room. Correct its coordinates.")
        sides = np.eye(3)[within] * np.array([[self.size[0]], [self.size[-1]]])
        return Plate(wall, centre, sides, absorber(self.reflectivity))


class Settings(Feature):
    """A chamber with a `room` has its six walls. Any other has one side wall."""

    order: ClassVar[int] = 1

    distance: fields.Length | None = None
    """Of the one side wall from the range's axis. Defaults to 0.4 of its length."""
    reflectivity: fields.LevelBelow | None = None
    """Of that wall, by default −30 dB. In a room, it replaces that of all the absorber."""
    patches: Annotated[tuple[Patch, ...], fields.ONE_OR_MORE] = ()

    def install(self, world: World) -> None:
        site = world.layout.site
        room = Room.of(site) if isinstance(site, Chamber) else None
        if room and room.holds_the_range:
            walls = dict(self._walls(room))
            for number, patch in enumerate(self.patches, 1):
                world.echoes[f"patch {number}"] = patch.plate(room, walls[patch.wall])
            world.echoes |= walls
            if any(wall.name == "floor" and wall.absorber.bare for wall in room.walls):
                world.echoes |= _corners(walls["floor"], walls)
        elif self.patches:
            raise KeyProblem("patches", "they need walls. Give range.room and range.absorber.")
        elif site is None or site.kind == "chamber" or self.model_fields_set:
            point = np.array([self.distance or 0.4 * world.layout.length, 0, 0])
            level = -30.0 if self.reflectivity is None else self.reflectivity
            world.echoes["wall"] = Mirror(point, np.array([-1.0, 0, 0]), absorber(level))
        _follow_the_floor(world)

    def _walls(self, room: Room) -> Iterator[tuple[str, Mirror]]:
        if self.distance:
            raise KeyProblem("distance", "range.room places the walls. Remove this.")
        for wall in room.walls:
            reflection = lining(wall.absorber.reflectivity_db)
            if self.reflectivity is not None and not wall.absorber.bare:
                reflection = absorber(self.reflectivity)
            yield wall.name, Mirror(wall.point, wall.normal, reflection)


def _corners(floor: Mirror, echoes: dict[str, Mirror] | dict[str, Echo]) -> dict[str, Echo]:
    return {
        f"floor and {name}": Corner(floor, wall)
        for name, wall in echoes.items()
        if isinstance(wall, Mirror) and abs(wall.normal @ floor.normal) < 1e-9
    }


def _follow_the_floor(world: World) -> None:
    """Lay a ground plane over the floor or the soil while the set-up's "floor" is "metal"."""
    usual: dict[str, Echo] = {}

    def follow() -> None:
        if world.setup.get("floor") == "metal" and "ground plane" not in world.echoes:
            usual.update(world.echoes)
            world.echoes.pop("floor", None)
            soil, site = world.echoes.pop("ground", None), world.layout.site
            up = np.array([0, 1.0, 0])
            plane = Mirror(-up * ((site and site.antenna_height) or 1.0), up, _METAL)
            plane = replace(soil, reflection=_METAL) if isinstance(soil, Mirror) else plane
            world.echoes |= _corners(plane, world.echoes) | {"ground plane": plane}
        elif world.setup.get("floor") != "metal" and "ground plane" in world.echoes:
            world.echoes.clear()
            world.echoes |= usual

    world.rearranged.append(follow)
