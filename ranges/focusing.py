"""Focusing a paraboloid at a finite distance by moving its feed, by exact path lengths."""

import math
from collections.abc import Callable

import numpy as np

from boresight.core.numeric import FloatArray
from boresight.ranges.aperture import Aperture, dephased_db, sag


def feed_defocus(focal_length: float, diameter: float, distance: float) -> float:
    """Metres to move a paraboloid's feed away from the dish to focus it at `distance`.

    Cancels the quadratic phase only; `focused_gain_error` gives what remains.
    """
    return focal_length**2 / distance * (1 + (diameter / (4 * focal_length)) ** 2)


def path_error(
    radius: FloatArray, focal_length: float, shift: float, distance: float
) -> FloatArray:
    """What a moved feed and a near source add to the path that meets the dish at `radius`.

    `distance` runs from the dish's vertex.
    """
    depth = radius**2 / (4 * focal_length)
    feed = np.hypot(radius, focal_length + shift - depth) - (focal_length + depth)
    return np.asarray(feed + sag(radius, np.maximum(distance - depth, 0)))


def focused_gain_error(
    aperture: Aperture, focal_length: float, shift: float, wavelength: float, distance: float
) -> float:
    """The gain error at `distance` of a paraboloid whose feed is moved out by `shift`.

    Subtract it from the measured gain to get the far-field gain with the feed at the focus.
    """

    def path(radius: FloatArray) -> FloatArray:
        return path_error(radius, focal_length, shift, distance)

    radius, share = aperture.rings(swing(path, aperture.size / 2) / wavelength)
    return dephased_db(share, path(radius), wavelength)


def swing(path: Callable[[FloatArray], FloatArray], radius: float) -> float:
    """All that a path rises and falls by, from the axis out to `radius`."""
    return float(np.abs(np.diff(path(np.linspace(0, radius, 33)))).sum())


def best_defocus(
    aperture: Aperture, focal_length: float, wavelength: float, distance: float
) -> float:
    """The shift of the feed that loses least gain at `distance`."""
    centre = feed_defocus(focal_length, aperture.size, distance)
    span = 0.6 * centre
    for points in (41, 9, 9, 9, 9):  # a scan, since far from the peak there are lesser ones
        shifts = centre + np.linspace(-span, span, points)
        errors = [
            focused_gain_error(aperture, focal_length, s, wavelength, distance) for s in shifts
        ]
        centre, span = float(shifts[np.argmax(errors)]), 2 * span / (points - 1)
    return centre


def depth_of_focus(
    aperture: Aperture,
    focal_length: float,
    shift: float,
    wavelength: float,
    distance: float,
    loss_db: float = 0.1,
) -> tuple[float, float]:
    """The nearest and farthest distances that cost `loss_db` more than `distance` does.

    The farther is infinite where the dish is hardly defocused.
    """
    floor = focused_gain_error(aperture, focal_length, shift, wavelength, distance) - loss_db
    wide = 8 * wavelength / aperture.size**2  # the change of 1/distance that is a cycle at the rim
    ends = []
    for outside in (1 / distance + wide, max(1 / distance - wide, 0)):
        inside = 1 / distance
        for _ in range(24):
            middle = (inside + outside) / 2
            if focused_gain_error(aperture, focal_length, shift, wavelength, 1 / middle) > floor:
                inside = middle
            else:
                outside = middle
        ends.append(1 / outside if outside else math.inf)
    return ends[0], ends[1]
