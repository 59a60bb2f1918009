"""A design in its surroundings, and the errors that it will make at one frequency."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np

from boresight.core.numeric import SPEED_OF_LIGHT, power_db
from boresight.core.uncertainty import Uncertain
from boresight.measurements.reduction import Curve
from boresight.planner.antenna import Standard
from boresight.planner.design.base import Design, across_band
from boresight.planner.design.kinds.outdoors import OpenDesign
from boresight.planner.design.targets import Targets
from boresight.ranges.aperture import Aperture
from boresight.ranges.distortion import Distortion, stray_error_db, undistorted
from boresight.ranges.kinds import Range
from boresight.ranges.link import Link, noise_field
from boresight.ranges.obstacles import Intrusion, Path
from boresight.ranges.site import Site
from boresight.ranges.source import SourceBeam
from boresight.ranges.strays import Stray, received

_EFFICIENCY = 0.7  # of an antenna whose gain is not stated, over its aperture's directivity
_HORN_DBI, _HORN_SIDELOBES_DB = 22.0, -15.0  # a standard gain horn, when none is stated
_SLOPE = math.pi / (4 * math.log(2))  # a sidelobe's slope over the beam's curvature, in λ/D

_intrusion = lru_cache(maxsize=4096)(Path.intrusion)


@dataclass(frozen=True)
class Levels:
    """In dBm at the receiver, with the beam on the source."""

    signal: float
    noise: float

    @property
    def dynamic_range(self) -> float:
        return self.signal - self.noise


@dataclass(frozen=True)
class Forecast:
    """Fields are over the antenna's peak. `strays` is None where the range's are not known."""

    frequency: float
    aperture: Aperture
    cuts: dict[str, Distortion]
    strays: list[Stray] | None
    reradiation_db: float
    noise: float
    standard: SourceBeam | None
    """The gain standard's beam, unless its echoes are averaged away."""

    @cached_property
    def _heard(self) -> tuple[float, float]:
        """On the axis, and at the worst of the sidelobes."""
        strays, wavelength = self.strays or [], SPEED_OF_LIGHT / self.frequency
        beam = undistorted(self.aperture, wavelength).first_null_angle
        turned = [math.copysign(max(abs(s.azimuth), beam), s.azimuth) for s in strays]
        heard = received(strays, self.aperture, wavelength, np.array([0.0, *turned]))
        return float(heard[0]), float(heard[1:].max(initial=0))

    @property
    def stray_in_cut(self) -> float:
        """The echoes' field where the sidelobes of an azimuth cut meet them most strongly."""
        return self._heard[1]

    @property
    def gain_bias_db(self) -> float:
        return max((cut.gain_db for cut in self.cuts.values()), key=abs)

    @property
    def gain_ripple_db(self) -> float:
        return stray_error_db(self._heard[0] + 10 ** (self.reradiation_db / 20))

    @property
    def standard_ripple_db(self) -> float:
        """The standard's beam is wide, so it often lets in more echo than the antenna's."""
        if self.standard is None:
            return 0.0
        heard = (
            stray.field * float(self.standard.field(stray.off_axis)) for stray in self.strays or ()
        )
        return stray_error_db(math.hypot(*heard))

    @property
    def gain_error_db(self) -> float:
        ripple = self.gain_ripple_db + self.standard_ripple_db
        return abs(self.gain_bias_db) + ripple + stray_error_db(self.noise)

    @property
    def first_sidelobe_bias_db(self) -> float | None:
        errors = [cut.lobes[0].error_db for cut in self.cuts.values() if cut.lobes]
        return max(errors, key=abs, default=None)

    @property
    def broadening(self) -> float | None:
        shares = [cut.broadening for cut in self.cuts.values()]
        return max((share for share in shares if share is not None), key=abs, default=None)

    def sidelobe_error_db(self, level_db: float) -> float:
        stray, level = self.stray_in_cut + self.noise, 10 ** (level_db / 20)
        return max(cut.sidelobe_error_db(level, stray) for cut in self.cuts.values())

    @property
    def boresight_error(self) -> float:
        """The field's own tilt, and the most that an echo on a sidelobe's slope adds."""
        narrowest = min(self.aperture.width, self.aperture.height or math.inf)
        lobe = min(SPEED_OF_LIGHT / self.frequency / narrowest, 1)
        return max(abs(cut.shift) for cut in self.cuts.values()) + _SLOPE * lobe * self._heard[0]


@dataclass(frozen=True)
class Study:
    design: Design[Range]
    site: Site | None = None
    link: Link | None = None
    targets: Targets | None = None
    standard: Standard | None = None
    qualified: Curve | None = None
    """The reflectivity that was measured, which takes the place of every predicted echo."""

    def intrusions(self, frequency: float) -> list[Intrusion]:
        """Of each building and mast. A room's walls shut them out."""
        if self.site is None or not isinstance(self.design, OpenDesign):
            return []
        path, obstacles = self.design.path(frequency), self.site.survey.obstacles
        return [_intrusion(path, one) for one in obstacles if one.obstacle.kind != "keep-out"]

    def antenna_gain_dbi(self, frequency: float) -> float:
        antenna = self.design.antenna
        directivity = antenna.shape.directivity(SPEED_OF_LIGHT / frequency)
        return float(power_db(_EFFICIENCY * directivity)) if antenna.gain is None else antenna.gain

    def source_gain_dbi(self, link: Link, frequency: float) -> float:
        typed = link.source_gain
        return self.design.beam(frequency).gain_dbi if typed is None else typed

    def levels(self, link: Link, frequency: float) -> Levels:
        place = self.design.antenna.place_in_band(frequency)
        gains = self.source_gain_dbi(link, frequency) + self.antenna_gain_dbi(frequency)
        coupling = min(gains + self.design.transfer_db(frequency), 0)
        return Levels(
            link.radiated(place) + coupling + link.receiving_gain(place), link.noise(place)
        )

    def forecast(self, frequency: float) -> Forecast:
        design, strays = self.design, self.design.strays(frequency)
        if self.qualified:
            level = float(np.interp(frequency, self.qualified.frequency, self.qualified.values))
            strays = [Stray("range as it was qualified", level, anywhere=True)]
        elif echoes := [intrusion.echo for intrusion in self.intrusions(frequency)]:
            strays = [*(strays or []), *echoes]
        noise = noise_field(self.levels(self.link, frequency).dynamic_range) if self.link else 0.0
        cuts, again = design.distortions(frequency), design.reradiation(frequency)
        standard = self._standard_beam(frequency) if strays else None
        return Forecast(frequency, design.antenna.shape, cuts, strays, again, noise, standard)

    def _standard_beam(self, frequency: float) -> SourceBeam | None:
        if self.targets and self.targets.averaged_standard:
            return None
        certified = self.standard.gain if self.standard else None
        if certified is None:
            gain = min(_HORN_DBI, self.antenna_gain_dbi(frequency))
        elif isinstance(certified, Uncertain):
            gain = certified.value
        else:
            gain = float(np.interp(frequency, certified.frequency, certified.gain_dbi))
        return SourceBeam.with_gain(gain, SPEED_OF_LIGHT / frequency, _HORN_SIDELOBES_DB)

    @cached_property
    def _forecast_once(self) -> Callable[[float], Forecast]:
        return cache(self.forecast)

    def hardest_first(self) -> Iterator[Forecast]:
        """`forecasts`, each worked out only when it is reached."""
        band = across_band(self.design.antenna, 3)
        if self.qualified:
            inside = np.clip(self.qualified.frequency, band[0], band[-1])
            levels = np.interp(inside, self.qualified.frequency, self.qualified.values)
            band = sorted({*band, float(inside[levels.argmax()])})
        if not self.design.obstacle_to_prediction():
            yield from map(self._forecast_once, (band[-1], *band[:-1]))

    @cached_property
    def forecasts(self) -> list[Forecast]:
        """At the band's edges, its middle and its worst qualified frequency, if it can be told."""
        return sorted(self.hardest_first(), key=lambda forecast: forecast.frequency)
