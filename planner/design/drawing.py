"""A side view of the range."""

from boresight.core.charts import Callout, DimensionLine, Drawing, Outline
from boresight.core.display import show
from boresight.planner.antenna import Antenna
from boresight.planner.design.illumination import source_height
from boresight.ranges.ground import specular_distance
from boresight.ranges.kinds import Range


def draw(antenna: Antenna, site: Range) -> Drawing:
    """The source at the left and the test antenna at the right, with the rays between them."""
    length, tall = site.length, antenna.aperture[-1]
    outdoors = site.kind in ("elevated", "ground-reflection")
    right = site.antenna_height or 1.5 * tall
    left = source_height(site, antenna.edges[0]) if outdoors else site.source_height or right
    source = site.source_diameter or min(tall / 3, left)
    top = max(left + source / 2, right + tall / 2)
    margin = 0.12 * length
    shapes: list[Outline | DimensionLine | Callout] = [
        Outline(
            (
                (-margin, 0),
                (length + margin, 0),
                (length + margin, -0.05 * top),
                (-margin, -0.05 * top),
            ),
            "ground",
        ),
        Outline(((0, left), (length, right + tall / 2), (length, right - tall / 2)), "zone"),
        Outline(((0, left), (length, right)), "ray", "direct ray"),
        DimensionLine((0, -0.16 * top), (length, -0.16 * top), show(length, "m")),
    ]
    for x, height, size, name, side in (
        (0.0, left, source, "source", -1),
        (length, right, tall, f"{show(tall, 'm')} aperture", 1),
    ):
        shapes += [
            Outline(((x, 0), (x, height)), "structure"),
            Outline(((x, height - size / 2), (x, height + size / 2)), "antenna"),
            Callout((x, height + size / 2), name),
        ]
        if site.antenna_height:
            beside = x + side * 0.6 * margin
            shapes.append(DimensionLine((beside, 0), (beside, height), show(height, "m")))
    if outdoors:
        bounce = (specular_distance(length, left, right), 0.0)
        shapes.append(Outline(((0, left), bounce, (length, right)), "echo", "ground ray"))
    return Drawing(f"The {site.kind} range from the side (heights not to scale)", tuple(shapes))
