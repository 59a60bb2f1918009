"""Cuts or a raster across a source that the mount follows."""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated

import numpy as np
from pydantic import Field

from boresight.core.document import KeyProblem
from boresight.core.numeric import FloatArray
from boresight.core.result import Result
from boresight.planner.campaign import Campaign
from boresight.planner.observing.station import Station
from boresight.planner.observing.windows import Need, Visit
from boresight.planner.procedures.noise import tracking
from boresight.planner.procedures.noise.levels import FULLY_IN, Levels, settled
from boresight.planner.procedures.noise.passes import Lines, scan_of
from boresight.planner.readings import Reading, labelled
from boresight.planner.steps import Step
from boresight.ranges.sky import SourceScan
from boresight.ranges.sky.source import Source, Target

_FARTHEST = math.radians(25)
_REFERENCE_WIDTHS = 12.0  # beyond a line's end


class SourceScanProcedure(tracking.Tracker, Lines):
    """Each line begins and ends on empty sky at its own elevation, which gives its baseline."""

    source: Source
    """A table, or just a name. Its flux serves only the plan."""
    samples: Annotated[int, Field(ge=2, le=10_000)] = 5

    def _width(self, station: Station) -> float:
        extent = self.source.extent(station.frequency, station.campaign.start, None)[0]
        return math.hypot(station.beamwidth, 0.6 * extent.width if extent else 0.0)

    def _lines(self, station: Station) -> list[FloatArray]:
        return self.lines(self._width(station), _FARTHEST)

    def _aside(self, station: Station) -> float:
        """How far along the horizon the empty sky is taken."""
        widest = float(np.abs(np.concatenate(self._lines(station))).max())
        return widest + min(_REFERENCE_WIDTHS * self._width(station), math.radians(10))

    def need(self, station: Station) -> Need:
        lines, aside = self._lines(station), self._aside(station)
        stops, up = (
            sum(len(line) + 2 for line in lines),
            float(np.abs(np.concatenate(lines)[:, 1]).max()),
        )
        duration = self.seconds(station, stops, 3 * aside * len(lines))
        lowest = max(self.min_elevation or 0.0, station.site.horizon + up)
        return Need(self.source.body, self.source.title, duration, aside, up, lowest)

    def observe(self, station: Station, visit: Visit) -> Iterator[Step]:
        campaign, aside, lead = station.campaign, self._aside(station), self.dwell / 2
        yield from self.face_the_sky(campaign, tracking.described(station, self.source))
        for number, line in enumerate(self._lines(station), 1):
            yield visit.follow(math.copysign(aside, line[0, 0] or 1), line[0, 1], lead)
            if number == 1:
                yield from self.prepare_ranging(campaign)
            yield from self.read_ranged(campaign, "reference")
            for across, up in line:
                yield visit.follow(across, up, lead)
                yield from self.read_ranged(campaign, "scan", {"cut": float(number)})
            yield visit.follow(math.copysign(aside, line[-1, 0] or 1), line[-1, 1], lead)
            yield from self.read_ranged(campaign, "reference")

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> SourceScan:
        station, kept = self.station(campaign), settled(readings)
        points = labelled(kept, "scan")
        across, up = tracking.offsets(station, self.source.body, points, self.dwell)
        cut = np.array([reading.tags["cut"] for reading in points])
        time, elevation = tracking.midway(points, self.dwell)
        return SourceScan(
            scan=scan_of(points, across, up, cut, labelled(kept, "reference")),
            source=Target(**{key: getattr(self.source, key) for key in Target.model_fields}),
            elevation=elevation,
            frequency=station.frequency,
            time=time,
            attenuated_reading=Levels.taken(campaign.radiometer, kept).outputs.get(FULLY_IN),
            observatory=station.site,
            radiometer=campaign.radiometer,
            accuracy=campaign.accuracy,
        )

    def prospects(self, station: Station, visit: Visit) -> Result:
        elevation = float(visit.elevation[0])
        try:
            rise = station.rise(station.signal(self.source, visit.begins, elevation))
        except KeyProblem:
            return Result("", notes=("Give source.flux to have the noise floor forecast.",))
        cold = station.cold_sky(elevation)
        depth = self.depth(station, rise, station.noise(cold, self.dwell), self._lines(station))
        return depth + Result(
            "", warnings=tracking.audible(station, rise, cold, self.dwell).warnings
        )
