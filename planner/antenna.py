"""`[antenna]` and `[standard]`: the antenna under test, and the one that it is compared with."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from boresight.core import fields
from boresight.core.document import KeyProblem, Section
from boresight.measurements.calibration import StandardGain
from boresight.ranges.aperture import Aperture


class Antenna(Section):
    name: str = "Antenna under test"
    aperture: Annotated[
        tuple[fields.Length, ...], fields.ONE_OR_MORE, Field(min_length=1, max_length=2)
    ]
    """A diameter, or a width and a height."""
    frequency: fields.Frequency | None = None
    band: tuple[fields.Frequency, fields.Frequency] | None = None
    edge_taper: fields.LevelBelow = 0.0
    """The illumination at the rim, as a parabola on a pedestal. 0 dB is uniform."""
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

    @property
    def edges(self) -> tuple[float, float]:
        """The lowest and highest frequency."""
        return self.band or (self.centre, self.centre)

    @property
    def centre(self) -> float:
        """`frequency`, or else the middle of the band."""
        return self.frequency or sum(self.band or ()) / 2

    @property
    def shape(self) -> Aperture:
        width, *height = self.aperture
        return Aperture(width, height[0] if height else None, self.edge_taper)


class Standard(Section):
    name: str = "the standard antenna"
    gain: StandardGain
    """One value, or a table of `frequency_hz`, `gain_dbi` and `u_db`. Mismatch is excluded."""
