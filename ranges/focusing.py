"""Focusing a paraboloid at a finite distance by moving its feed, by exact path lengths."""

import math

import numpy as np

from boresight.core.numeric import FloatArray
from boresight.ranges.aperture import Aperture, dephased_db, near_gain_error, sag


def feed_defocus(focal_length: float, diameter: float, distance: float) -> float:
    """Metres to move a paraboloid's feed away from the dish to focus it at `distance`.

    Cancels the quadratic phase only; `focused_gain_error` gives what remains.
    """
    return focal_length**2 / distance * (1 + (diameter / (4 * focal_length)) ** 2)


def feed_path(radius: FloatArray, focal_length: float, shift: float) -> FloatArray:
    """The path that moving the feed out by `shift` adds, `radius` from the axis."""
    depth = radius**2 / (4 * focal_length)
    return np.asarray(np.hypot(radius, focal_length + shift - depth) - (focal_length + depth))


def focused_gain_error(
    aperture: Aperture, focal_length: float, shift: float, wavelength: float, distance: float
) -> float:
    """The gain error at `distance` of a paraboloid whose feed is moved out by `shift`.

    Subtract it from the measured gain to get the far-field gain with the feed at the focus.
    """
    if not shift:
        return near_gain_error(aperture, wavelength, distance)
    focus = feed_defocus(focal_length, aperture.size, 1.0) / shift
    radius, share = aperture.rings(wavelength, min(distance, abs(focus)))
    path = feed_path(radius, focal_length, shift) + sag(radius, distance)
    return dephased_db(share, path, wavelength)


def best_defocus(
    aperture: Aperture, focal_length: float, wavelength: float, distance: float
) -> float:
    """The shift of the feed that loses least gain at `distance`."""
    radius, share = aperture.rings(wavelength, distance)
    wanted = sag(radius, distance)
    centre = feed_defocus(focal_length, aperture.size, distance)
    span = 0.6 * centre
    for _ in range(6):  # a scan, since far from the peak there are lesser ones
        shifts = centre + np.linspace(-span, span, 21)
        paths = [feed_path(radius, focal_length, shift) + wanted for shift in shifts]
        centre = float(shifts[np.argmax([dephased_db(share, p, wavelength) for p in paths])])
        span /= 8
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
