"""The source antenna's beam, known only by the size of its aperture."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from boresight.core.numeric import HALF_POWER_DB, FloatArray

BEAMWIDTH = math.radians(73.5)  # of a tapered aperture, in λ/d
_BACK_LOBE_DB = -30.0
_EFFICIENCY = 0.55


@dataclass(frozen=True)
class SourceBeam:
    """A Gaussian beam that falls no lower than `sidelobes_db`, times a Huygens source's pattern."""

    diameter: float
    wavelength: float
    sidelobes_db: float = -25.0

    @classmethod
    def with_gain(cls, gain_dbi: float, wavelength: float, sidelobes_db: float) -> "SourceBeam":
        diameter = wavelength / math.pi * math.sqrt(10 ** (gain_dbi / 10) / _EFFICIENCY)
        return cls(diameter, wavelength, sidelobes_db)

    def field(self, angle: ArrayLike) -> FloatArray:
        """Relative to the peak, `angle` radians from it."""
        beamwidths = np.sin(angle) * self.diameter / (BEAMWIDTH * self.wavelength)
        beam = 10 ** (np.maximum(-4 * HALF_POWER_DB * beamwidths**2, self.sidelobes_db) / 20)
        return np.asarray(np.maximum(beam * (1 + np.cos(angle)) / 2, 10 ** (self._floor_db / 20)))

    @property
    def _floor_db(self) -> float:
        return min(_BACK_LOBE_DB, self.sidelobes_db)

    @property
    def gain_dbi(self) -> float:
        """No less than the 4.8 dBi of a Huygens source."""
        return 10 * math.log10(
            max(_EFFICIENCY * (math.pi * self.diameter / self.wavelength) ** 2, 3)
        )
