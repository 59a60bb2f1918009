"""`[antenna]` and `[standard]`: the antenna under test, and the one that it is compared with."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from boresight.core import fields
from boresight.core.document import KeyProblem, Section
from boresight.measurements.calibration import StandardGain
from boresight.ranges.aperture import Aperture, Illumination, Taper


class Antenna(Section):
    name: str = "Antenna under test"
    aperture: Annotated[
        tuple[fields.Length, ...], Field(min_length=1, max_length=2), fields.ONE_OR_MORE
    ]
    """A diameter, or a width and a height."""
    frequency: fields.Frequency | None = None
    band: tuple[fields.Frequency, fields.Frequency] | None = None
    illumination: Annotated[tuple[Taper, ...], Field(max_length=2), fields.ONE_OR_MORE] = ()
    """One, or a rectangle's across and upward. Else "pedestal" if there is an edge_taper."""
    edge_taper: fields.LevelBelow = 0.0
    """The level at the rim of a "pedestal" (a parabola on one), or of a "cosine" on one."""
    taylor_sidelobes: Annotated[
        fields.Level,
        fields.such_that(lambda level: -80 <= level <= -18, "this lies from -80 dB to -18 dB."),
    ] = -30.0
    taylor_nbar: Annotated[int, Field(ge=2, le=20)] | None = None
    """Defaults to the least that suits taylor_sidelobes."""
    gain: fields.Gain | None = None
    """What you expect, for the link budget. Defaults to 70 % of the aperture's directivity."""
    depth: fields.Length | None = None
    focal_length: fields.Length | None = None
    conductivity: fields.Conductivity | None = None

    @model_validator(mode="after")
    def _has_a_band(self) -> Self:
        if self.band is None and self.frequency is None:
            raise KeyProblem(
                "frequency", 'give frequency = "10 GHz", or band = ["8 GHz", "12 GHz"].'
            )
        if self.band and self.band[0] > self.band[1]:
            raise KeyProblem("band", "put the lower frequency first.")
        if self.band and self.frequency and not self.band[0] <= self.frequency <= self.band[1]:
            raise KeyProblem("frequency", "this lies outside band. Correct one of them.")
        return self

    @model_validator(mode="after")
    def _has_one_illumination(self) -> Self:
        tapers = self.tapers
        if len(tapers) > len(self.aperture):
            raise KeyProblem("illumination", "a circle has one. Remove the second.")
        if "pedestal" in tapers and "edge_taper" not in self.model_fields_set:
            raise KeyProblem("edge_taper", 'a pedestal needs it, like "-10 dB".')
        if self.edge_taper and not {"pedestal", "cosine"} & set(tapers):
            raise KeyProblem("edge_taper", f"{tapers[0]} illumination has none. Remove it.")
        for key in self.model_fields_set & {"taylor_sidelobes", "taylor_nbar"}:
            if "taylor" not in tapers:
                raise KeyProblem(key, 'add illumination = "taylor", or remove this.')
        return self

    @property
    def tapers(self) -> tuple[Taper, ...]:
        return self.illumination or ("pedestal" if self.edge_taper else "uniform",)

    @property
    def edges(self) -> tuple[float, float]:
        """The lowest and highest frequency."""
        return self.band or (self.centre, self.centre)

    @property
    def band_ratio(self) -> float:
        return self.edges[1] / self.edges[0]

    @property
    def protrusion(self) -> float:
        """How far a dish's feed, taken to be at its focus, stands out in front of the rim."""
        focus = self.focal_length
        return max(focus - self.shape.size**2 / (16 * focus), 0) if focus else 0.0

    def place_in_band(self, frequency: float) -> float:
        """From 0 at the bottom to 1 at the top."""
        low, high = self.edges
        return (frequency - low) / (high - low) if high > low else 1.0

    @property
    def centre(self) -> float:
        """`frequency`, or else the middle of the band."""
        return self.frequency or sum(self.band or ()) / 2

    @property
    def shape(self) -> Aperture:
        width, *height = self.aperture
        lit = [self._illumination(taper) for taper in self.tapers]
        return Aperture(width, height[0] if height else None, lit[0], lit[-1])

    def _illumination(self, taper: Taper) -> Illumination:
        edge = 10 ** (self.edge_taper / 20) if self.edge_taper or taper == "pedestal" else 0.0
        # With a smaller n̄ the sidelobes rise above the level asked for.
        least = 2 * (math.acosh(10 ** (-self.taylor_sidelobes / 20)) / math.pi) ** 2 + 0.5
        return Illumination(
            taper, edge, self.taylor_sidelobes, self.taylor_nbar or math.ceil(least)
        )


class Standard(Section):
    name: str = "the standard antenna"
    gain: StandardGain
    """One value, or a table of `frequency_hz`, `gain_dbi` and `u_db`. Mismatch is excluded."""
