"""A low source, whose direct and ground rays add at the test antenna."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from boresight.core.charts import LineChart, Trace
from boresight.core.display import show
from boresight.core.numeric import field_db
from boresight.core.result import Figure, Result, Table, Verdict
from boresight.planner.design import distance
from boresight.planner.design.base import across_band, centre_level_db
from boresight.planner.design.brief import Brief, Family, Keys, metres
from boresight.planner.design.kinds.outdoors import OpenDesign
from boresight.ranges import ground
from boresight.ranges.distortion import Distortion, distorted
from boresight.ranges.drawing.outdoors import Field
from boresight.ranges.kinds import GroundReflection
from boresight.ranges.strays import Stray
from boresight.ranges.wavefront import TwoRayWave

TAPER_LIMIT_DB = 0.25
_LOWEST = math.pi / (4 * math.acos(10 ** (-TAPER_LIMIT_DB / 20)))  # apertures up, for that taper
_VARIATION_DB = 1.0
_NULL_DB = -6.0  # over free space
_WEAK_REFLECTION = 0.5
_STEEP = math.radians(14)  # beyond this the small-angle source height is over 1 % low


class GroundReflectionDesign(OpenDesign[GroundReflection]):
    def strays(self, frequency: float) -> list[Stray]:
        """None: the ground ray is part of the wanted field."""
        return []

    def waves(self, frequency: float) -> tuple[TwoRayWave, ...]:
        site = self.range
        layout = self.beam(frequency), site.length, *site.heights(frequency), site.aim(frequency)
        return tuple(
            TwoRayWave(*layout, site.ground, polarization, site.roughness or 0.0)
            for polarization in site.polarizations
        )

    def distortions(self, frequency: float) -> dict[str, Distortion]:
        return {
            f"{plane}, {wave.polarization} polarization": distorted(
                self.antenna.shape, wave, upward
            )
            for wave in self.waves(frequency)
            for plane, upward in (("azimuth", False), ("elevation", True))
        }

    def transfer_db(self, frequency: float) -> float:
        return super().transfer_db(frequency) + min(map(centre_level_db, self.waves(frequency)))

    def field(self) -> Field:
        return replace(super().field(), graded=self.zone(self.range.graded_zones))

    def _cancelling(self) -> list[str]:
        """The polarizations in which the two rays nearly cancel somewhere in the band."""
        waves = (wave for f in self.antenna.edges for wave in self.waves(f))
        return sorted({wave.polarization for wave in waves if centre_level_db(wave) < _NULL_DB})

    def obstacle_to_prediction(self) -> str | None:
        if (obstacle := super().obstacle_to_prediction()) or not (null := self._cancelling()):
            return obstacle
        return f"in {' and '.join(null)} polarization the two rays nearly cancel at the antenna"

    def _grazing(self, frequency: float) -> float:
        return ground.grazing_angle(self.range.length, *self.heights(frequency))

    def criteria(self) -> Result:
        (low, high), site = self.antenna.edges, self.range
        height, tall = self.heights(low)[1], self.antenna.aperture[-1]
        bumps = ground.max_roughness(
            self.wavelengths[1], self._grazing(high), site.smoothness_factor
        )
        narrowed = tall * max(map(site.half_waves, (low, high)))
        taper = ground.vertical_taper_db(narrowed, height)
        figures = [
            Figure("source_height_m", "Source height", self.range.ideal_height(low), frequency=low),
            Figure("vertical_taper_db", "Vertical taper", taper),
            Figure("max_roughness_m", "Tallest bump allowed", bumps, frequency=high),
        ]
        if low < high:
            lowest = self.range.ideal_height(high)
            figures.insert(
                1, Figure("source_height_min_m", "Lowest source height", lowest, None, high)
            )
        advice = f"Raise the antenna to {show(_LOWEST * narrowed, 'm')}."
        verdicts = [Verdict("Vertical taper", taper, "at most", TAPER_LIMIT_DB, "dB", advice)]
        if site.source_height is not None:
            # The lobe's peak moves up as the source comes down; it should stay near the aperture.
            miss, worst = max(
                (height * abs(self.range.ideal_height(f) / site.source_height - 1), f)
                for f in (low, high)
            )
            ideal = show(site.ideal_height(worst), "m")
            advice = f"Set the source at {ideal} for {show(worst, 'Hz')}."
            label = "Lobe peak off the antenna's centre"
            verdicts.append(Verdict(label, miss, "at most", tall / 4, "m", advice, worst))
        if site.roughness is not None:
            advice = f"Grade the ground to {show(bumps, 'm')}."
            verdicts.append(
                Verdict("Roughness", site.roughness, "at most", bumps, "m", advice, high)
            )
        if height > tall / 2:
            spread, worst = self._variation()
            label = "Field's variation over real ground"
            figures.append(Figure("field_variation_db", label, spread, None, worst))
            advice = (
                "Raise the antenna, or move the source until the signal peaks. Over metal, each "
                "polarization needs a source height of its own: plan one at a time."
            )
            verdicts.append(Verdict(label, spread, "at most", _VARIATION_DB, "dB", advice, worst))
        own = Result("", tuple(figures), tuple(verdicts))
        return distance.far_field(self) + own + self.above_ground()

    def _variation(self) -> tuple[float, float]:
        """The most that the level varies from the aperture's bottom to its top, and where."""
        y = np.linspace(-0.5, 0.5, 41) * self.antenna.aperture[-1]
        return max(
            (float(np.ptp(field_db(wave.field(0 * y, y)))), f)
            for f in self.antenna.edges
            for wave in self.waves(f)
        )

    def details(self) -> Result:
        low, graded = self.antenna.edges[0], self.zone(self.range.graded_zones)
        area = math.pi / 4 * graded.length * graded.width
        figures = (
            Figure("graded_length_m", "Ground to grade: length", graded.length, frequency=low),
            Figure("graded_width_m", "Ground to grade: width", graded.width, frequency=low),
            Figure("graded_area_m2", "Ground to grade: area", area, frequency=low),
        )
        note = (
            f"Tilt the antenna down by {math.degrees(self.range.aim(low)):.3g}°, to look at the "
            "foot of the source tower."
        )
        own = Result("", figures, notes=(note,), charts=(self._field_chart(),))
        return super().details() + own + self._real_ground()

    def _real_ground(self) -> Result:
        site, low = self.range, self.antenna.edges[0]

        def reflection(frequency: float, polarization: ground.Polarization) -> float:
            return float(
                abs(site.ground.reflection(frequency, self._grazing(frequency), polarization))
            )

        columns = {
            "frequency_hz": "Frequency",
            "source_height_m": "Source height",
            "grazing_angle_deg": "Grazing",
            **{f"reflection_{p}": f"|Γ| {p}" for p in site.polarizations},
        }
        rows = tuple(
            (
                f,
                self.range.ideal_height(f),
                math.degrees(self._grazing(f)),
                *(reflection(f, p) for p in site.polarizations),
            )
            for f in across_band(self.antenna, 5)
        )
        figures = tuple(
            Figure(f"reflection_{p}", f"Ground's reflection, {p}", reflection(low, p), None, low)
            for p in site.polarizations
        )
        warnings = [
            f"The ground reflects only {weak:.2f} of a {p} wave, so the field is uneven. "
            "Lengthen the range, or lay a metal mesh and use horizontal polarization."
            for p in site.polarizations
            if (weak := reflection(low, p)) < _WEAK_REFLECTION
        ]
        if self._grazing(low) > _STEEP:
            warnings.append(
                "The source height's formula is for small grazing angles. Probe the field."
            )
        table = Table("Source height across the band", columns, rows)
        return Result("", figures, (), tuple(warnings), tables=(table,) if len(rows) > 1 else ())

    def _field_chart(self) -> LineChart:
        low, tall = self.antenna.edges[0], self.antenna.aperture[-1]
        height = self.heights(low)[1]
        y = np.linspace(-0.9, 0.9, 181) * height
        waves = self.waves(low)
        traces = tuple(
            Trace(height + y, field_db(w.field(0 * y, y)), w.polarization) for w in waves
        )
        return LineChart(
            f"Field at the test tower at {show(low, 'Hz')}",
            "Height (m)",
            "Over free space (dB)",
            traces,
            (-15, 7),
            spans=((height - tall / 2, height + tall / 2, "aperture"),),
        )

    @staticmethod
    def families(brief: Brief) -> Iterator[Family]:
        def keys(height: float, length: float) -> Keys:
            return {"length": metres(length), "antenna_height": metres(height)}

        lowest = _LOWEST * brief.most(lambda antenna: antenna.aperture[-1])
        for taller in (1, 1.25, 1.6, 2, 3, 5):
            shortest = max(brief.nearest(), taller * lowest / math.tan(_STEEP))
            yield Family(shortest, partial(keys, taller * lowest))
