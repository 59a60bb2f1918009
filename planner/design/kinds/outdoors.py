"""What the ranges over open ground share."""

from dataclasses import replace
from typing import ClassVar, TypeVar

import numpy as np

from boresight.core.charts import Drawing
from boresight.core.display import show
from boresight.core.numeric import SPEED_OF_LIGHT, FloatArray
from boresight.core.result import Figure, Result, Verdict
from boresight.planner.design import distance
from boresight.planner.design.base import Design
from boresight.ranges import ground
from boresight.ranges.drawing.outdoors import FENCE_WIDTH, Field
from boresight.ranges.extent import Extent
from boresight.ranges.kinds import OpenRange
from boresight.ranges.obstacles import Path

R = TypeVar("R", bound=OpenRange, covariant=True)


class OpenDesign(Design[R]):
    indoors: ClassVar[bool] = False

    def heights(self, frequency: float) -> tuple[float, float]:
        """The source's and the antenna's; about an aperture up, on a range that states none."""
        size = self.antenna.shape.size
        return self.range.heights(frequency) if self.range.antenna_height else (size, size)

    def path(self, frequency: float) -> Path:
        return Path(self.range.length, *self.heights(frequency), self.beam(frequency))

    def zone(self, order: int = 1) -> ground.FresnelZone:
        """On the ground, at the lowest frequency, where it is largest."""
        low = self.antenna.edges[0]
        return ground.fresnel_zone(
            SPEED_OF_LIGHT / low, self.range.length, *self.heights(low), order
        )

    def field(self) -> Field:
        """What is built, as it is drawn."""
        antenna, low = self.antenna, self.antenna.edges[0]
        return Field(
            f"The {self.range.kind} range",
            self.range.length,
            self.heights(low),
            self.source,
            (antenna.aperture[0], antenna.aperture[-1]),
            self.range.aim(low),
            self.zone() if self.range.antenna_height else None,
        )

    def drawings(self) -> tuple[Drawing, ...]:
        return self.field().drawings()

    def works(self) -> list[FloatArray]:
        field, size = self.field(), self.antenna.shape.size
        pads = [(0.0, field.source, field.source), (field.length, size, size)]
        pads += [(fence.distance, 0.1, FENCE_WIDTH * fence.height) for fence in field.fences]
        outlines = [Extent(long, wide, 0, long / 2 - at).corners for at, long, wide in pads]
        return [*outlines, field.graded.outline()] if field.graded else outlines

    def extent(self) -> Extent:
        field = self.field()
        places = np.concatenate([*self.works(), *([field.zone.outline()] if field.zone else [])])
        length, width = np.ptp(places, axis=0).tolist()
        top = max(field.heights[0] + field.source / 2, field.heights[1] + field.aperture[1] / 2)
        return Extent(length, width, top, -float(places[:, 0].min()))

    def obstacle_to_prediction(self) -> str | None:
        if not all(verdict.passed for verdict in self.above_ground().verdicts[:1]):
            return "the antenna would be partly under the ground"
        return super().obstacle_to_prediction()

    def above_ground(self) -> Result:
        if not self.range.antenna_height:
            return Result("")
        high = self.antenna.edges[1]
        source, antenna = self.heights(high)
        half = self.antenna.aperture[-1] / 2
        advice = f"Raise the antenna above {show(half, 'm')}."
        verdicts = [Verdict("Antenna clears the ground", antenna, "at least", half, "m", advice)]
        if self.range.source_diameter:
            advice = f"It would touch the ground. Use one of at most {show(2 * source, 'm')}."
            verdicts.append(
                Verdict(
                    "Source clears the ground", source, "at least", self.source / 2, "m", advice
                )
            )
        return Result("", verdicts=tuple(verdicts))

    def ground_geometry(self) -> Result:
        """Where the ground ray bounces, and the first Fresnel zone about that point."""
        low, zone = self.antenna.edges[0], self.zone()
        ends = self.range.length, *self.heights(low)
        figures = (
            Figure(
                "grazing_angle_deg", "Grazing angle", float(np.degrees(ground.grazing_angle(*ends)))
            ),
            Figure(
                "specular_distance_m",
                "Bounce point from the source",
                ground.specular_distance(*ends),
            ),
            Figure("fresnel_zone_centre_m", "First Fresnel zone: centre", zone.centre),
            Figure("fresnel_zone_length_m", "First Fresnel zone: length", zone.length),
            Figure("fresnel_zone_width_m", "First Fresnel zone: width", zone.width),
        )
        return Result("", tuple(replace(figure, frequency=low) for figure in figures))

    def details(self) -> Result:
        chart = distance.error_chart(self.antenna, self.range.distance)
        return distance.curvature(self) + self.ground_geometry() + Result("", charts=(chart,))
