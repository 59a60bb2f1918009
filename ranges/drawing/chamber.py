"""A rectangular chamber from above and from the side."""

from collections.abc import Callable, Iterator

import numpy as np

from boresight.core.charts import Callout, DimensionLine, Drawing, Outline, Point
from boresight.core.display import show
from boresight.core.numeric import FloatArray
from boresight.ranges.drawing import sketch
from boresight.ranges.drawing.sketch import Shape
from boresight.ranges.room import Room


def draw_room(
    room: Room, quiet_zone: float, rays: bool = True, name: str = "The chamber"
) -> tuple[Drawing, Drawing]:
    """The plan and the elevation, in the coordinates of `room.in_plan` and `room.in_elevation`."""
    return (
        Drawing(f"{name} from above", tuple(_view(room, 0, room.in_plan, quiet_zone, rays)), True),
        Drawing(
            f"{name} from the side",
            tuple(_view(room, 1, room.in_elevation, quiet_zone, rays)),
            True,
        ),
    )


def _view(
    room: Room, axis: int, seen: Callable[[FloatArray], Point], quiet_zone: float, rays: bool
) -> Iterator[Shape]:
    (x0, y0), (x1, y1) = np.sort([seen(room.low), seen(room.high)], axis=0).tolist()
    source, zone = seen(room.source), seen(np.zeros(3))
    walls = {wall.name: wall for wall in room.walls}
    below, above = ("floor", "ceiling") if axis else ("right", "left")
    corners = (x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)
    for name, start, end in zip(
        (below, "back", above, "front"), corners, corners[1:], strict=False
    ):
        if thickness := walls[name].absorber.thickness:
            yield sketch.pyramids(start, end, thickness, "absorber")
    yield Outline(corners, "structure")
    yield Outline(sketch.circle(zone, quiet_zone), "zone", f"quiet zone, {show(quiet_zone, 'm')}")
    yield Outline((source, zone), "ray", "direct ray")
    yield sketch.horn(source, zone, 0.05 * (y1 - y0))
    yield Callout(source, "source")
    for bounce in room.bounces if rays else ():
        if bounce.wall.name in (below, above):
            yield Outline((source, seen(bounce.point), zone), "echo", "wall echo")
            yield Callout(
                seen(bounce.point), f"{bounce.wall.title}, {np.degrees(bounce.incidence):.0f}°"
            )
    gap = 0.04 * max(x1 - x0, 2 * (y1 - y0))
    yield from sketch.chain((x0, source[0], zone[0], x1), y0 - gap)
    yield from sketch.chain((x0, x1), y0 - 2.2 * gap)
    yield DimensionLine((x0 - gap, y0), (x0 - gap, y1), show(y1 - y0, "m"))
    yield DimensionLine((x1 + 1.5 * gap, y0), (x1 + 1.5 * gap, zone[1]), show(zone[1] - y0, "m"))
