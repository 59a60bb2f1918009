"""A planar near-field range."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial

from boresight.core.charts import Drawing
from boresight.core.result import Result
from boresight.planner.design.brief import Brief, Family, Keys, rounded_up
from boresight.planner.design.kinds.scanners import (
    WIDER,
    Line,
    ScannerDesign,
    angle_key,
    scanner_keys,
    travel_key,
)
from boresight.ranges.distortion import Distortion
from boresight.ranges.drawing.scanners import draw_line_scan
from boresight.ranges.extent import Extent
from boresight.ranges.kinds import PlanarScanner
from boresight.ranges.scanning import LEAST_WAVELENGTHS


class PlanarDesign(ScannerDesign[PlanarScanner]):
    @cached_property
    def lines(self) -> dict[str, Line]:
        sides, travel = self.antenna.aperture, self.range.travel
        return {
            name: self._line(sides[end], travel[end] if travel else None, self.range.valid_angle)
            for name, end in (("width", 0), ("height", -1))
        }

    def raster(self) -> tuple[int, int, float, float]:
        (points, along), (rows, between) = (
            self._samples(line, self.range.step) for line in self.lines.values()
        )
        return points, rows, along, between

    def criteria(self) -> Result:
        near = Result("", verdicts=(self._separation(self.range.length - self.antenna.protrusion),))
        return near + self._linear(self.lines, bool(self.range.travel), self.range.step)

    def distortions(self, frequency: float) -> dict[str, Distortion]:
        """Each cut also loses what the scan misses in the other direction."""
        across = self._cut(False, self.lines["width"], frequency)
        upward = self._cut(True, self.lines["height"], frequency)
        return {
            name: replace(cut, measured=cut.measured * 10 ** (other.gain_db / 20))
            for name, cut, other in (("azimuth", across, upward), ("elevation", upward, across))
        }

    def extent(self) -> Extent:
        """The scanner's frame and the antenna's stand each get half an aperture of depth."""
        depth = self.range.length + self.antenna.shape.size + (self.antenna.depth or 0)
        return self._room(depth, self.lines["width"].travel, self.lines["height"].travel)

    def drawings(self) -> tuple[Drawing, ...]:
        return tuple(
            draw_line_scan(
                f"The planar scan from {where}", line.side, line.distance, line.travel, line.angle
            )
            for where, line in zip(("above", "the side"), self.lines.values(), strict=True)
        )

    @staticmethod
    def families(brief: Brief) -> Iterator[Family]:
        def keys(wider: float, thickness: float, length: float) -> Keys:
            travel = [travel_key(brief, end, wider * rounded_up(length)) for end in (0, -1)]
            return scanner_keys(brief, length, thickness) | {"travel": travel} | angle_key(brief)

        nearest = (
            brief.most(lambda antenna: antenna.protrusion)
            + LEAST_WAVELENGTHS * brief.longest_wavelength
        )
        for wider in WIDER:
            for thickness in brief.absorbers:
                yield Family(nearest, partial(keys, wider, thickness), 1)
