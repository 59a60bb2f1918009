"""Elevated and slant ranges: the source's beam is kept off the ground."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from typing import TypeVar

from boresight.core.charts import Drawing
from boresight.core.display import show
from boresight.core.result import Figure, Result, Verdict
from boresight.planner.design import distance
from boresight.planner.design.brief import Brief, Family, Keys, metres, rounded_up
from boresight.planner.design.kinds.outdoors import OpenDesign
from boresight.ranges.diffraction import GroundRay
from boresight.ranges.drawing.outdoors import FENCE_WIDTH, Field
from boresight.ranges.ground import specular_distance
from boresight.ranges.kinds import Elevated, Fence, Slant, Towers
from boresight.ranges.strays import Stray, total_db

R = TypeVar("R", bound=Towers, covariant=True)

FIRST_NULL = 1.5  # a tapered source's first null, in λ/d radians
_WORTHWHILE_DB = 3.0  # what a fence must gain to be proposed
_TALLER = (1.0, 1.25, 1.6, 2.0, 3.0, 5.0)  # towers to try, over the lowest that admits a source


class TowersDesign(OpenDesign[R]):
    def strays(self, frequency: float) -> list[Stray] | None:
        if not self.range.antenna_height:
            return None
        return GroundRay(self.range, self.beam(frequency)).strays(self.range.fences)

    def field(self) -> Field:
        return replace(super().field(), fences=self.range.fences)

    def drawings(self) -> tuple[Drawing, ...]:
        proposed = self._proposed_fence()
        if proposed is None:
            return super().drawings()
        return replace(self.field(), fences=proposed[:1], fence_name="proposed fence").drawings()

    def criteria(self) -> Result:
        return distance.far_field(self) + self._smallest_source() + self.above_ground()

    def details(self) -> Result:
        return super().details() + self.fencing()

    def _smallest_source(self) -> Result:
        (low, high), site = self.antenna.edges, self.range
        height, largest = self.heights(low)[1], distance.widest_source(self)
        smallest = FIRST_NULL * self.wavelengths[0] / site.clear_angle
        needed = height * smallest / largest
        figures = [Figure("source_diameter_min_m", "Smallest source aperture", smallest, None, low)]
        other = ", or change sources within the band." if low < high else "."
        if isinstance(site, Slant):
            advice = f"No one source suits the band. Raise the antenna{other}"
            verdicts = [
                Verdict("Room for a source", largest, "at least", smallest, "m", advice, low)
            ]
        else:
            figures.append(Figure("antenna_height_min_m", "Lowest test tower", needed, None, low))
            advice = (
                f"No one source suits the band. Raise the antenna to {show(needed, 'm')}{other}"
            )
            label = "Height that admits a source"
            verdicts = [Verdict(label, height, "at least", needed, "m", advice, low)]
        if site.source_diameter is not None:
            advice = f"Use a source of at least {show(smallest, 'm')}, or raise the antenna."
            label = "Source beam clears the ground"
            verdicts.append(Verdict(label, self.source, "at least", smallest, "m", advice, low))
        note = f"A larger source, of up to {show(largest, 'm')}, would light the ground less."
        spare = site.source_diameter is None and self.source < 0.7 * largest
        return Result("", tuple(figures), tuple(verdicts), notes=(note,) if spare else ())

    def _ground_ray(self) -> GroundRay:
        """At the lowest frequency, where the source is widest and a shadow least deep."""
        return GroundRay(self.range, self.beam(self.antenna.edges[0]))

    def _proposed_fence(self) -> tuple[Fence, float] | None:
        """A fence and the echo that it leaves, if there is none yet and one would help."""
        if self.range.fences or not self.range.antenna_height:
            return None
        ray = self._ground_ray()
        best = ray.best_fence()
        fence = Fence(distance=rounded_up(best.distance), height=rounded_up(best.height))
        left = total_db(ray.strays((fence,)))
        return (fence, left) if left < ray.bare().level_db - _WORTHWHILE_DB else None

    def fencing(self) -> Result:
        ray, low = self._ground_ray(), self.antenna.edges[0]
        figures = [
            Figure("ground_echo_db", "Echo from bare ground", ray.bare().level_db, None, low)
        ]
        fenced = total_db(ray.strays(self.range.fences)) if self.range.fences else None
        notes = []
        if proposed := self._proposed_fence():
            fence, fenced = proposed
            figures += [
                Figure("fence_distance_m", "Proposed fence: from the source", fence.distance),
                Figure("fence_height_m", "Proposed fence: height", fence.height),
                Figure("fence_width_m", "Proposed fence: width", FENCE_WIDTH * fence.height),
            ]
            keys = f'distance = "{metres(fence.distance)}", height = "{metres(fence.height)}"'
            notes.append(f"To count the proposed fence, add fences = [{{ {keys} }}] to [range].")
        if fenced is not None:
            figures.append(Figure("fenced_echo_db", "Echo with fences", fenced, None, low))
        return Result("", tuple(figures), notes=tuple(notes))


def _lowest_tower(brief: Brief) -> float:
    """The height at which the smallest source is also the largest, for the hardest antenna."""
    return brief.most(
        lambda antenna: (
            FIRST_NULL / distance.EVEN_ILLUMINATION * max(antenna.aperture) * antenna.band_ratio
        )
    )


def level_keys(height: float, fenced: bool, length: float) -> Keys:
    """Two towers of one height, and perhaps a fence midway."""
    fence = {"distance": metres(length / 2), "height": metres(0.4 * height)}
    bare: Keys = {"length": metres(length), "antenna_height": metres(height)}
    return bare | {"fences": [fence]} if fenced else bare


class ElevatedDesign(TowersDesign[Elevated]):
    @staticmethod
    def families(brief: Brief) -> Iterator[Family]:
        for taller, fenced in product(_TALLER, (False, True)):
            yield Family(
                brief.nearest(), partial(level_keys, taller * _lowest_tower(brief), fenced)
            )


class SlantDesign(TowersDesign[Slant]):
    @staticmethod
    def families(brief: Brief) -> Iterator[Family]:
        def keys(slope: float, fenced: bool, length: float) -> Keys:
            level, rise = length * math.cos(slope), length * math.sin(slope)
            source = max(FIRST_NULL * brief.longest_wavelength / math.sin(slope), rise / 10, 0.5)
            bounce = specular_distance(level, source, source + rise)
            fence = {"distance": metres(bounce), "height": metres(0.7 * source)}
            bare: Keys = {
                "length": metres(level),
                "antenna_height": metres(source + rise),
                "source_height": metres(source),
            }
            return bare | {"fences": [fence]} if fenced else bare

        for degrees, fenced in product((5, 10, 20, 40), (False, True)):
            yield Family(brief.nearest(), partial(keys, math.radians(degrees), fenced))
