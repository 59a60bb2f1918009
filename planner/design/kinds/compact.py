"""A compact range, whose reflector turns a feed's wave into a plane one."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np

from boresight.core.charts import Drawing
from boresight.core.display import show
from boresight.core.numeric import SPEED_OF_LIGHT, field_db
from boresight.core.result import Figure, Result, Verdict
from boresight.planner.design.brief import Brief, Family, Keys, metres, rounded_up
from boresight.planner.design.kinds.indoors import PYRAMIDS_NOTE, IndoorDesign, thicker, usable_band
from boresight.ranges.absorber import pyramid_db
from boresight.ranges.drawing.indoors import draw_compact
from boresight.ranges.extent import Extent
from boresight.ranges.kinds import Compact
from boresight.ranges.link import path_loss_db
from boresight.ranges.strays import Stray, reradiation_db
from boresight.ranges.wavefront import CollimatedWave

_TAPER_LIMIT_DB = 1.0
_EDGE_RAYS_DB = (-45, -50, -55)  # what a search may ask of the maker
_ZONE_DISTANCE = 5 / 3  # focal lengths
_SURFACE_WAVELENGTHS = 1 / 144  # the error that ripples the phase by 5°


class CompactDesign(IndoorDesign[Compact]):
    def waves(self, frequency: float) -> tuple[CollimatedWave]:
        return (CollimatedWave(self.beam(frequency), math.inf, self.range.focal_length),)

    def transfer_db(self, frequency: float) -> float:
        return -path_loss_db(SPEED_OF_LIGHT / frequency, self.range.focal_length)

    def reradiation(self, frequency: float) -> float:
        wavelength = SPEED_OF_LIGHT / frequency
        return reradiation_db(self.source, self.antenna.shape, wavelength, self.range.focal_length)

    def strays(self, frequency: float) -> list[Stray]:
        site = self.range
        strays = [
            Stray(
                "reflector's edge",
                site.edge_diffraction,
                math.atan2(site.reflector / 2, site.length),
            )
        ]
        if site.absorber:
            level = float(pyramid_db(site.absorber * frequency / SPEED_OF_LIGHT))
            strays.append(Stray("back wall", level, math.pi))
        return strays

    def extent(self) -> Extent:
        """The reflector's frame, the positioner and the feed each get half a reflector."""
        site = self.range
        margin = (site.absorber or 0) + self.clearance
        behind = site.reflector / 4 + margin
        length = (
            behind
            + max(site.length, site.focal_length)
            + self.zone / 2
            + site.reflector / 4
            + margin
        )
        return Extent(
            length, 1.25 * site.reflector + 2 * margin, 1.4 * site.reflector + 2 * margin, behind
        )

    def drawings(self) -> tuple[Drawing, ...]:
        return draw_compact(self.range, self.extent(), self.zone)

    @property
    def _largest_zone(self) -> float:
        return max(min(self.range.reflector / 2, self.range.reflector - 2 * self.range.edge), 0)

    def criteria(self) -> Result:
        site, (low, high), (longest, shortest) = self.range, self.antenna.edges, self.wavelengths
        rim = np.array([self.zone / 2])
        taper = -float(field_db(self.waves(high)[0].field(rim, 0 * rim))[0])
        holding = max(2 * self.zone, self.zone + 2 * site.edge)
        needs = (
            ("Reflector holds the quiet zone", "reflector", site.reflector, holding, None),
            (
                "Reflector wide enough for the band",
                "reflector",
                site.reflector,
                site.reflector_wavelengths * longest,
                low,
            ),
            ("Edge treatment", "edge", site.edge, site.edge_wavelengths * longest, low),
            (
                "Quiet zone beyond the feed",
                "length",
                site.length,
                site.focal_length + self.zone / 2,
                None,
            ),
        )
        verdicts = [
            Verdict(label, actual, "at least", least, "m", f"Make {key} {show(least, 'm')}.", at)
            for label, key, actual, least, at in needs
        ]
        advice = "Use a smaller feed, or a longer focal length."
        verdicts.append(
            Verdict(
                "Taper over the quiet zone", taper, "at most", _TAPER_LIMIT_DB, "dB", advice, high
            )
        )
        if site.surface_error:
            finest = _SURFACE_WAVELENGTHS * shortest
            advice = f"Ask for a surface within {show(finest, 'm')} rms."
            verdicts.append(
                Verdict("Surface error", site.surface_error, "at most", finest, "m", advice, high)
            )
        for stray in self.strays(low)[1:]:
            limit, advice = site.max_reflectivity, thicker(site.max_reflectivity, longest)
            verdicts.append(
                Verdict(
                    "Echo from the back wall", stray.level_db, "at most", limit, "dB", advice, low
                )
            )
        return self.zone_holds_antenna() + Result("", (), tuple(verdicts))

    def details(self) -> Result:
        site, high = self.range, self.antenna.edges[1]
        longest = min(
            site.reflector / site.reflector_wavelengths, site.edge / site.edge_wavelengths
        )
        highest = (
            SPEED_OF_LIGHT * _SURFACE_WAVELENGTHS / site.surface_error
            if site.surface_error
            else math.inf
        )
        finest = _SURFACE_WAVELENGTHS * self.wavelengths[1]
        figures = (
            Figure("quiet_zone_max_m", "Largest quiet zone", self._largest_zone),
            Figure(
                "quiet_zone_distance_m",
                "Usual place for the quiet zone",
                _ZONE_DISTANCE * site.focal_length,
            ),
            *usable_band(longest, highest)[: 2 if site.surface_error else 1],
            Figure("surface_error_max_m", "Largest surface error, rms", finest, frequency=high),
            Figure(
                "path_loss_db",
                "Path loss, that of the focal length",
                -self.transfer_db(high),
                None,
                high,
            ),
        )
        notes = [
            f"The edge's rays are taken at {site.edge_diffraction:g} dB (range.edge_diffraction), "
            f"and the feed as {show(self.source, 'm')} across. The offset feed's cross-polar field "
            "and its leakage are not predicted."
        ]
        return Result("", figures, notes=(*notes, PYRAMIDS_NOTE) if site.absorber else tuple(notes))

    @staticmethod
    def families(brief: Brief) -> Iterator[Family]:
        usual = {key: field.default for key, field in Compact.model_fields.items()}
        edge = rounded_up(usual["edge_wavelengths"] * brief.longest_wavelength)
        widest = usual["reflector_wavelengths"] * brief.longest_wavelength
        reflector = max(2 * brief.size, brief.size + 2 * edge, widest)

        def keys(edge_rays: int, thickness: float, length: float) -> Keys:
            return {
                "length": metres(length),
                "reflector": metres(reflector),
                "focal_length": metres(length / _ZONE_DISTANCE),
                "edge": metres(edge),
                "edge_diffraction": f"{edge_rays} dB",
                "absorber": metres(thickness),
            }

        for thickness, edge_rays in product(brief.absorbers, _EDGE_RAYS_DB):
            yield Family(_ZONE_DISTANCE * reflector, partial(keys, edge_rays, thickness), 4)
