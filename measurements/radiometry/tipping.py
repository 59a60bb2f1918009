"""The sky's brightness from how it grows toward the horizon."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from boresight.core import fields, units
from boresight.core.errors import InputError
from boresight.core.files import DataFile
from boresight.core.numeric import FloatArray
from boresight.core.tables import read_table
from boresight.core.uncertainty import Uncertain
from boresight.measurements.radiometry.detector import output_column

COSMIC = 2.725
LOWEST_FITTED = math.radians(14.5)  # below this the ground enters the beam, and the Earth curves


def radiating_temperature(air: float) -> float:
    """The mean temperature of the absorbing air, from that at the surface (ITU-R P.618)."""
    return 37.34 + 0.81 * air


def sky_brightness(opacity: float, air: float) -> float:
    """Kelvin through `opacity` nepers of air whose surface temperature is `air`."""
    glow = radiating_temperature(air)
    return glow + (COSMIC - glow) * math.exp(-opacity)


@dataclass(frozen=True, eq=False)
class Tip:
    """Readings of the clear sky at several elevations. `noise` is each one's uncertainty."""

    elevation: FloatArray
    reading: FloatArray
    unit: str = "V"
    noise: FloatArray | None = None

    @property
    def _fitted(self) -> np.ndarray:
        return np.sin(self.elevation) >= math.sin(LOWEST_FITTED)

    @property
    def air_mass(self) -> FloatArray:
        """Of the readings that are high enough to be fitted."""
        return np.asarray(1 / np.sin(self.elevation[self._fitted]))

    def slope(self) -> Uncertain:
        """The reading's change for each air mass. Its uncertainty is from the scatter."""
        mass = self.air_mass
        if mass.size < 3 or np.ptp(mass) < 0.3:
            raise InputError(
                "a tipping curve needs three elevations above 15°, from near the zenith down to "
                "45° or lower. Measure more."
            )
        centred, reading = mass - mass.mean(), self.reading[self._fitted]
        slope = centred @ reading / (centred @ centred)
        scatter = np.std(reading - slope * centred, ddof=2)
        return Uncertain(float(slope), float(scatter / np.linalg.norm(centred)))

    def opacity(self, kelvin_per_air_mass: float, air: float) -> float:
        """Nepers at the zenith of a flat atmosphere that gives the sky this slope."""
        mass = self.air_mass
        centred, span = mass - mass.mean(), radiating_temperature(air) - COSMIC
        opacity = 0.0
        for _ in range(50):  # Newton's method, which climbs to the root from below
            through = np.exp(-opacity * mass)
            slope = -span * (centred @ through) / (centred @ centred)
            growth = span * (centred @ (mass * through)) / (centred @ centred)
            if growth <= 0:
                break
            step = float((kelvin_per_air_mass - slope) / growth)
            opacity += step
            if abs(step) < 1e-14:
                return opacity
        raise InputError(
            "the sky brightens toward the horizon faster than air can make it. "
            "Look for ground, a building or the Sun in the beam at the lower elevations."
        )


def read_tip(file: DataFile) -> Tip:
    """A table of `elevation_deg` and `reading_v`."""
    table = read_table(file)
    elevation = table.column("elevation", units.ANGLE)
    for row in np.flatnonzero((elevation < 0) | (elevation > math.pi))[:1]:
        raise table.error("this is below the horizon. Correct it or remove the row.", int(row))
    return Tip(elevation, *output_column(table))


TipFile = Annotated[Tip, fields.from_file(Tip, read_tip)]
