"""Tapered chambers and compact ranges."""

import math
from collections.abc import Iterator

import numpy as np

from boresight.core.charts import Callout, Drawing, Outline
from boresight.core.display import show
from boresight.ranges.drawing import sketch
from boresight.ranges.drawing.sketch import Shape
from boresight.ranges.extent import Extent
from boresight.ranges.kinds import Compact, TaperedChamber


def draw_tapered(chamber: TaperedChamber, quiet_zone: float) -> tuple[Drawing, Drawing]:
    """Its section is square, so the two views differ only in the floor and the mount."""
    half, length, thick = chamber.width / 2, chamber.length, chamber.absorber
    mouth, end = max(length - half, 0.05 * length), length + half
    gap = 0.045 * max(end, 4 * half)
    cube = (mouth, -half), (end, -half), (end, half), (mouth, half)
    # Near the apex there is no room for pyramids; wedges run along the taper.
    wedge = min(thick / 2, half / 2)
    shapes: list[Shape] = [
        Outline(((0, 0), (mouth, side * half), (mouth, side * (half - wedge))), "absorber")
        for side in (-1, 1)
    ]
    shapes += [
        *sketch.lined_room(cube, (thick / 2, thick, thick / 2)),
        Outline((cube[0], (0, 0), cube[-1]), "structure"),
        sketch.quiet_zone((length, 0), quiet_zone),
        Outline(((0, 0), (length, 0)), "ray", "direct ray"),
        Callout((0, 0), f"source in the apex, {math.degrees(chamber.apex_angle):.0f}°"),
        *sketch.chain((0, mouth, end), -half - 1.2 * gap),
        *sketch.chain((0, length), -half - 2.2 * gap),
        sketch.upright(end + gap, -half, half),
    ]
    mount = Outline(((length, -half), (length, -quiet_zone / 2)), "structure")
    slab = Outline(sketch.box(-gap, -half - 0.25 * gap, end + 0.3 * gap, -half), "ground")
    return (
        Drawing("The tapered chamber from above", tuple(shapes), True),
        Drawing("The tapered chamber from the side", (slab, mount, *shapes), True),
    )


def draw_compact(site: Compact, room: Extent, quiet_zone: float) -> tuple[Drawing, Drawing]:
    plan, side = (
        Drawing(
            f"The compact range from {where}", tuple(_compact(site, room, quiet_zone, up)), True
        )
        for where, up in (("above", False), ("the side", True))
    )
    return plan, side


def _compact(site: Compact, room: Extent, quiet_zone: float, from_side: bool) -> Iterator[Shape]:
    """The vertex is at the origin. The feed stands just below the beam, out of its way."""
    half, focus = site.reflector / 2, site.focal_length
    centre = 1.1 * half if from_side else 0.0
    span = room.height if from_side else room.width
    bottom = centre - span / 2
    x0, x1 = -room.behind, room.length - room.behind
    lining = site.absorber or 0.03 * span
    corners = sketch.box(x0, bottom, x1, bottom + span)
    yield from sketch.lined_room(corners, (lining / 2, lining, lining / 2, lining / 2))
    yield sketch.quiet_zone((site.length, centre), quiet_zone)

    def mirror(start: float, stop: float) -> tuple[tuple[float, float], ...]:
        up = centre + np.linspace(start, stop, 41)
        return sketch.points(zip(up**2 / (4 * focus), up, strict=True))

    solid = max(half - site.edge, 0.1 * half)
    yield Outline(mirror(-half, half), "structure", f"edge treatment, {show(site.edge, 'm')}")
    yield Outline(
        mirror(-solid, solid), "antenna", f"reflector, {show(site.reflector, 'm')} in all"
    )
    for hit in mirror(-quiet_zone / 2, quiet_zone / 2)[::20]:
        yield Outline(((focus, 0), hit, (site.length, hit[1])), "ray", "rays")
    yield sketch.horn((focus, 0), mirror(0, 0)[0], 0.04 * span)
    yield Callout((focus + 0.03 * span, 0), "feed")
    gap = 0.045 * max(room.length, 1.9 * span)
    yield from sketch.chain((0, focus), bottom - gap)
    yield from sketch.chain((0, site.length), bottom - 2 * gap)
    yield from sketch.chain((x0, x1), bottom - 3 * gap)
    yield sketch.upright(x0 - 0.6 * gap, bottom, bottom + span)
