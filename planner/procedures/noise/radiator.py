"""Read a radiator that stands where the range's source does, on and off."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, Literal

from boresight.core import fields
from boresight.core.display import show
from boresight.core.document import KeyProblem, Section
from boresight.core.result import Result
from boresight.core.uncertainty import Uncertain
from boresight.measurements.formats import CutsFile
from boresight.measurements.radiometry import HotRadiatorGain, RadiatorEfficiency
from boresight.measurements.radiometry.calibration import KnownTemperature
from boresight.measurements.radiometry.extent import Extent
from boresight.measurements.radiometry.radiator import MeasuredWidth, Radiator, solid_angle
from boresight.measurements.radiometry.radiometer import MeasuredShare, Share
from boresight.measurements.radiometry.scattering import Cones
from boresight.planner.campaign import Campaign
from boresight.planner.observing.station import Station
from boresight.planner.procedures.base import boresight_position
from boresight.planner.procedures.noise.levels import Levels, foreseen
from boresight.planner.procedures.noise.listening import RadiometerUser
from boresight.planner.procedures.noise.tracking import audible
from boresight.planner.readings import Reading
from boresight.planner.steps import Ask, Move, Step, Wait
from boresight.ranges.aperture import near_gain_error
from boresight.ranges.focusing import focused_gain_error
from boresight.ranges.kinds import Focused

_NEAR_ERROR_TRUST = 0.3  # the share of a computed correction that the real illumination may change


class PlannedRadiator(Section):
    """A disc that faces the antenna when every axis is at zero."""

    temperature: fields.MeasuredTemperature
    background: fields.MeasuredTemperature
    """Of what it hides, or its own when it is off."""
    diameter: fields.MeasuredLength
    distance: fields.MeasuredLength | None = None
    """Defaults to the range's length."""


class OnRadiator(RadiometerUser):
    """On a focused range, the feed is moved out first."""

    radiator: PlannedRadiator

    def disc(self, campaign: Campaign) -> Radiator:
        typed = self.radiator
        distance = typed.distance or (Uncertain(campaign.range.length) if campaign.range else None)
        if distance is None:
            raise KeyProblem("radiator.distance", "without a [range], this is needed. Add it.")
        if typed.temperature.value - typed.background.value < 1:
            raise KeyProblem(
                "radiator.temperature", "the radiator is no hotter than its background."
            )
        return Radiator(**dict(typed) | {"distance": distance})

    def defocus(self, campaign: Campaign) -> float:
        site, antenna = campaign.range, campaign.antenna
        if not isinstance(site, Focused) or antenna.focal_length is None:
            return 0.0
        return site.feed_shift(antenna.focal_length, antenna.shape.size)

    def near_error_db(self, station: Station) -> float:
        """What the short distance costs on the axis."""
        antenna, shift = station.campaign.antenna, self.defocus(station.campaign)
        distance = self.disc(station.campaign).distance.value
        if shift and antenna.focal_length:
            return focused_gain_error(
                antenna.shape, antenna.focal_length, shift, station.wavelength, distance
            )
        return near_gain_error(antenna.shape, station.wavelength, distance)

    def expected_rise(self, station: Station) -> float:
        disc = self.disc(station.campaign)
        size = Extent("disc", disc.angle.value).size_factor(station.beamwidth)
        share = station.gain * solid_angle(disc.angle.value) / (4 * math.pi * size)
        return disc.contrast * min(share * 10 ** (self.near_error_db(station) / 10), 0.9)

    def face_the_radiator(self, campaign: Campaign, line_loss: float = 0.0) -> Iterator[Step]:
        disc = self.disc(campaign)
        if shift := self.defocus(campaign):
            yield Ask(f"Move the feed {show(shift, 'm')} away from the dish.", {"defocus": shift})
        setup = {f"radiator_{key}": value.value for key, value in disc} | {"line_loss": line_loss}
        words = f"and set the radiator {show(disc.distance.value, 'm')} in front of it"
        yield from self.connect_antenna(campaign, words, {"scene": "radiator", **setup})
        yield Move(boresight_position(campaign))

    def turn(self, state: Literal["on", "off"]) -> Iterator[Step]:
        words = {"on": "on, or put the disc in its place", "off": "off, or take the disc away"}
        yield Ask(f"Turn the radiator {words[state]}.", {"radiator": state})
        yield Wait(self.settle, "for the radiator to settle")


class RiseOnRadiator(OnRadiator):
    hot_load: KnownTemperature
    cold_load: KnownTemperature
    line_loss: fields.MeasuredLoss | None = None
    vswr: fields.MeasuredVswr | None = None

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        yield from self.begin(campaign)
        yield from self.read_loads(campaign, self.hot_load, self.cold_load)
        yield from self.face_the_radiator(campaign, self.line_loss.value if self.line_loss else 0.0)
        yield from self.turn("off")
        yield from self.prepare_ranging(campaign)
        yield from self.read_ranged(campaign, "off")
        yield from self.turn("on")
        yield from self.read_ranged(campaign, "on")
        yield from self.turn("off")
        yield from self.read_ranged(campaign, "off")

    def rise_keys(self, campaign: Campaign, levels: Levels) -> dict[str, Any]:
        return {
            "radiator": self.disc(campaign),
            "hot_load": levels.load("hot", self.hot_load),
            "cold_load": levels.load("cold", self.cold_load),
            "reading": levels["on"],
            "background_reading": levels["off"],
            "line_loss": self.line_loss,
            "vswr": self.vswr,
            "radiometer": levels.radiometer,
        }

    def forecast(self, station: Station, rise: float) -> tuple[Result, Levels]:
        cold = self.radiator.background.value
        kelvins = {"hot": self.hot_load.nominal, "cold": self.cold_load.nominal}
        levels = Levels.forecast(station, kelvins | {"on": cold + rise, "off": cold}, self.dwell)
        said = Result(
            "", warnings=tuple(self.warnings(station.campaign)), notes=station.assumptions
        )
        return audible(station, rise, cold, self.dwell) + said, levels


class RadiatorGainProcedure(RiseOnRadiator):
    """The keys of `reduce`, less the readings. The loss at a short distance is worked out."""

    beamwidth: MeasuredWidth | None = None
    """Defaults to the one that [antenna] implies."""

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> HotRadiatorGain:
        return self._inputs(self.station(campaign), Levels.taken(campaign.radiometer, readings))

    def _inputs(self, station: Station, levels: Levels) -> HotRadiatorGain:
        error = self.near_error_db(station)
        return HotRadiatorGain(
            **self.rise_keys(station.campaign, levels),
            beamwidth=self.beamwidth or station.expected_beamwidth,
            near_gain_error=Uncertain(error, abs(error) * _NEAR_ERROR_TRUST),
        )

    def assess(self, campaign: Campaign) -> Result:
        station = self.station(campaign)
        result, levels = self.forecast(station, self.expected_rise(station))
        if not result.passed:
            return result
        return result + foreseen(self._inputs(station, levels), "gain_dbi", "the gain")

    def warnings(self, campaign: Campaign) -> Iterator[str]:
        if (error := self.near_error_db(self.station(campaign))) < -1:
            yield (
                f"The short distance costs {show(-error, 'dB')}, too much to be put back by "
                'calculation. Move the radiator away, or focus the antenna: range.kind = "focused".'
            )


class RadiatorEfficiencyProcedure(RiseOnRadiator):
    """The keys of `reduce`, less the readings."""

    zone: Literal["far", "aperture"] = "far"
    efficiency: MeasuredShare | None = None
    diffracted: MeasuredShare | None = None
    sky_temperature: fields.MeasuredTemperature | None = None
    pattern: CutsFile | None = None
    cones: Cones = ()
    pattern_error: Share | None = None

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> RadiatorEfficiency:
        return self._inputs(campaign, Levels.taken(campaign.radiometer, readings))

    def _inputs(self, campaign: Campaign, levels: Levels) -> RadiatorEfficiency:
        own = type(self).model_fields.keys() - RiseOnRadiator.model_fields.keys()
        return RadiatorEfficiency(
            **self.rise_keys(campaign, levels),
            **{key: getattr(self, key) for key in own},
            aperture=max(campaign.antenna.aperture),
        )

    def assess(self, campaign: Campaign) -> Result:
        station = self.station(campaign)
        near = self.zone == "aperture"
        rise = 0.8 * self.disc(campaign).contrast if near else self.expected_rise(station)
        result, levels = self.forecast(station, rise)
        if not result.passed:
            return result
        forecast = self._inputs(campaign, levels)
        return result + foreseen(forecast, "equivalent_efficiency", "the equivalent efficiency")
