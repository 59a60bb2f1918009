"""A sphere estimated from two cuts, for a use that needs every direction."""

import numpy as np

from boresight.core.numeric import FloatArray
from boresight.measurements.cut import Cut
from boresight.measurements.sphere import Pattern

_UNSEEN_DB = 60.0  # below the peak, where an open cut has no data


def level_at(cut: Cut, angle: FloatArray | float) -> FloatArray:
    """A cut's decibels at any angles, by straight lines."""
    if cut.closed:
        return np.asarray(np.interp(angle, cut.angle, cut.level_db, period=2 * np.pi))
    floor = min(cut.level_db.min(), cut.level_db.max() - _UNSEEN_DB)
    start = cut.angle[0] - 1e-9
    turned = (angle - start) % (2 * np.pi) + start
    inside = turned <= cut.angle[-1] + 1e-9
    return np.where(inside, np.interp(turned, cut.angle, cut.level_db), floor)


def sphere_from_planes(horizontal: Cut, vertical: Cut, name: str = "") -> Pattern:
    """The antenna faces +z with +y up. Its cuts have the angles of an MSI file.

    The vertical cut's front and back are blended in azimuth, and the horizontal cut's departure
    from the same blend is added, fading toward the zenith. Between the two planes it is a guess.
    """
    step = np.clip(min(np.median(np.diff(c.angle)) for c in (horizontal, vertical)), 0.004, 0.0175)
    rings = 2 * round(np.pi / 2 / step)
    theta, phi = np.linspace(0, np.pi, rings + 1), np.arange(2 * rings) * np.pi / rings
    across = np.sin(theta)[:, None]
    azimuth = np.arctan2(-across * np.cos(phi), np.cos(theta)[:, None])
    down = np.arcsin(-across * np.sin(phi))
    back = np.abs(azimuth) / np.pi

    def blend(cut: Cut, angle: FloatArray | float) -> FloatArray:
        return (1 - back) * level_at(cut, angle) + back * level_at(cut, np.pi - angle)

    departure = level_at(horizontal, azimuth) - blend(horizontal, 0.0)
    peak = max(horizontal.level_db.max(), vertical.level_db.max())
    level = np.minimum(blend(vertical, down) + np.cos(down) * departure, peak)
    return Pattern(
        theta,
        phi,
        10 ** (level / 10),
        frequency=horizontal.frequency,
        scale="gain" if horizontal.absolute else "relative",
        phased=False,
        name=name,
    )
