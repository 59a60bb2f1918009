"""Near-field scans. The antenna is at the origin, and faces right."""

import math

from boresight.core.charts import Callout, DimensionLine, Drawing, Outline
from boresight.core.display import show
from boresight.ranges.drawing import sketch
from boresight.ranges.drawing.sketch import Shape


def draw_line_scan(
    title: str, side: float, distance: float, travel: float, angle: float
) -> Drawing:
    """A probe that runs for `travel` past an antenna `side` long, with the valid `angle`."""
    span = max(travel, side)
    gap = 0.07 * max(span, distance / 2)
    reach = distance + 3 * gap
    spread = min(side / 2 + reach * math.tan(angle), 0.62 * span)
    far = (spread - side / 2) / math.tan(angle) if angle > 1e-3 else reach
    region = (0, -side / 2), (far, -spread), (reach, -spread), (reach, spread), (far, spread)
    shapes: tuple[Shape, ...] = (
        Outline((*region, (0, side / 2)), "zone", f"valid to ±{math.degrees(angle):.0f}°"),
        sketch.aperture((0, 0), side, label="test antenna"),
        Outline(((distance, -travel / 2), (distance, travel / 2)), "echo", "the probe's path"),
        sketch.horn((distance, 0.2 * travel), (0, 0.2 * travel), 0.5 * gap),
        Callout((distance + 0.7 * gap, 0.2 * travel), "probe"),
        sketch.upright(-gap, -side / 2, side / 2),
        sketch.upright(reach + 1.2 * gap, -travel / 2, travel / 2),
        *sketch.chain((0, distance), -max(spread, span / 2) - gap),
    )
    return Drawing(title, shapes, True)


def draw_round_scan(title: str, side: float, radius: float, distance: float, turn: str) -> Drawing:
    """A probe `distance` from the centre of an antenna that lies within `radius` of it."""
    gap = 0.12 * max(distance, radius)
    corner = -radius / math.sqrt(2)
    shapes: tuple[Shape, ...] = (
        Outline(sketch.circle((0, 0), 2 * radius), "zone", "what the antenna sweeps"),
        sketch.aperture((0, 0), side, label="test antenna"),
        Outline(sketch.circle((0, 0), 2 * distance), "echo", f"the probe's path {turn}"),
        sketch.horn((distance, 0), (0, 0), 0.6 * gap),
        Callout((distance + 0.5 * gap, 0.3 * gap), "probe"),
        DimensionLine((0, 0), (corner, corner), show(radius, "m")),
        *sketch.chain((0, distance), -max(distance, radius) - 1.2 * gap),
    )
    return Drawing(title, shapes, True)
