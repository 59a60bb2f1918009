"""Gain lost by an aperture at a finite distance, by integration over exact path lengths."""

import math
from dataclasses import dataclass

import numpy as np

from boresight.core.numeric import FloatArray, field_db

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_MOST_PANELS = 100


@dataclass(frozen=True)
class Aperture:
    """A circle of diameter `width`, or a rectangle if it has a `height`.

    Its field is a parabola on a pedestal, `edge_taper_db` down at the rim.
    """

    width: float
    height: float | None = None
    edge_taper_db: float = 0.0

    @property
    def size(self) -> float:
        """The largest dimension."""
        return math.hypot(self.width, self.height or 0.0)

    def rings(self, wavelength: float, distance: float) -> tuple[FloatArray, FloatArray]:
        """Quadrature points as distances from the axis, and their shares of the far field."""
        cycles = (math.hypot(distance, self.size / 2) - distance) / wavelength
        panels = min(1 + int(cycles), _MOST_PANELS)
        t = ((np.arange(panels)[:, None] + (_NODES + 1) / 2) / panels).ravel()
        pedestal = 10 ** (self.edge_taper_db / 20)
        weight = np.tile(_WEIGHTS, panels) * (pedestal + (1 - pedestal) * (1 - t**2))
        if self.height is None:
            radius, weight = t * self.width / 2, weight * t
        else:
            radius = np.hypot.outer(t * self.width / 2, t * self.height / 2).ravel()
            weight = np.outer(weight, weight).ravel()
        return radius, weight / weight.sum()


def near_gain_error(aperture: Aperture, wavelength: float, distance: float) -> float:
    """Decibels by which gain on the axis reads low (negative) at `distance` from a point source."""
    radius, share = aperture.rings(wavelength, distance)
    return _sum_db(share, np.hypot(distance, radius) - distance, wavelength)


def feed_defocus(focal_length: float, diameter: float, distance: float) -> float:
    """Metres to move a paraboloid's feed away from the dish to focus it at `distance`.

    Cancels the quadratic phase only; `focused_gain_error` gives what remains.
    """
    return focal_length**2 / distance * (1 + (diameter / (4 * focal_length)) ** 2)


def focused_gain_error(
    aperture: Aperture, focal_length: float, shift: float, wavelength: float, distance: float
) -> float:
    """The gain error at `distance` of a paraboloid whose feed is moved out by `shift`."""
    radius, share = aperture.rings(wavelength, distance)
    depth = radius**2 / (4 * focal_length)
    feed_path = np.hypot(radius, focal_length + shift - depth) - (focal_length + depth)
    return _sum_db(share, feed_path + np.hypot(distance, radius) - distance, wavelength)


def _sum_db(share: FloatArray, path: FloatArray, wavelength: float) -> float:
    return float(field_db(share @ np.exp(-2j * np.pi * path / wavelength)))
