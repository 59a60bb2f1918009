"""Two axes turn through a sphere, or part of one, once in each of the source's polarizations."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

from boresight.core import fields
from boresight.core.document import KeyProblem
from boresight.core.numeric import FloatArray
from boresight.core.result import Figure, Result
from boresight.core.uncertainty import Uncertain
from boresight.measurements.calibration import gain_at
from boresight.measurements.gain import GainComparison
from boresight.measurements.pattern import PhaseCentre, SpherePatterns
from boresight.measurements.pattern.raster import Mount, mounted_pattern
from boresight.measurements.pattern.spheres import Cone
from boresight.measurements.polarization.probe import Ellipse
from boresight.measurements.reduction import Curve, Reduction
from boresight.measurements.sphere import Pattern
from boresight.planner.campaign import Campaign
from boresight.planner.procedures.base import boresight_position, check_size, mount_antenna
from boresight.planner.procedures.farfield.link import (
    QUARTER_TURN,
    SteppedLink,
    mount_standard,
    standard_of,
    travel,
)
from boresight.planner.readings import Reading, labelled
from boresight.planner.steps import Acquire, Move, Step

_Span = tuple[fields.Angle, fields.Angle]


class Raster(SteppedLink):
    """It needs a `polarization` axis for the source, which may be turned by hand."""

    points: Annotated[int, Field(ge=1, le=100_001)] = 3
    mount: Mount | None = None
    """Defaults to roll-over-azimuth if there is a roll axis, and else azimuth-over-elevation."""
    azimuth: _Span | None = None
    roll: _Span | None = None
    elevation: _Span | None = None
    """The ends of each axis's swing. They default to a whole sphere, within the axes' limits."""
    source: Ellipse | None = None
    """The source's own polarization, to be corrected for."""

    steps_in_a_lobe: ClassVar[int] = 3
    coarsest_deg: ClassVar[float] = 15

    def scan(self, campaign: Campaign, *parameters: str) -> Iterator[Step]:
        mount, axis = self._mount(campaign)
        ask = mount_antenna(campaign)
        yield replace(ask, setup={**ask.setup, "mount": mount})
        yield self.configure(campaign, self.transmission, *parameters)
        azimuths, others = self._grid(campaign)
        rest = boresight_position(campaign)
        for label, turn in (("along", 0.0), ("across", QUARTER_TURN)):
            for other in others:
                for azimuth in azimuths:
                    yield Move(rest | {"polarization": turn, axis: other, "azimuth": azimuth})
                    yield Acquire("analyzer", label)

    def assess(self, campaign: Campaign) -> Result:
        azimuths, others = self._grid(campaign)
        step = Figure(
            "sphere_step_deg", "Step over the sphere", math.degrees(azimuths[1] - azimuths[0])
        )
        count = Figure("sphere_points", "Directions measured", len(azimuths) * len(others))
        return Result("", (step, count))

    def patterns(self, campaign: Campaign, readings: Sequence[Reading]) -> list[Pattern]:
        """One for each frequency, on the grid that was commanded."""
        mount, axis = self._mount(campaign)
        along, across = labelled(readings, "along"), labelled(readings, "across")
        azimuth, other = (
            np.array([r.commanded[name] for r in along]) for name in ("azimuth", axis)
        )
        x, y = np.split(self.traces(along + across), 2)
        if self.source:
            x, y = self.source.corrected(x, y)
        return [
            replace(mounted_pattern(mount, azimuth, other, (x[:, i], y[:, i])), frequency=float(f))
            for i, f in enumerate(along[0].frequency)
        ]

    def _mount(self, campaign: Campaign) -> tuple[Mount, str]:
        """The mount, and its axis other than azimuth."""
        rolls = "roll" in campaign.axes and self.elevation is None
        mount = self.mount or ("roll-over-azimuth" if rolls else "azimuth-over-elevation")
        axis, unused = ("roll", "elevation") if "roll" in mount else ("elevation", "roll")
        if getattr(self, unused):
            raise KeyProblem(unused, f"the mount is {mount}, which has no such axis. Remove it.")
        return mount, axis

    def _grid(self, campaign: Campaign) -> tuple[list[float], list[float]]:
        """One axis makes a whole turn and the other half of one."""
        mount, axis = self._mount(campaign)
        halved = "elevation" if mount == "azimuth-over-elevation" else "azimuth"
        spans = [
            getattr(self, name) or travel(campaign, name, extent=math.pi * (2 - (name == halved)))
            for name in ("azimuth", axis)
        ]
        if axis == "roll" and self.azimuth is None:
            # From pole to pole if the roll goes round, and else through both halves of each plane.
            round_ = abs(spans[1][1] - spans[1][0]) > 1.5 * math.pi
            spans[0] = travel(campaign, "azimuth", *((0.0, None, math.pi) if round_ else ()))
        grid = [self.angles(campaign, *span) for span in spans]
        check_size(2 * len(grid[0]) * len(grid[1]), "step")
        return grid[0], grid[1]


class SphereProcedure(Raster):
    gain: bool = False
    """Measure `[standard]` first, so that the result has gain and efficiency."""
    cone: Cone | None = None
    """The half angle about the peak for beam efficiency. Defaults to 1.25 beamwidths."""

    def span(self, campaign: Campaign) -> tuple[float, float]:
        if self.gain and isinstance(standard_of(campaign).gain, Uncertain):
            return self.one_frequency(campaign)
        return super().span(campaign)

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        if self.gain:
            gain_at(standard_of(campaign).gain, self.frequencies(campaign))
            yield self.configure(campaign, self.transmission, "S22")
            yield Move(boresight_position(campaign))
            for label, ask in (("standard", mount_standard), ("match", mount_antenna)):
                yield ask(campaign)
                yield from 4 * [Acquire("analyzer", label)]
        yield from self.scan(campaign)

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> Reduction:
        patterns = self.patterns(campaign, readings)
        keys = self.common(campaign, readings[0].frequency)
        if self.gain:
            sizes, keys["calibration"] = self._calibration(campaign, readings)
            patterns = [_as_gain(*pair) for pair in zip(patterns, sizes, strict=True)]
        return SpherePatterns(patterns=tuple(patterns), cone=self.cone, **keys)

    def _calibration(
        self, campaign: Campaign, readings: Sequence[Reading]
    ) -> tuple[FloatArray, Curve | None]:
        """The gain that a transmission of 1 stands for, and its uncertainty in dB.

        That follows from comparing the standard with itself behind the test antenna's mismatch.
        """
        standard = self.sweep(readings, "standard")
        s = standard.s.copy()
        s[:, 1, 1] = self.sweep(readings, "match").parameter(2, 2)
        band = GainComparison(
            standard=standard,
            antenna=replace(standard, s=s),
            standard_gain=standard_of(campaign).gain,
            accuracy=campaign.accuracy.model_copy(update={"distance": None, "drift": None}),
        ).spectrum()
        level = np.abs(self.traces(labelled(readings, "standard")).mean(axis=0))
        if self.source:  # a linear standard sees only the source's part along x
            level /= abs(self.source.vector[0])
        u = band.figures[0].budget and band.figures[0].budget.u
        spread = None if u is None else Curve(band.frequency, u + 0 * level)
        return 10 ** (band["gain_dbi"] / 10) / level**2, spread


def _as_gain(pattern: Pattern, size: float) -> Pattern:
    assert pattern.e_theta is not None and pattern.e_phi is not None
    e_theta, e_phi = (part * math.sqrt(size) for part in (pattern.e_theta, pattern.e_phi))
    return replace(pattern, power=pattern.power * size, e_theta=e_theta, e_phi=e_phi, scale="gain")


class PhaseCentreProcedure(Raster):
    """Narrow the axes' swings to the cone, as nothing outside it is used."""

    cone: Cone
    """The half angle about +z over which the phase front is fitted."""

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        return self.scan(campaign)

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> Reduction:
        return PhaseCentre(
            pattern=tuple(self.patterns(campaign, readings)),
            cone=self.cone,
            **self.common(campaign, readings[0].frequency),
        )
