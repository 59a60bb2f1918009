"""Signals that reach the test antenna by other paths, in phases that nobody can foresee."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from boresight.core.numeric import FloatArray, power_db
from boresight.ranges.aperture import Aperture
from boresight.ranges.distortion import envelope

_APERTURE_EFFICIENCY = 0.5
_RERADIATED = 0.25  # of the power that each antenna receives


@dataclass(frozen=True)
class Stray:
    """Its level against the direct ray, and where it comes from, in radians off the direct ray."""

    name: str
    level_db: float
    azimuth: float = 0.0
    elevation: float = 0.0
    anywhere: bool = False
    """Its direction is not known, so no beam is counted on to reject it."""

    @property
    def off_axis(self) -> float:
        return math.acos(math.cos(self.elevation) * math.cos(self.azimuth))

    @property
    def field(self) -> float:
        return float(10 ** (self.level_db / 20))


def total_db(strays: Sequence[Stray]) -> float:
    """Their power sum, as a probe without a beam would meet it."""
    return float(power_db(sum(stray.field**2 for stray in strays)))


def received(
    strays: Sequence[Stray], aperture: Aperture, wavelength: float, azimuth: FloatArray
) -> FloatArray:
    """Their power sum as a field, over the antenna's peak, with its beam at each `azimuth`."""
    power = np.zeros(azimuth.shape)
    for stray in strays:
        sideways = math.cos(stray.elevation) * np.sin(stray.azimuth - azimuth)
        off = np.arccos(math.cos(stray.elevation) * np.cos(stray.azimuth - azimuth))
        level = envelope(aperture, wavelength, off)
        if aperture.height:
            upward = np.abs(sideways) < abs(math.sin(stray.elevation))
            level = np.where(upward, envelope(aperture.turned, wavelength, off), level)
        power += (stray.field * (1.0 if stray.anywhere else level)) ** 2
    return np.sqrt(power)


def reradiation_db(source: float, aperture: Aperture, wavelength: float, distance: float) -> float:
    """The echo that goes once more to the source of diameter `source` and back."""
    areas = math.pi * source**2 / 4 * aperture.area
    coupling = _APERTURE_EFFICIENCY**2 * min(areas / (wavelength * distance) ** 2, 1)
    return float(2 * power_db(coupling * _RERADIATED))
