"""Probing the field itself: how plane it is, and which other waves cross it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

from boresight.core import fields
from boresight.core.document import KeyProblem
from boresight.core.numeric import SPEED_OF_LIGHT, FloatArray
from boresight.planner.campaign import Campaign
from boresight.planner.procedures.base import check_size, positions
from boresight.planner.procedures.qualification import probing
from boresight.planner.procedures.qualification.probing import SLIDES, ProbingProcedure, Stop
from boresight.planner.procedures.qualification.reflectivity import Directions, lines
from boresight.planner.readings import Reading
from boresight.planner.steps import Step, Tags
from boresight.ranges.ground import Polarization
from boresight.ranges.kinds import Chamber, Compact, GroundReflection
from boresight.ranges.qualification import EchoDiagnosis, FieldProbe
from boresight.ranges.qualification.diagnosis import FEWEST_FREQUENCIES
from boresight.ranges.qualification.field_probe import FieldLimits, Scan
from boresight.ranges.qualification.strays import SEARCH_RADIUS, spiral

_FAR_FIELD_PHASE = math.radians(22.5) / 2


class FieldProbeProcedure(ProbingProcedure, FieldLimits):
    """Lines in steps of λ/4, or a plane in steps of λ/2.

    Outside a compact range, `max_phase` defaults to the ±11.25° of the far-field rule.
    """

    directions: Directions = ()
    """Defaults to transverse and vertical, as far as there are axes for them."""
    plane: bool = False
    """Scan x and y together, in place of lines."""
    travel: fields.Length | None = None
    """How far to scan, if beyond the zone, to learn how large the zone could be."""
    cross_polar: bool = True
    """Repeat each scan with the probe rolled by 90°."""

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        yield probing.MOUNT_DIPOLE
        yield from self.visit(campaign, self._stops(campaign))

    def _stops(self, campaign: Campaign) -> Iterator[Stop]:
        for polarization in self.polarizations:
            for direction, places in self._scans(campaign):
                for crossed in range(1 + self.cross_polar):
                    tags: Tags = {
                        "polarization": polarization,
                        "direction": direction,
                        "crossed": crossed,
                    }
                    rolled = (
                        {"roll": math.pi / 2 * (polarization == "horizontal")} if crossed else {}
                    )
                    for moved in places[:: -1 if crossed else 1]:
                        yield probing.place(campaign, polarization, **moved, **rolled), tags

    def _scans(self, campaign: Campaign) -> Iterator[tuple[str, list[dict[str, float]]]]:
        shortest, longest = self.wavelengths(campaign)
        half = max(self.travel or self.diameter(campaign), longest) / 2
        step = min(shortest / (2 if self.plane else 4), self.diameter(campaign) / 10)
        line = positions(-half, half, step)
        if self.plane:
            check_size(len(line) ** 2, "plane")
            rows = ([{"x": x, "y": y} for x in line[:: (-1) ** n]] for n, y in enumerate(line))
            yield "", [place for row in rows for place in row]
            return
        across = [d for d in lines(campaign, ()) if d != "longitudinal"] or ["transverse"]
        for direction in self.directions or across:
            yield direction, [{SLIDES[direction]: at} for at in line]

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> FieldProbe:
        scans: list[Scan] = []
        for tags, own in probing.by_tags(readings):
            samples = probing.as_samples(own, [probing.where(campaign, r.commanded) for r in own])
            if tags["crossed"]:
                both = replace(scans[-1].file, cross=samples.values)
                scans[-1] = scans[-1].model_copy(update={"file": both})
            else:
                direction, name = tags["direction"] or None, "" if tags["direction"] else "plane"
                scans.append(
                    Scan(
                        file=samples,
                        direction=direction,
                        polarization=tags["polarization"],
                        name=name,
                    )
                )
        keys = self.passed_on(campaign, readings, *FieldLimits.model_fields)
        if "max_phase" not in self.model_fields_set and not isinstance(campaign.range, Compact):
            keys["max_phase"] = _FAR_FIELD_PHASE
        if isinstance(campaign.range, GroundReflection):
            keys["antenna_height"] = campaign.range.antenna_height
        return FieldProbe(
            scan=tuple(scans),
            zone=self.diameter(campaign),
            noise_floor=probing.noise_floor(readings),
            **keys,
        )


class EchoDiagnosisProcedure(probing.QualifyingProcedure):
    """Sweeps on a spiral over a sphere in the zone, or on a disc or a line with fewer axes."""

    needs_phase: ClassVar[bool] = True

    polarization: Polarization = "horizontal"
    """A dipole is deaf along itself: a horizontal one to echoes from the side."""
    size: fields.Length | None = None
    """The scan's diameter. Defaults to ten wavelengths, or to what the axes allow."""
    positions: Annotated[int, Field(ge=40, le=5000)] = 120
    floor: fields.LevelBelow | None = None
    """The weakest stray to look for."""
    most: Annotated[int, Field(ge=1, le=100)] | None = None
    limit: fields.LevelBelow | None = None
    """For a verdict on the strongest."""

    def frequencies(self, campaign: Campaign) -> FloatArray:
        """So close that an echo from across the room and back does not pass for an early one."""
        site = probing.the_range(campaign)
        room = site.room if isinstance(site, Chamber) else None
        low, high = self.span(campaign)
        step = SPEED_OF_LIGHT / (2 * (max(room) if room else min(site.length, 30)))
        frequency = self.sweep_by(campaign, min(step, (high - low) / 32) or 1)
        if frequency.size < FEWEST_FREQUENCIES:
            raise KeyProblem(
                "band",
                f"delay needs a sweep of {FEWEST_FREQUENCIES} points or more. Give a band of 1 GHz "
                'or wider, like ["4 GHz", "6 GHz"], and leave points out.',
            )
        return frequency

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        yield probing.MOUNT_DIPOLE
        yield from self.visit(campaign, self._stops(campaign))

    def _stops(self, campaign: Campaign) -> Iterator[Stop]:
        axes = probing.slides(campaign) or "x"
        wavelength = SPEED_OF_LIGHT / float(self.frequencies(campaign).mean())
        travel = [min(np.abs(campaign.axes[a].limits)) for a in axes if a in campaign.axes]
        radius = (
            self.size / 2 if self.size else min([SEARCH_RADIUS * wavelength, *filter(None, travel)])
        )
        for unit in _spread(len(axes), self.positions):
            moved = dict(zip(axes, (radius * unit).tolist(), strict=True))
            yield probing.place(campaign, self.polarization, **moved), {}

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> EchoDiagnosis:
        ((_, own),) = probing.by_tags(readings)
        return EchoDiagnosis(
            file=probing.as_samples(own, [probing.where(campaign, r.position) for r in own]),
            range=probing.the_range(campaign),
            probe="dipole",
            **self.passed_on(campaign, readings, "polarization", "floor", "most", "limit"),
        )


def _spread(dimensions: int, count: int) -> FloatArray:
    """Places on a line, over a disc or over a sphere of radius 1, each next to the one before."""
    if dimensions == 1:
        return np.linspace(-1, 1, count)[:, None]
    if dimensions == 3:
        return spiral(count)
    radius = np.sqrt((np.arange(count) + 0.5) / count)
    turn = math.sqrt(4 * math.pi * count) * radius
    return np.column_stack([radius * np.cos(turn), radius * np.sin(turn)])
