"""A tapered chamber, for frequencies at which side-wall absorber is too thin to work."""

import math
from collections.abc import Iterator
from functools import partial

from boresight.core.charts import Drawing
from boresight.core.display import show
from boresight.core.numeric import SPEED_OF_LIGHT
from boresight.core.result import Figure, Result, Verdict
from boresight.planner.design import distance
from boresight.planner.design.brief import Brief, Family, Keys, metres, rounded_up
from boresight.planner.design.kinds.indoors import PYRAMIDS_NOTE, IndoorDesign, thicker, usable_band
from boresight.ranges.absorber import pyramid_db, pyramid_wavelengths
from boresight.ranges.drawing.indoors import draw_tapered
from boresight.ranges.extent import Extent
from boresight.ranges.kinds import TaperedChamber
from boresight.ranges.strays import Stray

_APEX_LIMIT = 30.0  # degrees
_LENGTHS = 0.5 + 0.5 / math.tan(math.radians(_APEX_LIMIT / 2))  # in widths, at that angle
_PREFERRED_BELOW = 1e9


class TaperedDesign(IndoorDesign[TaperedChamber]):
    @property
    def _to_back_tips(self) -> float:
        return self.range.width / 2 - self.range.absorber

    @property
    def _spreading_db(self) -> float:
        """What the back wall's echo loses by its longer path."""
        return -20 * math.log10(1 + 2 * max(self._to_back_tips, 0) / self.range.length)

    def _back_wall_db(self, frequency: float) -> float:
        return (
            float(pyramid_db(self.range.absorber * frequency / SPEED_OF_LIGHT)) + self._spreading_db
        )

    def strays(self, frequency: float) -> list[Stray]:
        """The taper's walls merge with the direct ray, which leaves the back wall."""
        return [Stray("back wall", self._back_wall_db(frequency), math.pi)]

    def extent(self) -> Extent:
        return Extent(self.range.length + self.range.width / 2, self.range.width, self.range.width)

    def drawings(self) -> tuple[Drawing, ...]:
        return draw_tapered(self.range, self.zone)

    def criteria(self) -> Result:
        site, low = self.range, self.antenna.edges[0]
        advice = f"Lengthen it to {show(_LENGTHS * site.width, 'm')}, or make the cube smaller."
        apex, limit = math.degrees(site.apex_angle), site.max_reflectivity
        more = thicker(limit - self._spreading_db, self.wavelengths[0])
        verdicts = (
            Verdict("Apex angle", apex, "at most", _APEX_LIMIT, "°", advice),
            self.zone_clears(self._to_back_tips, "Add twice {} to width."),
            Verdict(
                "Echo from the back wall",
                self._back_wall_db(low),
                "at most",
                limit,
                "dB",
                more,
                low,
            ),
        )
        return distance.far_field(self) + self.zone_holds_antenna() + Result("", (), verdicts)

    def details(self) -> Result:
        site, (low, high) = self.range, self.antenna.edges
        needed = pyramid_wavelengths(site.max_reflectivity - self._spreading_db) or math.inf
        gap = self._to_back_tips - self.zone / 2
        longest = min(
            site.absorber / needed, gap / max(site.clearance_wavelengths, 1e-9), site.length / 10
        )
        highest = site.length * SPEED_OF_LIGHT / (2 * self.antenna.shape.size**2)
        taper = max(site.length - site.width / 2, 0)
        area = 5 * site.width**2 + 2 * site.width * math.hypot(taper, site.width / 2)
        figures = (
            Figure("taper_length_m", "Length of the taper", taper),
            Figure("apex_angle_deg", "Apex angle", math.degrees(site.apex_angle)),
            *usable_band(longest, highest),
            Figure(
                "predicted_reflectivity_db",
                "Reflectivity: back wall",
                self._back_wall_db(low),
                None,
                low,
            ),
            Figure("absorber_area_m2", "Absorber to buy", area),
        )
        warnings = []
        if high > _PREFERRED_BELOW:
            warnings.append(
                "Above about 1 GHz the source must sit deep in the apex, or the taper's echoes "
                "part from the direct ray. That is not predicted: probe the field there."
            )
        notes = (
            "A taper's path loss does not follow Friis, so measure gain only by comparison.",
            PYRAMIDS_NOTE,
        )
        chart = distance.error_chart(self.antenna, site.length)
        return distance.curvature(self) + Result("", figures, (), tuple(warnings), notes, (chart,))

    @staticmethod
    def families(brief: Brief) -> Iterator[Family]:
        def keys(width: float, thickness: float, length: float) -> Keys:
            return {"length": metres(length), "width": metres(width), "absorber": metres(thickness)}

        for thickness in (
            brief.absorbers if SPEED_OF_LIGHT / brief.longest_wavelength < _PREFERRED_BELOW else ()
        ):
            width = rounded_up(brief.size + 2 * (brief.longest_wavelength + thickness))
            yield Family(max(brief.nearest(), _LENGTHS * width), partial(keys, width, thickness))
