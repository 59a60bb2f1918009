"""The probe moves over a plane, or the antenna moves in front of the probe."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Annotated

from pydantic import Field

from boresight.core import fields
from boresight.core.numeric import SPEED_OF_LIGHT
from boresight.measurements.nearfield import PLANE, PlanarNearField
from boresight.measurements.nearfield.survey import SurveyFile
from boresight.planner.campaign import Campaign
from boresight.planner.design.kinds.planar import PlanarDesign
from boresight.planner.procedures.base import boresight_position
from boresight.planner.procedures.nearfield.base import NearFieldProcedure, axis_named
from boresight.planner.procedures.nearfield.raster import Raster
from boresight.planner.readings import Reading, labelled
from boresight.planner.steps import Step
from boresight.ranges.kinds import PlanarScanner


class PlanarProcedure(NearFieldProcedure):
    """Uses the slides `source_x` and `source_y`, which carry the probe, or else `x` and `y`."""

    travel: (
        Annotated[tuple[fields.Length, ...], fields.ONE_OR_MORE, Field(min_length=1, max_length=2)]
        | None
    ) = None
    """The scan's side, or width and height. Defaults to the range's, or to what the plan needs."""
    step: fields.Length | None = None
    """Defaults to the range's, or to half the shortest wavelength."""
    second_scan: bool = False
    """Scan again a quarter wavelength further off, on the slide `source_z` or `z`."""
    flatness: SurveyFile | None = None
    """A table of x_m, y_m and z_m: where the probe really runs, +z being away from the antenna."""

    def raster(self, campaign: Campaign) -> Raster:
        site = self.site(campaign, PlanarScanner, travel=self.travel, step=self.step)
        lines = PlanarDesign(self.antenna(campaign), site).lines
        x = self.line(campaign, "x", lines["width"].travel, site.step)
        y = self.line(campaign, "y", lines["height"].travel, site.step)
        rest = boresight_position(campaign) | {
            n: 0.0 for n in ("source_z", "z") if n in campaign.axes
        }
        return Raster(PLANE, (x, y), 1, (float(min(y.values, key=abs)),), rest)

    def scanning(self, campaign: Campaign, raster: Raster, by_hand: bool) -> Iterator[Step]:
        if self.flatness:  # refuses now what it would refuse later
            self.flatness.on(*(travel.values for travel in raster.travels))
        yield from super().scanning(campaign, raster, by_hand)
        if self.second_scan:
            axis = axis_named(campaign, "draw the probe back for second_scan", "source_z", "z")
            back = self._quarter_wave(campaign) * (1 if axis == "source_z" else -1)
            further = replace(raster, rest={**raster.rest, axis: back})
            yield from further.scan("second scan", by_hand)
            if self.ties:
                yield from further.ties("second ties", by_hand)

    def _quarter_wave(self, campaign: Campaign) -> float:
        return SPEED_OF_LIGHT / (2 * sum(self.span(campaign)))

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> PlanarNearField:
        distance, raster = self.site(campaign, PlanarScanner).length, self.raster(campaign)
        inputs = self.inputs(campaign, readings)
        if self.second_scan:
            inputs["second_scan"] = raster.scans(labelled(readings, "second scan"))
            inputs["second_distance"] = distance + self._quarter_wave(campaign)
            if self.ties:
                inputs["second_ties"] = raster.points(labelled(readings, "second ties"))
        aperture = self.antenna(campaign).aperture
        return PlanarNearField(
            distance=distance, aperture=aperture, flatness=self.flatness, **inputs
        )
