"""The quiet zone's reflectivity, by a moving probe or by cuts repeated at several places."""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated

import numpy as np
from pydantic import Field

from boresight.core import fields
from boresight.core.numeric import field_db
from boresight.measurements.cut import Cut
from boresight.planner.campaign import Campaign
from boresight.planner.procedures.base import check_size, positions
from boresight.planner.procedures.qualification import probing
from boresight.planner.procedures.qualification.probing import SLIDES, ProbingProcedure, Stop
from boresight.planner.readings import Reading
from boresight.planner.steps import Step
from boresight.ranges.qualification import FreeSpaceVswr, PatternComparison
from boresight.ranges.qualification.pattern_comparison import PlacedCut
from boresight.ranges.qualification.traverses import Direction, Traverse

Directions = Annotated[tuple[Direction, ...], fields.ONE_OR_MORE, probing.ONCE_EACH]

MOUNT_HORN = probing.mount(
    "Mount a horn of about 15 dBi at the zone's centre, facing the source and polarized "
    "horizontally.",
    "probe",
)


def lines(campaign: Campaign, typed: tuple[Direction, ...]) -> tuple[Direction, ...]:
    """The directions that were asked for, or else all in which the probe can move."""
    every: tuple[Direction, ...] = ("transverse", "vertical", "longitudinal")
    return typed or tuple(d for d in every if SLIDES[d] in probing.slides(campaign)) or every[:1]


def _turn(campaign: Campaign, axis: str, reach: float, step: float) -> list[float]:
    """Multiples of `step` within ±`reach` and the axis's limits, with no direction twice."""
    low, high = campaign.axes[axis].limits if axis in campaign.axes else (-reach, reach)
    check_size(2 * reach / step, "step")
    first, last = math.ceil(max(low, -reach) / step - 1e-9), int(min(high, reach) / step + 1e-9)
    closed = (last - first) * step > math.tau - 1e-9
    return [n * step for n in range(first + closed, last + 1)]


class FreeSpaceVswrProcedure(ProbingProcedure):
    """Each traverse spans the zone and at least four wavelengths, in steps of λ/8."""

    limit: fields.LevelBelow | None = None
    """Defaults to the range's `max_reflectivity`."""
    directions: Directions = ()
    """Defaults to every one that has an axis: `x`, `y` or `mast`, and `z`."""
    aspect_step: fields.AngleStep = math.radians(15)
    aspects: Annotated[tuple[fields.Angle, ...], fields.ONE_OR_MORE] = ()
    """In place of every `aspect_step`. Zero is always measured."""
    samples_per_wavelength: Annotated[fields.Number, Field(ge=4)] = 8.0

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        yield MOUNT_HORN
        yield from self.visit(campaign, self._stops(campaign))

    def _stops(self, campaign: Campaign) -> Iterator[Stop]:
        shortest, longest = self.wavelengths(campaign)
        half = max(self.diameter(campaign), 4 * longest) / 2
        line = positions(-half, half, shortest / self.samples_per_wavelength)
        for polarization in self.polarizations:
            for direction in lines(campaign, self.directions):
                axis = "elevation" if direction == "vertical" else "azimuth"
                aspects = self._aspects(campaign, axis)
                check_size(len(line) * len(aspects), "aspect_step")
                for aspect in aspects:
                    tags = {"polarization": polarization, "direction": direction, "aspect": aspect}
                    for at in line:
                        moved = {axis: aspect, SLIDES[direction]: at}
                        yield probing.place(campaign, polarization, **moved), tags
                    line.reverse()

    def _aspects(self, campaign: Campaign, axis: str) -> list[float]:
        """The probe looks up and down on a vertical traverse, if it can, and around on others."""
        if axis == "elevation" and axis not in campaign.axes:
            return [0.0]
        reach = math.pi / 2 if axis == "elevation" else math.pi
        typed = [a for a in self.aspects if axis == "azimuth" or campaign.axes[axis].allows(a)]
        return sorted(
            {0.0, *(typed if self.aspects else _turn(campaign, axis, reach, self.aspect_step))}
        )

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> FreeSpaceVswr:
        traverses = []
        for tags, own in probing.by_tags(readings):
            axis = "xyz".index(SLIDES[tags["direction"]])
            line = [probing.where(campaign, reading.commanded)[axis] for reading in own]
            traverses.append(Traverse(file=probing.as_samples(own, line), **tags))
        return FreeSpaceVswr(
            traverse=tuple(traverses),
            zone=self.diameter(campaign),
            **probing.reflectivity_limit(campaign, self.limit),
            **self.passed_on(campaign, readings, "samples_per_wavelength"),
        )


class PatternComparisonProcedure(ProbingProcedure):
    """Cuts in azimuth at unevenly spaced places, so that no ripple's period is missed."""

    limit: fields.LevelBelow | None = None
    """Defaults to the range's `max_reflectivity`."""
    cuts: Annotated[int, Field(ge=2, le=200)] = 12
    step: fields.AngleStep = math.radians(3)
    below: fields.LevelBelow = -6.0
    """The cuts are compared where the pattern is this far down. A wide beam needs it high."""

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        yield MOUNT_HORN
        yield from self.visit(campaign, self._stops(campaign))

    def _stops(self, campaign: Campaign) -> Iterator[Stop]:
        angles = _turn(campaign, "azimuth", math.pi, self.step)
        check_size(len(angles) * self.cuts, "step")
        span = max(self.diameter(campaign), 2 * self.wavelengths(campaign)[1])
        # Multiples of two unrelated irrationals fill a line or a square evenly, with no period.
        shares = np.outer(np.arange(self.cuts), [0.7548777, 0.5698403]) % 1
        shares = (shares / shares.max(axis=0) - 0.5)[np.argsort(shares[:, 0])]
        axes = probing.slides(campaign).replace("y", "") or "x"
        for polarization in self.polarizations:
            for number, share in enumerate(shares):
                moved = dict(zip(axes, (span * share).tolist(), strict=False))
                for angle in angles:
                    target = probing.place(campaign, polarization, azimuth=angle, **moved)
                    yield target, {"polarization": polarization, "cut": number}
                angles.reverse()

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> PatternComparison:
        cuts = []
        for tags, own in probing.by_tags(readings):
            turn = probing.as_samples(own, [reading.position["azimuth"] for reading in own])
            file = tuple(
                Cut.from_samples(turn.places[:, 0], level, float(frequency))
                for frequency, level in zip(turn.frequency, field_db(turn.values).T, strict=True)
            )
            position = tuple(probing.where(campaign, own[0].commanded))
            cuts.append(PlacedCut(file=file, position=position, polarization=tags["polarization"]))
        return PatternComparison(
            cut=tuple(cuts),
            zone=self.diameter(campaign),
            **probing.reflectivity_limit(campaign, self.limit),
            **self.passed_on(campaign, readings, "below"),
        )
