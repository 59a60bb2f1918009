"""The gain of a pyramidal horn from its dimensions, after Schelkunoff."""

from typing import Self

import numpy as np
from pydantic import model_validator

from boresight.core import fields
from boresight.core.document import KeyProblem, Section
from boresight.core.numeric import SPEED_OF_LIGHT, FloatArray, power_db

_LEAST_WAVELENGTHS, _MOST_WAVELENGTHS = 1.5, 30.0
_MOST_RIM_LAG = 1.0  # wavelengths


class Horn(Section):
    """Inside dimensions. A slant runs along the flare, from the rim to where the walls meet."""

    width: fields.Length
    """Of the mouth, in the H plane."""
    height: fields.Length
    """Of the mouth, in the E plane."""
    h_slant: fields.Length
    e_slant: fields.Length
    u: fields.Loss = 0.2
    """The formula's standard uncertainty. It leaves out the ripple from the mouth's edges."""

    @model_validator(mode="after")
    def _is_a_long_horn(self) -> Self:
        low, high = self.band
        for key, side in (("h_slant", self.width), ("e_slant", self.height)):
            if getattr(self, key) <= side / 2 or high <= low:
                raise KeyProblem(key, "this is too short for the mouth. Measure it to the apex.")
        return self

    @property
    def band(self) -> tuple[float, float]:
        """Where the formula holds: the mouth is wide enough, and not too far out of phase."""
        lag = max(self.width**2 / self.h_slant, self.height**2 / self.e_slant) / 8
        shortest = max(self.width / _MOST_WAVELENGTHS, lag / _MOST_RIM_LAG)
        return SPEED_OF_LIGHT * _LEAST_WAVELENGTHS / self.width, SPEED_OF_LIGHT / shortest

    def gain_dbi(self, frequency: FloatArray) -> FloatArray:
        from scipy.special import fresnel

        wavelength = SPEED_OF_LIGHT / frequency
        flare = np.sqrt(wavelength * self.h_slant) / self.width
        u, v = (np.array(fresnel((flare + sign / flare) / np.sqrt(2))) for sign in (1, -1))
        w = np.array(fresnel(self.height / np.sqrt(2 * wavelength * self.e_slant)))
        size = 8 * np.pi * self.e_slant * self.h_slant / (self.width * self.height)
        return power_db(size * ((u - v) ** 2).sum(axis=0) * (w**2).sum(axis=0))
