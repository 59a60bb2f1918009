"""A range over open ground, and the site about it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from boresight.core.charts import Callout, DimensionLine, Drawing, Outline, Point
from boresight.core.display import show
from boresight.ranges.drawing import sketch
from boresight.ranges.drawing.sketch import Shape
from boresight.ranges.ground import FresnelZone, grazing_angle, specular_distance
from boresight.ranges.kinds import Fence
from boresight.ranges.site import Survey

FENCE_WIDTH = 3  # heights, which puts its ends deeper in shadow than its top
_LONG = 6  # lengths to a height, beyond which heights are stretched


@dataclass(frozen=True)
class Field:
    """What stands on the ground. Without `zone`, the ground is not part of the design."""

    name: str
    length: float
    heights: tuple[float, float]
    source: float
    aperture: tuple[float, float]
    aim: float = 0.0
    zone: FresnelZone | None = None
    graded: FresnelZone | None = None
    fences: Sequence[Fence] = ()
    fence_name: str = "fence"

    def drawings(self) -> tuple[Drawing, Drawing]:
        top = max(self.heights[0] + self.source / 2, self.heights[1] + self.aperture[1] / 2)
        to_scale = self.length < _LONG * top
        note = "" if to_scale else " (heights not to scale)"
        return (
            Drawing(f"{self.name} from the side{note}", tuple(self._side(top, to_scale)), to_scale),
            Drawing(f"{self.name} from above (widths not to scale)", tuple(self._plan())),
        )

    def _side(self, top: float, to_scale: bool) -> Iterator[Shape]:
        length, (left, right), tall = self.length, self.heights, self.aperture[1]
        margin = 0.07 * (max(length, 1.8 * top) if to_scale else length)
        step = 0.08 * max(top, length / 3) if to_scale else 0.13 * top
        lean = self.aim if to_scale else 0.0
        antenna = sketch.aperture((length, right), tall, lean)
        yield sketch.floor(-1.6 * margin, length + 1.6 * margin, 0.25 * step)
        yield Outline(((0, left), *antenna.points), "zone")
        yield Outline(((0, left), (length, right)), "ray", "direct ray")
        yield from _tower(0, left - self.source / 2, -0.22 * margin)
        yield from _tower(length, right - tall / 2, 0.22 * margin)
        yield sketch.aperture((0, left), self.source, lean)
        yield antenna
        yield Callout((0, left + self.source / 2), f"source, {show(self.source, 'm')}")
        yield Callout(antenna.points[1], f"test antenna, {show(tall, 'm')}")
        yield from sketch.chain((0, length), -2.4 * step)
        if self.zone is None:
            return
        bounce = specular_distance(length, left, right)
        grazing = math.degrees(grazing_angle(length, left, right))
        label = f"ground ray, grazing at {grazing:.3g}°"
        yield Outline(((0, left), (bounce, 0), (length, right)), "echo", label)
        yield from sketch.chain((0, bounce, length), -1.2 * step)
        yield sketch.upright(-margin, 0, left)
        yield sketch.upright(length + 1.2 * margin, 0, right)
        for fence in self.fences:
            yield Outline(((fence.distance, 0), (fence.distance, fence.height)), "structure")
            words = f"{self.fence_name}, {show(fence.height, 'm')} high"
            yield Callout((fence.distance, fence.height), words)

    def _plan(self) -> Iterator[Shape]:
        length, widest = self.length, self.graded or self.zone
        spans = [FENCE_WIDTH * fence.height for fence in self.fences]
        half = max(self.aperture[0], self.source, widest.width if widest else 0, *spans) / 2
        yield from self._works()
        yield Callout((0, self.source / 2), "source")
        yield Callout((length, self.aperture[0] / 2), "test antenna")
        for fence, span in zip(self.fences, spans, strict=True):
            words = f"{self.fence_name}, {show(span, 'm')} wide"
            yield Callout((fence.distance, span / 2), words)
        yield from sketch.chain((0, length), -1.85 * half)
        if widest:
            start, end = (widest.centre + side * widest.length / 2 for side in (-1, 1))
            stops = [0, start] if start > 0.01 * length else [start]
            yield from sketch.chain([*stops, end], -1.35 * half)
            beside = end + 0.04 * length if end < 0.7 * length else max(end, length) + 0.1 * length
            yield sketch.upright(beside, -widest.width / 2, widest.width / 2)

    def _works(self) -> Iterator[Outline]:
        if self.graded:
            yield Outline(sketch.points(self.graded.outline(181)), "ground", "to be graded")
        if self.zone:
            yield Outline(sketch.points(self.zone.outline(181)), "zone", "first Fresnel zone")
        yield Outline(((0, 0), (self.length, 0)), "ray", "direct ray")
        yield sketch.aperture((0, 0), self.source)
        yield sketch.aperture((self.length, 0), self.aperture[0])
        for fence in self.fences:
            half = FENCE_WIDTH * fence.height / 2
            yield Outline(((fence.distance, -half), (fence.distance, half)), "structure")

    def on_site(self, echoes: Sequence[Point]) -> list[Shape]:
        """The range's part of a site plan, with the rays by way of each of `echoes`."""
        shapes: list[Shape] = [*self._works()]
        shapes += [Outline(((0, 0), at, (self.length, 0)), "echo", "echo") for at in echoes]
        return [*shapes, Callout((0, 0), "source"), Callout((self.length, 0), "test antenna")]


def _tower(x: float, top: float, spread: float) -> Iterator[Outline]:
    """A braced mast, whose far leg stands `spread` away."""
    if top > 0:
        level = np.linspace(0, top, 9)
        leg = x + spread * (1 - 0.75 * level / top)
        yield Outline(((x, 0), (x, top), (float(leg[-1]), top), (x + spread, 0)), "structure")
        brace = np.where(np.arange(9) % 2, leg, x)
        yield Outline(sketch.points(zip(brace, level, strict=True)), "structure")


def draw_site(survey: Survey, works: Sequence[Shape], notes: Mapping[str, str]) -> Drawing:
    """To scale, and turned so that the range runs from left to right.

    Of the buildings and masts, only those in `notes` are named, each with its note.
    """
    shapes: list[Shape] = []
    if survey.boundary is not None:
        ring = sketch.points([*survey.boundary, survey.boundary[0]])
        shapes.append(Outline(ring, "structure", "boundary"))
    for placed in survey.obstacles:
        barred = placed.obstacle.kind == "keep-out"
        label = "keep-out area" if barred else "building or mast"
        shapes.append(
            Outline(sketch.points(placed.corners), "alert" if barred else "absorber", label)
        )
        x, y = placed.corners.mean(axis=0)
        if barred or placed.name in notes:
            shapes.append(Callout((x, y), placed.name + notes.get(placed.name, "")))
    shapes = [*works, *shapes]
    every = np.concatenate([shape.points for shape in shapes if isinstance(shape, Outline)])
    (x0, y0), (x1, y1) = every.min(axis=0), every.max(axis=0)
    gap = 0.05 * max(x1 - x0, 1.9 * (y1 - y0))
    masts = (one.corners.mean(axis=0) for one in survey.obstacles if one.obstacle.kind == "mast")
    shapes += [Outline(sketch.circle((x, y), 0.06 * gap), "antenna") for x, y in masts]
    bar = 10 ** math.floor(math.log10(10 * gap))
    north = gap * np.array([math.cos(survey.bearing), math.sin(survey.bearing)])
    rose = np.array([x1 + 1.5 * gap, y1 - gap])
    needle = rose + np.outer([-1, 1, 0.4, 0.4, 1], north) / 1.5
    needle += np.outer([0, 0, 0.12, -0.12, 0], [north[1], -north[0]])
    shapes += [
        DimensionLine((x0, y0 - gap), (x0 + bar, y0 - gap), show(bar, "m")),
        Outline(sketch.points(needle), "structure"),
        Callout(sketch.points(needle)[1], "N"),
    ]
    return Drawing("The site", tuple(shapes), True)


def draw_dish(diameter: float, focal_length: float, shift: float) -> Drawing:
    """A section through a paraboloid that faces left, with its feed moved out."""
    across = np.linspace(-diameter / 2, diameter / 2, 61)
    depth = across**2 / (4 * focal_length)
    feed, gap = (-focal_length - shift, 0.0), 0.1 * diameter
    rim = sketch.points([(-depth[0], across[0]), feed, (-depth[-1], across[-1])])
    shapes: tuple[Shape, ...] = (
        Outline(sketch.points(zip(-depth, across, strict=True)), "antenna"),
        Outline(rim, "ray"),
        sketch.horn(feed, (0, 0), 0.04 * diameter),
        Outline(sketch.circle((-focal_length, 0), 0.006 * diameter), "structure"),
        Callout((-focal_length, 0), "focus"),
        Callout((feed[0] - 0.05 * diameter, 0), f"feed, moved out by {show(shift, 'm')}"),
        *sketch.chain((-focal_length, 0), -diameter / 2 - gap),
        sketch.upright(gap, -diameter / 2, diameter / 2),
    )
    return Drawing("The dish and its feed", shapes, True)
