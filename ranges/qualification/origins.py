"""From a stray wave's direction and delay to the place where it bounced."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from boresight.core.charts import Callout, Drawing, Outline
from boresight.core.numeric import FloatArray
from boresight.ranges.drawing import sketch
from boresight.ranges.drawing.chamber import draw_room
from boresight.ranges.qualification.strays import MISFIT, Separation, Wave
from boresight.ranges.room import Room, Wall

_ON_A_WALL = 0.3  # metres from the absorber, beyond the uncertainty
_MOST_MARKS = 6


@dataclass(frozen=True, eq=False)
class Origin:
    """Where a wave left its last obstacle. Each `u` is a standard uncertainty.

    It is `repeated` if the wave came too late for one bounce. `twin` is another place that the
    scan cannot tell from this one.
    """

    direction: FloatArray
    point: FloatArray
    u: float
    u_angle: float
    u_path: float
    wall: Wall | None = None
    repeated: bool = False
    twin: "Origin | None" = None

    def words(self, room: Room | None) -> str:
        """Such as "the left wall, 3.1 m from the source"."""
        this = self._words(room)
        return this if self.twin is None else f"{this}, or {self.twin._words(room)}"

    def _words(self, room: Room | None) -> str:
        x, y, z = self.point
        aside = f"{abs(x):.1f} m {'right' if x > 0 else 'left'} of the axis"
        aside = aside if abs(x) >= 0.05 else "in line with the source"
        if room is None:
            ahead = f"{abs(z):.1f} m {'before' if z > 0 else 'behind'} the zone"
            return f"a point {ahead}, {aside} and {abs(y):.1f} m {'above' if y > 0 else 'below'} it"
        along, up = room.in_elevation(self.point)
        far = f"{abs(along):.1f} m {'from' if along > 0 else 'behind'} the source"
        if self.wall is None:
            return f"an object {far}, {aside} and {up:.1f} m up"
        if self.wall.normal[2]:
            far = f"{aside} and {up:.1f} m up"
        return f"the {self.wall.title}, {far}{', after another bounce' if self.repeated else ''}"


def locate(wave: Wave, scan: Separation, source: FloatArray, room: Room | None) -> Origin:
    """A line or a plane leaves two places, of which the one on a wall is taken."""
    blur = math.hypot(MISFIT, 0.5 * wave.clutter / wave.level)
    places = [
        _traced(direction, wave.path, blur, scan, source, room)
        for direction in _completed(wave.toward, scan.axes)
    ]

    def oddness(origin: Origin) -> int:
        return 2 if origin.repeated else int(origin.wall is None)

    best, *others = sorted(places, key=oddness)
    for other in others:
        apart = np.linalg.norm(other.point - best.point) > _ON_A_WALL
        if apart and oddness(other) == oddness(best):
            return replace(best, twin=other)
    return best


def _completed(toward: FloatArray, axes: FloatArray) -> Iterator[FloatArray]:
    """The directions that have this part along the axes. A line's are taken to be level."""
    known = toward @ axes
    if len(axes) == 3:
        yield known
        return
    unseen = np.eye(3) - axes.T @ axes
    # Toward the source if the scan leaves that open, else sideways, else up.
    normal = next(row for row in unseen[[2, 0, 1]] if row @ row > 0.3)
    for side in (1, -1):
        yield known + side * math.sqrt(max(1 - known @ known, 0) / (normal @ normal)) * normal


def _traced(
    direction: FloatArray,
    path: float,
    blur: float,
    scan: Separation,
    source: FloatArray,
    room: Room | None,
) -> Origin:
    """The point along `direction` on the ellipsoid of all that are `path` further by one bounce."""
    ahead = source - scan.centre
    distance = float(np.linalg.norm(ahead))
    whole, cosine = distance + max(path, 0), float(direction @ ahead) / distance
    slant = max(whole - distance * cosine, 1e-9)
    reach = (whole**2 - distance**2) / (2 * slant)
    # A flat scan looks narrower from the side, but even end-on it tells something.
    facing = 1.0 if len(scan.axes) == 3 else 1 - float(np.sum((scan.axes @ direction) ** 2))
    u_angle = blur * scan.beamwidth / math.sqrt(max(facing, 0) + blur * scan.beamwidth)
    swing = distance * math.sqrt(max(1 - cosine**2, 0)) / slant
    u_path = blur * scan.resolution
    u = math.hypot(reach * u_angle * math.hypot(1, swing), u_path * (whole - reach) / slant)
    origin = Origin(direction, scan.centre + reach * direction, u, u_angle, u_path)
    if room is None:
        return origin
    facing_walls = [wall for wall in room.walls if direction @ wall.normal < 0]
    wall = min(facing_walls, key=lambda w: w.clearance(scan.centre) / -(direction @ w.normal))
    clearance, slack = wall.clearance(origin.point), _ON_A_WALL + 2 * min(u, _ON_A_WALL)
    if clearance > slack:
        return origin
    if clearance >= -wall.absorber.thickness - slack:
        return replace(origin, wall=wall)
    reach = wall.clearance(scan.centre) / -float(direction @ wall.normal)
    return replace(origin, point=scan.centre + reach * direction, wall=wall, repeated=True)


def draw_origins(
    marks: Sequence[tuple[str, Origin]], source: FloatArray, room: Room | None, zone: float
) -> Iterator[Drawing]:
    """The plan and the elevation, with each labelled origin and its path on them."""
    if room is None:
        ends = np.array([source[0], source[1], min(source[2], 50 * zone + 100)])
        shown = Room(np.zeros(3), np.zeros(3), ends, ())
        bare = (
            Outline(sketch.circle(shown.in_plan(np.zeros(3)), zone), "zone", "probed zone"),
            Outline((shown.in_plan(ends), shown.in_plan(np.zeros(3))), "ray", "direct ray"),
            Callout(shown.in_plan(ends), "source"),
        )
        views = tuple(Drawing(f"Echoes from {s}", bare, True) for s in ("above", "the side"))
    else:
        shown, views = room, draw_room(room, zone, rays=False, name="Echoes")
    for view, seen in zip(views, (shown.in_plan, shown.in_elevation), strict=True):
        shapes = list(view.shapes)
        for label, origin in marks[:_MOST_MARKS]:
            spot, size = seen(origin.point), max(4 * origin.u, 0.04 * float(shown.source[2]))
            legs = (spot, seen(np.zeros(3)))
            shapes += [
                Outline(legs if origin.repeated else (seen(shown.source), *legs), "echo", "echo"),
                Outline(sketch.circle(spot, min(size, shown.source[2] / 4)), "alert", "its origin"),
                Callout(spot, label),
            ]
        yield replace(view, shapes=tuple(shapes))
