"""The antenna temperature of a virtual antenna out of doors: air, galaxy, ground and sources."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from boresight.control.simulator.noise.bodies import Body, unit_vector
from boresight.control.simulator.noise.reception import Reception
from boresight.core.numeric import BOLTZMANN, SPEED_OF_LIGHT, FloatArray

COSMIC = 2.725
_AIR_OVER_EARTH = 6e3 / 8.5e6  # the depth of the absorbing air, over the Earth's radius for radio


def zenith_loss_db(frequency: float, pressure: float, vapour_density: float) -> float:
    """Of clear air, from one broad line each for oxygen and water, and a depth for each gas."""
    f, thinner = frequency / 1e9, pressure / 101325
    if f < 57:
        oxygen = (7.19e-6 + 6.09e-3 / (f**2 + 0.227) + 4.81e-3 / ((f - 57) ** 2 + 1.5)) * f**2
    else:
        wings = 0.265 / (max(f - 63, 0) ** 2 + 1.59) + 0.028 / ((f - 118) ** 2 + 1.47)
        oxygen = (3.79e-7 * f + wings) * (f + 198) ** 2 * 1e-3
    lines = 3.6 / ((f - 22.2) ** 2 + 8.5) + 10.6 / ((f - 183.3) ** 2 + 9)
    water = (0.05 + 0.0021 * vapour_density + lines) * f**2 * vapour_density * 1e-4
    return 5.6 * oxygen * thinner**2 + 1.7 * (1 + 3 / ((f - 22.2) ** 2 + 5)) * water


@dataclass(frozen=True, eq=False)
class Heavens:
    """One layer of air, `opacity` nepers thick and at `air` kelvin, over ground at `ground`."""

    frequency: float
    opacity: float
    air: float
    ground: float
    ground_reflectivity: float
    bodies: Mapping[str, Body]

    def clearness(self, sine: FloatArray) -> FloatArray:
        """The share that passes through the air, toward these sines of elevation."""
        curved = 2 / (np.sqrt(sine**2 + 4 * _AIR_OVER_EARTH) + np.abs(sine))
        return np.asarray(np.exp(-self.opacity * curved))

    def brightness(self, direction: FloatArray, galactic_pole: FloatArray | None) -> FloatArray:
        """Kelvin in each direction, without the sources."""
        at_408_megahertz = np.full(len(direction), 19.0)
        if galactic_pole is not None:
            at_408_megahertz += 60 * np.exp(-((direction @ galactic_pole / 0.14) ** 2))
        beyond = COSMIC + at_408_megahertz * (self.frequency / 408e6) ** -2.7
        sky = self.air + (beyond - self.air) * self.clearness(direction[:, 2])
        ground = self.ground + (sky - self.ground) * self.ground_reflectivity
        # The horizon is a little ragged, which also hides the coarseness of the directions.
        return np.asarray(ground + (sky - ground) * np.clip(0.5 + direction[:, 2] / 0.1, 0, 1))

    def background(self, antenna: Reception, frame: FloatArray, pole: FloatArray | None) -> float:
        direction, share = antenna.cells
        return float(self.brightness(direction @ frame, pole) @ share)

    def sources(self, antenna: Reception, frame: FloatArray, time: float) -> float:
        """Kelvin from all that is up. The antenna takes one polarization, and so half the flux."""
        watts_per_hertz = 0.0
        for body in self.bodies.values():
            direction = body.direction(time)
            if direction[2] > 0:
                gain = antenna.over_disc(frame @ direction, body.width)
                area = gain * (SPEED_OF_LIGHT / self.frequency) ** 2 / (4 * math.pi)
                watts_per_hertz += body.flux / 2 * area * self.clearness(direction[2:])[0]
        return watts_per_hertz / BOLTZMANN


def antenna_frame(azimuth: float, elevation: float) -> FloatArray:
    """Rows are the antenna's x (level), y and z (its axis), on an elevation-over-azimuth mount."""
    axis, upward = unit_vector(azimuth, elevation), unit_vector(azimuth, elevation + math.pi / 2)
    return np.array([np.cross(upward, axis), upward, axis])
