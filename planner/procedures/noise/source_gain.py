"""Gain and G/T on a source of known flux."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, Self

from pydantic import model_validator

from boresight.core import fields
from boresight.core.document import KeyProblem
from boresight.core.result import Result
from boresight.measurements.radiometry.calibration import KnownTemperature
from boresight.planner.campaign import Campaign
from boresight.planner.observing.cold_points import cold_point
from boresight.planner.observing.station import Station
from boresight.planner.observing.windows import Visit
from boresight.planner.procedures.noise import tracking
from boresight.planner.procedures.noise.levels import Levels, foreseen
from boresight.planner.procedures.noise.listening import temperature_setup
from boresight.planner.procedures.noise.on_off import OnSource
from boresight.planner.readings import Reading, labelled
from boresight.planner.steps import Ask, Move, Step, Tags
from boresight.ranges.sky import GOverT, RadioSourceGain
from boresight.ranges.sky.cold_sky import ColdAntenna, ColdSky


class GOverTProcedure(OnSource):
    """The keys of `reduce`, less the readings."""

    def observe(self, station: Station, visit: Visit) -> Iterator[Step]:
        yield from self.read_zero(station.campaign)
        yield from self.face_the_sky(station.campaign, tracking.described(station, self.source))
        yield from self.look(station, visit)

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> GOverT:
        levels = Levels.taken(campaign.radiometer, readings)
        return GOverT(**self.observed(self.station(campaign), levels, readings))

    def forecast(self, station: Station, levels: Levels, observation: dict[str, Any]) -> Result:
        return foreseen(GOverT(**observation), "g_over_t_db_per_k", "G/T")


class SourceGainProcedure(OnSource):
    """The keys of `reduce`, less the readings. An input attenuator serves as the hot load."""

    hot_load: KnownTemperature
    cold_sky: ColdAntenna | None = None
    """Its patch is chosen away from the Sun, the Moon and the galactic plane."""
    cold_load: KnownTemperature | None = None
    zenith_horn: ColdAntenna | None = None
    vswr: fields.MeasuredVswr | None = None

    @model_validator(mode="after")
    def _one_cold_standard(self) -> Self:
        if [self.cold_sky, self.cold_load, self.zenith_horn].count(None) != 2:
            raise KeyProblem("cold_sky", "give just one of cold_sky, cold_load and zenith_horn.")
        return self

    def observe(self, station: Station, visit: Visit) -> Iterator[Step]:
        campaign, target = station.campaign, tracking.described(station, self.source)
        if self.cold_sky is None:
            yield from self._read_standards(campaign)
            yield from self.face_the_sky(campaign, target)
            yield from self.look(station, visit)
            return
        duration = self.need(station).duration
        patch = cold_point(campaign, station.site, visit.begins, duration, visit.azimuth[0])
        # Before and after, so that a steady drift of the gain cancels.
        yield from self._read_ambient(campaign, target)
        yield Move(patch)
        yield from self.read("cold")
        yield from self.look(station, visit)
        yield Move(patch)
        yield from self.read_ranged(campaign, "cold")
        yield from self._read_ambient(campaign, target)

    def _read_ambient(self, campaign: Campaign, target: Tags) -> Iterator[Step]:
        radiometer = campaign.radiometer
        if radiometer.full_attenuation and radiometer.attenuator_at == "input":
            text = "See that the attenuator is at the hot load's temperature."
            yield Ask(text, temperature_setup("hot", self.hot_load))
            yield from self.face_the_sky(campaign, target)
            yield from self.read_fully_in(campaign, "hot")
        else:
            yield from self.read_load(campaign, "hot", self.hot_load)
            yield from self.face_the_sky(campaign, target)

    def _read_standards(self, campaign: Campaign) -> Iterator[Step]:
        yield from self.read_load(campaign, "hot", self.hot_load)
        if self.cold_load:
            yield from self.read_load(campaign, "cold", self.cold_load)
        elif horn := self.zenith_horn:
            passed = 10 ** (-horn.feed_loss.value / 10)
            yield from self.read_horn("cold", passed, horn.feed_temperature.value)

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> RadioSourceGain:
        station, levels = self.station(campaign), Levels.taken(campaign.radiometer, readings)
        elevation = labelled(readings, "cold")[0].commanded["elevation"] if self.cold_sky else None
        return self._inputs(station, levels, self.observed(station, levels, readings), elevation)

    def _inputs(
        self, station: Station, levels: Levels, observation: dict[str, Any], elevation: float | None
    ) -> RadioSourceGain:
        def read(antenna: ColdAntenna | None) -> ColdSky | None:
            more: dict[str, Any] = {
                "elevation": elevation or math.pi / 2,
                "reading": levels["cold"],
            }
            return ColdSky(**dict(antenna) | more) if antenna else None

        area = station.campaign.antenna.shape.area
        return RadioSourceGain(
            **observation,
            hot_load=levels.load("hot", self.hot_load),
            cold_sky=read(self.cold_sky),
            cold_load=levels.load("cold", self.cold_load) if self.cold_load else None,
            zenith_horn=read(self.zenith_horn),
            vswr=self.vswr,
            aperture=math.sqrt(4 * area / math.pi),
        )

    def standards(self, station: Station) -> dict[str, float]:
        cold = self.cold_load.nominal if self.cold_load else station.cold_sky(math.pi / 2)
        return {"hot": self.hot_load.nominal, "cold": cold}

    def forecast(self, station: Station, levels: Levels, observation: dict[str, Any]) -> Result:
        return foreseen(self._inputs(station, levels, observation, None), "gain_dbi", "the gain")
