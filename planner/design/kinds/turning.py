"""Cylindrical and spherical near-field ranges."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from functools import cached_property, partial
from typing import TypeVar

from boresight.core.charts import Drawing
from boresight.core.display import show
from boresight.core.result import Figure, Result, Verdict
from boresight.measurements.waves import mode_count
from boresight.planner.antenna import Antenna
from boresight.planner.design.brief import Brief, Family, Keys, rounded_up
from boresight.planner.design.kinds.scanners import (
    WIDER,
    Line,
    ScannerDesign,
    angle_key,
    scanner_keys,
    travel_key,
)
from boresight.ranges import scanning
from boresight.ranges.distortion import Distortion
from boresight.ranges.drawing.scanners import draw_line_scan, draw_round_scan
from boresight.ranges.extent import Extent
from boresight.ranges.kinds import CylindricalScanner, SphericalScanner
from boresight.ranges.scanning import LEAST_WAVELENGTHS

Round = TypeVar("Round", bound=CylindricalScanner | SphericalScanner, covariant=True)


class RoundDesign(ScannerDesign[Round]):
    """The antenna turns in front of the probe."""

    @property
    @abstractmethod
    def radius(self) -> float:
        """About the axis or the centre, of all that radiates."""

    @property
    def modes(self) -> int:
        return mode_count(self.radius, self.wavelengths[1])

    @property
    def _turn(self) -> tuple[int, float]:
        """Points in a full turn, and the seconds from one to the next."""
        step = self.range.angle_step or scanning.largest_angle_step(self.modes)
        return math.ceil(math.tau / step - 1e-9), step / self.range.turn_speed

    def criteria(self) -> Result:
        high, largest = self.antenna.edges[1], math.degrees(scanning.largest_angle_step(self.modes))
        figures = (
            Figure("minimum_radius_m", "Radius that holds the antenna", self.radius),
            Figure("mode_count", "Highest mode order", self.modes, frequency=high),
            Figure("angle_step_deg", "Largest angle step", largest, frequency=high),
        )
        verdicts = [self._separation(self.range.length - self.radius)]
        if step := self.range.angle_step:
            advice = f"A coarser step aliases. Make it {show(largest, '°')}."
            verdicts.append(
                Verdict("Angle step", math.degrees(step), "at most", largest, "°", advice, high)
            )
        return Result("", figures, tuple(verdicts))


def _half_diagonal(side: float, antenna: Antenna) -> float:
    return max(math.hypot(side, antenna.depth or 0) / 2, antenna.protrusion)


class CylindricalDesign(RoundDesign[CylindricalScanner]):
    @property
    def radius(self) -> float:
        return self.range.radius or _half_diagonal(self.antenna.aperture[0], self.antenna)

    @cached_property
    def line(self) -> Line:
        return self._line(self.antenna.aperture[-1], self.range.travel, self.range.valid_angle)

    def raster(self) -> tuple[int, int, float, float]:
        (points, along), (rows, between) = self._turn, self._samples(self.line, self.range.step)
        return points, rows, along, between

    def criteria(self) -> Result:
        return super().criteria() + self._linear(
            {"height": self.line}, bool(self.range.travel), self.range.step
        )

    def distortions(self, frequency: float) -> dict[str, Distortion]:
        return {"elevation": self._cut(True, self.line, frequency)}

    def extent(self) -> Extent:
        return self._room(self.range.length + 2 * self.radius, 2 * self.radius, self.line.travel)

    def drawings(self) -> tuple[Drawing, ...]:
        line, width = self.line, self.antenna.aperture[0]
        return (
            draw_round_scan(
                "The cylindrical scan from above", width, self.radius, line.distance, "in azimuth"
            ),
            draw_line_scan(
                "The cylindrical scan from the side",
                line.side,
                line.distance,
                line.travel,
                line.angle,
            ),
        )

    @staticmethod
    def families(brief: Brief) -> Iterator[Family]:
        def keys(wider: float, thickness: float, length: float) -> Keys:
            travel = travel_key(brief, -1, wider * rounded_up(length))
            return scanner_keys(brief, length, thickness) | {"travel": travel} | angle_key(brief)

        radius = brief.most(lambda antenna: _half_diagonal(antenna.aperture[0], antenna))
        for wider in WIDER:
            for thickness in brief.absorbers:
                yield Family(
                    radius + LEAST_WAVELENGTHS * brief.longest_wavelength,
                    partial(keys, wider, thickness),
                    1,
                )


class SphericalDesign(RoundDesign[SphericalScanner]):
    @property
    def radius(self) -> float:
        return self.range.radius or _half_diagonal(self.antenna.shape.size, self.antenna)

    def raster(self) -> tuple[int, int, float, float]:
        points, seconds = self._turn
        return points, math.ceil(points / 2) + 1, seconds, seconds

    def distortions(self, frequency: float) -> dict[str, Distortion]:
        """A whole sphere truncates nothing."""
        return {"": self._cut(False, None, frequency)}

    def extent(self) -> Extent:
        return self._room(self.range.length + 2 * self.radius, 2 * self.radius, 3 * self.radius)

    def drawings(self) -> tuple[Drawing, ...]:
        sides, length = self.antenna.aperture, self.range.length
        return (
            draw_round_scan(
                "The spherical scan from above", sides[0], self.radius, length, "in azimuth"
            ),
            draw_round_scan(
                "The spherical scan from the side", sides[-1], self.radius, length, "once rolled"
            ),
        )

    @staticmethod
    def families(brief: Brief) -> Iterator[Family]:
        radius = brief.most(lambda antenna: _half_diagonal(antenna.shape.size, antenna))
        nearest = radius + LEAST_WAVELENGTHS * brief.longest_wavelength
        for thickness in brief.absorbers:
            yield Family(nearest, partial(scanner_keys, brief, thickness=thickness), 1)
