"""A rectangular chamber from above and from the side."""

import math
from collections.abc import Iterator

import numpy as np

from boresight.core.charts import Callout, Drawing, Outline
from boresight.ranges.drawing import sketch
from boresight.ranges.drawing.sketch import Shape
from boresight.ranges.room import PATCH_ZONES, Room


def draw_room(
    room: Room,
    quiet_zone: float,
    rays: bool = True,
    name: str = "The chamber",
    wavelength: float | None = None,
) -> tuple[Drawing, Drawing]:
    """The plan and the elevation, in the coordinates of `room.in_plan` and `room.in_elevation`.

    With a `wavelength`, each shows the specular patch on the surface that it looks at.
    """
    plan, elevation = (
        Drawing(
            f"{name} from {where}", tuple(_view(room, above, quiet_zone, rays, wavelength)), True
        )
        for where, above in (("above", True), ("the side", False))
    )
    return plan, elevation


def _view(
    room: Room, from_above: bool, quiet_zone: float, rays: bool, wavelength: float | None
) -> Iterator[Shape]:
    seen = room.in_plan if from_above else room.in_elevation
    below, above, facing = (
        ("right", "left", "floor") if from_above else ("floor", "ceiling", "left")
    )
    (x0, y0), (x1, y1) = np.sort([seen(room.low), seen(room.high)], axis=0).tolist()
    source, zone = seen(room.source), seen(np.zeros(3))
    bounces = {bounce.wall.name: bounce for bounce in room.bounces}
    if wavelength and bounces:
        patch = bounces[facing].patch(wavelength, PATCH_ZONES).outline()
        patch[:, 1] += seen(bounces[facing].point)[1]
        label = f"specular patch on the {bounces[facing].wall.title}"
        yield Outline(sketch.points(np.clip(patch, (x0, y0), (x1, y1))), "ground", label)
    thickness = {wall.name: wall.absorber.thickness for wall in room.walls}
    lining = [thickness[wall] for wall in (below, "back", above, "front")]
    yield from sketch.lined_room(sketch.box(x0, y0, x1, y1), lining)
    yield sketch.quiet_zone(zone, quiet_zone)
    yield Outline((source, zone), "ray", "direct ray")
    yield sketch.horn(source, zone, 0.05 * (y1 - y0))
    yield Callout((source[0], source[1] + 0.03 * (y1 - y0)), "source")
    for bounce in (bounces[below], bounces[above]) if rays and bounces else ():
        yield Outline((source, seen(bounce.point), zone), "echo", "single bounce")
        yield Callout(
            seen(bounce.point), f"{bounce.wall.title}, {math.degrees(bounce.incidence):.0f}°"
        )
    gap = 0.045 * max(x1 - x0, 1.9 * (y1 - y0))
    yield from sketch.chain((x0, source[0], zone[0], x1), y0 - gap)
    yield from sketch.chain((x0, x1), y0 - 2 * gap)
    yield sketch.upright(x0 - 0.6 * gap, y0, y1)
    yield sketch.upright(x1 + gap, y0, zone[1])
