"""Tip the antenna from the zenith toward the horizon and back, through empty sky."""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated

import numpy as np
from pydantic import Field

from boresight.core import fields
from boresight.core.errors import located
from boresight.core.result import Result
from boresight.core.uncertainty import mean_of
from boresight.measurements.radiometry.calibration import KnownTemperature
from boresight.measurements.radiometry.radiometer import MeasuredShare
from boresight.measurements.radiometry.tipping import Tip
from boresight.planner.campaign import Campaign
from boresight.planner.observing.cold_points import clear_line
from boresight.planner.observing.station import Station
from boresight.planner.procedures.noise.levels import Levels, foreseen
from boresight.planner.procedures.noise.listening import RadiometerUser, wait_for
from boresight.planner.readings import Reading, labelled
from boresight.planner.steps import Acquire, Move, Step
from boresight.ranges.sky import AntennaTemperature
from boresight.ranges.sky.observatory import Elevation

Elevations = Annotated[tuple[Elevation, ...], Field(min_length=3)]
UNDER_THE_SKY = "and stand clear: it will move"
SET_UP = 600.0  # seconds allowed for the operator and the slews


def tip_window(
    station: Station, elevations: Sequence[float], dwell: float, after: float
) -> tuple[float, dict[str, float]]:
    """When to tip, and at what azimuth, if the campaign says where it is and can turn."""
    with located("elevations"):
        Tip(np.array(elevations), np.zeros(len(elevations))).slope()
    campaign = station.campaign
    if station.site.latitude is None or "azimuth" not in campaign.axes:
        return after, {}
    duration = SET_UP + 2 * len(elevations) * (dwell + 5)
    begins, azimuth = clear_line(campaign, station.site, elevations, after, duration)
    return begins, {"azimuth": azimuth}


def tip_steps(elevations: Sequence[float], rest: dict[str, float]) -> Iterator[Step]:
    """Down and up again, so that a steady drift cancels."""
    down = sorted(elevations, reverse=True)
    for elevation in (*down, *reversed(down)):
        yield Move(rest | {"elevation": elevation})
        yield Acquire("radiometer", "tip")


def tip_of(readings: Sequence[Reading]) -> Tip:
    stops: dict[float, list[Reading]] = {}
    for reading in labelled(readings, "tip"):
        stops.setdefault(reading.commanded["elevation"], []).append(reading)
    means = [mean_of([reading.values.real for reading in stop]) for stop in stops.values()]
    return Tip(
        np.array([np.mean([r.position["elevation"] for r in stop]) for stop in stops.values()]),
        np.array([mean.value for mean in means]),
        labelled(readings, "tip")[0].unit,
        np.array([mean.u for mean in means]),
    )


def forecast_tip(station: Station, elevations: Sequence[float], dwell: float) -> Tip:
    """Its noise is made to alternate, for a fit finds its uncertainty in the scatter."""
    kelvin = np.array([station.cold_sky(elevation) for elevation in sorted(elevations)])
    noise = np.array([station.noise(t, 2 * dwell) for t in kelvin])
    return Tip(np.sort(elevations), kelvin + noise * (-1) ** np.arange(kelvin.size), "V", noise)


class TippingProcedure(RadiometerUser):
    """The keys of `reduce`, less the readings."""

    hot_load: KnownTemperature
    cold_load: KnownTemperature
    elevations: Elevations = tuple(map(math.radians, (90, 60, 45, 35, 28, 23, 19, 15)))
    azimuth: fields.Angle | None = None
    """Defaults to one that is clear of the Sun, the Moon and the galactic plane."""
    sky_share: MeasuredShare | None = None

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        return self.steps_from(campaign, campaign.start.timestamp())

    def steps_from(self, campaign: Campaign, begins: float) -> Iterator[Step]:
        due, rest = begins, {"azimuth": self.azimuth or 0.0}
        if self.azimuth is None:
            due, rest = tip_window(self.station(campaign), self.elevations, self.dwell, begins)
        yield from wait_for(due, begins, "for empty sky")
        yield from self.begin(campaign)
        yield from self.read_loads(campaign, self.hot_load, self.cold_load)
        yield from self.connect_antenna(campaign, UNDER_THE_SKY, {"scene": "open sky"})
        yield from tip_steps(self.elevations, rest)

    def warnings(self, campaign: Campaign) -> Iterator[str]:
        if self.azimuth is not None or self.station(campaign).site.latitude is None:
            yield (
                "The antenna's path was not checked for the Sun, the Moon or the Milky Way. Give "
                "[observatory] a latitude and a longitude, and leave azimuth out."
            )

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> AntennaTemperature:
        return self._inputs(campaign, Levels.taken(campaign.radiometer, readings), tip_of(readings))

    def _inputs(self, campaign: Campaign, levels: Levels, tip: Tip) -> AntennaTemperature:
        station = self.station(campaign)
        return AntennaTemperature(
            hot_load=levels.load("hot", self.hot_load),
            cold_load=levels.load("cold", self.cold_load),
            tipping=tip,
            sky_share=self.sky_share,
            frequency=station.frequency,
            observatory=station.site,
            radiometer=levels.radiometer,
        )

    def assess(self, campaign: Campaign) -> Result:
        station = self.station(campaign)
        kelvins = {"hot": self.hot_load.nominal, "cold": self.cold_load.nominal}
        levels = Levels.forecast(station, kelvins, self.dwell)
        forecast = self._inputs(
            campaign, levels, forecast_tip(station, self.elevations, self.dwell)
        )
        result = foreseen(forecast, "antenna_temperature_k", "the antenna temperature")
        return result + Result(
            "", warnings=tuple(self.warnings(campaign)), notes=station.assumptions
        )
