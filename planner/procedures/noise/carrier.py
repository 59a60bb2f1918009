"""G/T on a geostationary satellite's carrier."""

from collections.abc import Iterator, Sequence

from boresight.core.numeric import BOLTZMANN
from boresight.core.result import Result
from boresight.measurements.radiometry.detector import values_of
from boresight.planner.campaign import Campaign
from boresight.planner.observing.station import Station
from boresight.planner.observing.windows import Need, Visit
from boresight.planner.procedures.noise import tracking
from boresight.planner.procedures.noise.levels import Levels, foreseen
from boresight.planner.procedures.noise.on_off import OnOff
from boresight.planner.readings import Reading
from boresight.planner.steps import Step
from boresight.ranges.sky import CarrierGOverT
from boresight.ranges.sky.figure_of_merit import MeasuredBandwidth, Satellite, isotropic_level_dbw


class CarrierProcedure(OnOff):
    """The keys of `reduce`, less the readings. Throw far enough to miss its neighbours."""

    satellite: Satellite
    noise_bandwidth: MeasuredBandwidth

    def need(self, station: Station) -> Need:
        direction = self.satellite.direction(station.located_site())[0]
        return self.on_off_need(station, direction, self.satellite.name)

    def observe(self, station: Station, visit: Visit) -> Iterator[Step]:
        satellite = self.satellite
        target = {
            "longitude": satellite.longitude or 0.0,
            "eirp": 10 ** (satellite.eirp.value / 10 - 3),
            "bandwidth": self.noise_bandwidth.value,
        }
        yield from self.read_zero(station.campaign)
        yield from self.face_the_sky(station.campaign, target)
        yield from self.prepare_ranging(station.campaign)
        yield from self.on_and_off(station, visit)

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> CarrierGOverT:
        return self._inputs(self.station(campaign), Levels.taken(campaign.radiometer, readings))

    def _inputs(self, station: Station, levels: Levels) -> CarrierGOverT:
        return CarrierGOverT(
            frequency=station.frequency,
            satellite=self.satellite,
            noise_bandwidth=self.noise_bandwidth,
            reading=levels["on"],
            off_reading=levels["off"],
            pointing_loss=self.pointing_loss,
            observatory=station.site,
            radiometer=levels.radiometer,
        )

    def prospects(self, station: Station, visit: Visit) -> Result:
        path = values_of(self.satellite.inputs(station.frequency, station.site, []))
        watts = station.gain * 10 ** (isotropic_level_dbw(path, station.frequency) / 10)
        rise = watts / (BOLTZMANN * self.noise_bandwidth.value)
        cold, seconds = station.cold_sky(visit.elevation[0]), self.dwell * self.cycles
        result = tracking.audible(station, rise, cold, seconds)
        if not result.passed:
            return result
        levels = Levels.forecast(station, {"on": cold + rise, "off": cold}, seconds)
        return result + foreseen(self._inputs(station, levels), "g_over_t_db_per_k", "G/T")
