"""The parts from which ranges are drawn."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from boresight.core.charts import Callout, DimensionLine, Outline, Point
from boresight.core.display import show

Shape: TypeAlias = Outline | DimensionLine | Callout

_MOST_PYRAMIDS = 90


def points(rows: Iterable[Iterable[float]]) -> tuple[Point, ...]:
    return tuple((float(x), float(y)) for x, y in rows)


def _from_complex(places: Iterable[complex]) -> tuple[Point, ...]:
    return points((place.real, place.imag) for place in places)


def box(x0: float, y0: float, x1: float, y1: float) -> tuple[Point, ...]:
    return (x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)


def circle(centre: Point, diameter: float) -> tuple[Point, ...]:
    return _from_complex(
        complex(*centre) + diameter / 2 * np.exp(1j * np.linspace(0, math.tau, 73))
    )


def pyramids(start: Point, end: Point, thickness: float, label: str = "") -> Outline:
    """A row of them along a wall, pointing to the left of the way from `start` to `end`."""
    origin, way = complex(*start), complex(*end) - complex(*start)
    count = int(np.clip(round(2.5 * abs(way) / thickness), 1, _MOST_PYRAMIDS))
    inward = 1j * way / abs(way) * thickness * np.resize([0.15, 1], 2 * count + 1)
    teeth = origin + way * np.linspace(0, 1, 2 * count + 1) + inward
    return Outline(_from_complex([origin, *teeth, origin + way]), "absorber", label)


def horn(mouth: Point, toward: Point, size: float) -> Outline:
    """A symbol for a source or a probe, on a drawing that is to scale."""
    way = complex(*toward) - complex(*mouth)
    outline = np.array([0.5j, -1 + 0.12j, -1.3 + 0.12j, -1.3 - 0.12j, -1 - 0.12j, -0.5j, 0.5j])
    return Outline(_from_complex(complex(*mouth) + outline * size * way / abs(way)), "structure")


def chain(stops: Sequence[float], level: float) -> Iterator[DimensionLine]:
    """Level dimensions, end to end."""
    for start, end in pairwise(stops):
        if end > start:
            yield DimensionLine((start, level), (end, level), show(end - start, "m"))


def upright(x: float, bottom: float, top: float) -> DimensionLine:
    return DimensionLine((x, bottom), (x, top), show(top - bottom, "m"))


def aperture(centre: Point, size: float, lean: float = 0.0, label: str = "") -> Outline:
    """Seen edge on, with its top leaning `lean` radians to the left."""
    half = size / 2 * 1j * np.exp(1j * lean)
    return Outline(_from_complex(complex(*centre) + np.array([-half, half])), "antenna", label)


def lined_room(corners: Sequence[Point], thicknesses: Sequence[float]) -> Iterator[Outline]:
    """A closed outline that runs anticlockwise, with absorber on each of its walls in turn."""
    for (start, end), thickness in zip(pairwise(corners), thicknesses, strict=True):
        if thickness:
            yield pyramids(start, end, thickness, "absorber")
    yield Outline(tuple(corners), "structure")


def quiet_zone(centre: Point, diameter: float) -> Outline:
    return Outline(circle(centre, diameter), "zone", f"quiet zone, {show(diameter, 'm')}")


def floor(start: float, end: float, depth: float) -> Outline:
    return Outline(box(start, -depth, end, 0), "ground")
