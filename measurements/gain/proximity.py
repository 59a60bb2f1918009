"""How much less two antennas couple at a finite distance than Friis's formula says."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from boresight.core import fields
from boresight.core.document import KeyProblem, Section
from boresight.core.numeric import SPEED_OF_LIGHT, ComplexArray, FloatArray, field_db
from boresight.core.result import Figure, Result
from boresight.core.uncertainty import Budget
from boresight.measurements.limits import Judged

MODEL_SHARE = 0.2  # of a computed correction is kept as its uncertainty
_CELLS = 96
_MOST_DB = 6.0


class Mouth(Section):
    """An antenna's aperture, as far as a correction for distance needs it."""

    size: Annotated[
        tuple[fields.Length, ...], fields.ONE_OR_MORE, Field(min_length=1, max_length=2)
    ]
    """A diameter, or a width and a height."""
    edge_taper: fields.LevelBelow = 0.0
    """The illumination at the rim, as a parabola on a pedestal."""
    slants: tuple[fields.Length, fields.Length] | None = None
    """For a pyramidal horn, its H- and E-plane slant lengths. Its width is then the H plane's."""

    @model_validator(mode="after")
    def _a_horn_has_two_sides(self) -> Self:
        if self.slants and len(self.size) != 2:
            raise KeyProblem("size", "a pyramidal horn has a width and a height. Give both.")
        return self

    def field(self, k: float) -> tuple[FloatArray, FloatArray, ComplexArray]:
        """Places across and up, and the field on their grid, scaled to sum to 1."""
        u = (np.arange(_CELLS) + 0.5) * 2 / _CELLS - 1
        x, y, fall = u * self.size[0] / 2, u * self.size[-1] / 2, 1 - 10 ** (self.edge_taper / 20)
        if self.slants:
            across, up = (
                np.exp(-0.5j * k * s**2 / n) for s, n in zip((x, y), self.slants, strict=True)
            )
            lit = np.outer(np.cos(np.pi * u / 2) * across, up)
        elif len(self.size) == 2:
            lit = np.outer(1 - fall * u**2, 1 - fall * u**2)
        else:
            squared = np.add.outer(u**2, u**2)
            lit = (1 - fall * squared) * np.clip((1 - np.sqrt(squared)) * _CELLS / 2 + 0.5, 0, 1)
        return x, y, lit / lit.sum() + 0j


def proximity_db(
    first: Mouth | None, second: Mouth | None, distance: float, frequency: FloatArray
) -> FloatArray:
    """What to add to a link's level, by Fresnel's integral over both apertures. None is a point."""
    corrections = []
    for k in 2 * np.pi * frequency / SPEED_OF_LIGHT:
        point = np.zeros(1), np.zeros(1), np.ones((1, 1))
        a, b = (mouth.field(k) if mouth else point for mouth in (first, second))
        across, up = (
            np.exp(-0.5j * k * np.subtract.outer(a[i], b[i]) ** 2 / distance) for i in (0, 1)
        )
        corrections.append(-field_db((a[2] * (across @ b[2] @ up.T)).sum()))
    if max(corrections) > _MOST_DB:
        raise KeyProblem(
            "distance",
            f"so near, the correction would exceed {_MOST_DB:g} dB and could not be trusted. "
            "Move the antennas apart, or scan the near field.",
        )
    return np.array(corrections)


class NearDistance(Judged):
    """A gain that was worked out by Friis's formula on too short a range."""

    gain: fields.MeasuredGain
    frequency: fields.Frequency
    distance: fields.Length
    """Between the apertures."""
    antenna: Mouth
    source: Mouth | None = None
    """Leave it out if it is small."""
    identical: bool = False
    """Whether the gain came from two such antennas, which then share the correction."""

    def measure(self) -> Result:
        if self.identical and self.source:
            raise KeyProblem("source", "with identical antennas it is the same one. Remove it.")
        other = self.antenna if self.identical else self.source
        link = proximity_db(self.antenna, other, self.distance, np.array([self.frequency]))
        correction = float(link[0]) / (2 if self.identical else 1)
        model = Budget.of(distance=MODEL_SHARE * correction)
        gain = self.gain.value + correction, Budget.of(gain=self.gain.u) + model
        figures = (
            Figure("gain_dbi", "Far-field gain", *gain, self.frequency),
            Figure("correction_db", "Correction for distance", correction, model, self.frequency),
        )
        note = "Reflections between the antennas are not corrected. Extrapolation removes them."
        return Result("Gain corrected for distance", figures, notes=(note,))
