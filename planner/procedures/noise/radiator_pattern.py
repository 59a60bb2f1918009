"""Cuts or a raster across a radiator."""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated

import numpy as np
from pydantic import Field

from boresight.core.numeric import FloatArray
from boresight.core.result import Result
from boresight.measurements.radiometry import HotRadiatorPattern
from boresight.measurements.radiometry.radiator import Disc
from boresight.planner.campaign import Campaign
from boresight.planner.procedures.base import boresight_position
from boresight.planner.procedures.noise.levels import FULLY_IN, Levels, settled
from boresight.planner.procedures.noise.passes import Lines, scan_of
from boresight.planner.procedures.noise.radiator import OnRadiator
from boresight.planner.readings import Reading, labelled
from boresight.planner.steps import Move, Step


class RadiatorPatternProcedure(OnRadiator, Lines):
    """The baseline is read with the radiator off, so the background must be even."""

    samples: Annotated[int, Field(ge=2, le=10_000)] = 5

    def _lines(self, campaign: Campaign) -> list[FloatArray]:
        width = math.hypot(self.station(campaign).beamwidth, 0.6 * self.disc(campaign).angle.value)
        tilt = campaign.axes.get("elevation")
        upward = tilt is not None and tilt.limits[0] < 0
        return self.lines(width, math.radians(60 if upward else 90), upward)

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        rest = boresight_position(campaign)
        yield from self.begin(campaign)
        yield from self.face_the_radiator(campaign)
        yield from self.turn("off")
        yield from self.prepare_ranging(campaign)
        yield from self.read_ranged(campaign, "reference")
        yield from self.turn("on")
        for number, line in enumerate(self._lines(campaign), 1):
            for across, up in line.tolist():
                yield Move(rest | {"azimuth": across} | ({"elevation": up} if up else {}))
                yield from self.read_ranged(campaign, "scan", {"cut": float(number)})
        yield Move(rest)
        yield from self.turn("off")
        yield from self.read_ranged(campaign, "reference")

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> HotRadiatorPattern:
        kept, disc = settled(readings), self.disc(campaign)
        points = labelled(kept, "scan")
        across, up, cut = np.array(
            [
                [r.position["azimuth"], r.position.get("elevation", 0.0), r.tags["cut"]]
                for r in points
            ]
        ).T
        return HotRadiatorPattern(
            scan=scan_of(points, across, up, cut, labelled(kept, "reference")),
            radiator=Disc(diameter=disc.diameter, distance=disc.distance),
            aperture=max(campaign.antenna.aperture),
            attenuated_reading=Levels.taken(campaign.radiometer, kept).outputs.get(FULLY_IN),
            radiometer=campaign.radiometer,
            accuracy=campaign.accuracy,
        )

    def assess(self, campaign: Campaign) -> Result:
        station = self.station(campaign)
        noise = station.noise(self.radiator.background.value, self.dwell)
        depth = self.depth(station, self.expected_rise(station), noise, self._lines(campaign))
        return depth + Result("", notes=station.assumptions)
