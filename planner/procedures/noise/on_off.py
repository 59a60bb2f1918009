"""Looking at a source: on and off it in turn, or letting it drift through the beam."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from boresight.core import fields
from boresight.core.document import KeyProblem
from boresight.core.result import Result
from boresight.measurements.radiometry.radiator import MeasuredWidth
from boresight.planner.observing.station import Station
from boresight.planner.observing.windows import Need, Visit
from boresight.planner.procedures.noise import tracking
from boresight.planner.procedures.noise.levels import FULLY_IN, Levels, settled
from boresight.planner.procedures.noise.passes import scan_of
from boresight.planner.readings import Reading, labelled
from boresight.planner.steps import Step, Wait
from boresight.ranges.sky.observation import ReadSource
from boresight.ranges.sky.positions import Body
from boresight.ranges.sky.scans import drift_rate
from boresight.ranges.sky.source import Sighting, Source

_DRIFT_READINGS = 121
_DRIFT_WIDTHS = 3.0  # on either side


class OnOff(tracking.Tracker):
    """On the source and beside it at the same elevation, first on one side and then the other."""

    cycles: Annotated[int, Field(ge=1, le=10_000)] = 4
    throw: fields.AngleStep | None = None
    """How far to go off the source. Defaults to five beamwidths."""
    pointing_loss: fields.MeasuredLoss | None = None

    def thrown(self, station: Station) -> float:
        return self.throw or min(5 * max(station.beamwidth, math.radians(0.3)), math.radians(30))

    def on_and_off(self, station: Station, visit: Visit) -> Iterator[Step]:
        """It begins and ends off the source, so that a steady drift cancels."""
        for stop in range(2 * self.cycles + 1):
            side = (1, 0, -1, 0)[stop % 4]
            yield visit.follow(side * self.thrown(station), 0.0, self.dwell / 2)
            yield from self.read_ranged(station.campaign, "off" if side else "on")

    def on_off_need(self, station: Station, body: Body, title: str) -> Need:
        stops, throw = 2 * self.cycles + 1, self.thrown(station)
        duration = self.seconds(station, stops, stops * throw)
        return Need(body, title, duration, throw, 0.0, self.min_elevation or station.site.horizon)


class OnSource(OnOff):
    source: Source
    """A table, or just a name."""
    mode: Literal["on-off", "drift"] = "on-off"
    beamwidth: MeasuredWidth | None = None
    """Defaults to a drift scan's own, or else to the one that [antenna] implies."""

    def need(self, station: Station) -> Need:
        need = self.on_off_need(station, self.source.body, self.source.title)
        if self.mode == "on-off":
            return need
        duration = self._drift_seconds(station) + self.seconds(station, 0, 0.0)
        return Need(need.body, need.title, duration, 0.0, 0.0, need.lowest)

    def _drift_seconds(self, station: Station) -> float:
        start = station.campaign.start
        extent = self.source.extent(station.frequency, start, None)[0]
        width = math.hypot(station.beamwidth, extent.width if extent else 0.0)
        seconds = 2 * _DRIFT_WIDTHS * width / drift_rate(self.source, start)
        if not _DRIFT_READINGS * self.dwell <= seconds <= 4 * 3600:
            cure = "Take fewer samples" if seconds < 4 * 3600 else 'Use mode = "on-off"'
            raise KeyProblem(
                "mode",
                f"the drift would take {seconds:.0f} s for its {_DRIFT_READINGS} readings. {cure}.",
            )
        return seconds

    def look(self, station: Station, visit: Visit) -> Iterator[Step]:
        # A flux that cannot be had must stop the campaign now, and not once it has run.
        when = datetime.fromtimestamp(visit.begins, UTC)
        try:
            Sighting(self.source, station.frequency, station.site, when).signal()
        except KeyProblem as error:
            if error.key.startswith("observatory"):
                raise station.campaign.error(error.key, error.problem) from None
            raise
        yield from self.prepare_ranging(station.campaign)
        if self.mode == "on-off":
            yield from self.on_and_off(station, visit)
            return
        seconds = self._drift_seconds(station)
        yield visit.follow(0.0, 0.0, seconds / 2)
        for _ in range(_DRIFT_READINGS):
            yield from self.read_ranged(station.campaign, "drift")
            yield Wait(seconds / _DRIFT_READINGS - self.dwell, "as the source drifts")

    def observed(
        self, station: Station, levels: Levels, readings: Sequence[Reading]
    ) -> dict[str, Any]:
        """The keys of an `Observation`."""
        on = labelled(settled(readings), "on" if self.mode == "on-off" else "drift")
        if self.mode == "on-off":
            return self._circumstances(station, levels, *tracking.midway(on, self.dwell))
        x, y = tracking.offsets(station, self.source.body, on, self.dwell)
        source = ReadSource(**dict(self.source), scan=scan_of(on, x, y, np.zeros(x.size)))
        return self._circumstances(station, levels, *tracking.midway(on, self.dwell), source)

    def _circumstances(
        self,
        station: Station,
        levels: Levels,
        time: datetime,
        elevation: float,
        scanned: ReadSource | None = None,
    ) -> dict[str, Any]:
        return {
            "frequency": station.frequency,
            "source": scanned
            or ReadSource(**dict(self.source), reading=levels["on"], off_reading=levels["off"]),
            "time": time,
            "elevation": elevation,
            "beamwidth": self.beamwidth or (None if scanned else station.expected_beamwidth),
            "pointing_loss": self.pointing_loss,
            "attenuated_reading": levels.outputs.get(FULLY_IN),
            "observatory": station.site,
            "radiometer": levels.radiometer,
        }

    def prospects(self, station: Station, visit: Visit) -> Result:
        elevation, seconds = float(visit.elevation[0]), self.dwell * self.cycles
        signal = station.signal(self.source, visit.begins, elevation)
        rise, cold = station.rise(signal), station.cold_sky(elevation)
        result = tracking.audible(station, rise, cold, seconds) + Result(
            "", warnings=tuple(signal.warnings)
        )
        if not result.passed:
            return result
        kelvins = {"on": cold + rise, "off": cold, **self.standards(station)}
        levels = Levels.forecast(station, kelvins, seconds)
        planned = self.model_copy(update={"source": station.for_planning(self.source)})
        when = datetime.fromtimestamp(visit.begins, UTC)
        return result + self.forecast(
            station, levels, planned._circumstances(station, levels, when, elevation)
        )

    def standards(self, station: Station) -> dict[str, float]:
        """The kelvins of its other readings."""
        return {}

    @abstractmethod
    def forecast(self, station: Station, levels: Levels, observation: dict[str, Any]) -> Result:
        """How good the figure will be, from forecast levels and the keys of an `Observation`."""
