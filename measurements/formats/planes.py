"""A sphere estimated from two cuts, for a use that needs every direction."""

import numpy as np

from boresight.core.files import DataFile
from boresight.core.numeric import FloatArray
from boresight.measurements.cut import Cut
from boresight.measurements.formats.contents import Contents
from boresight.measurements.formats.msi import PLANES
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
    return np.asarray(np.where(inside, np.interp(turned, cut.angle, cut.level_db), floor))


def upright_planes(contents: Contents, polar: bool) -> list[tuple[Cut, ...]]:
    """Its first plane as the horizontal and any second as the vertical, in MSI's angles.

    Those run toward −x and −y, against the θ of a `polar` cut.
    """
    if contents.cuts.keys() <= set(PLANES):
        return list(contents.cuts.values())
    named = [contents.cuts.get(name) for name in ("phi=0", "phi=90")]
    planes = list(filter(None, named)) if all(named) else list(contents.cuts.values())[:2]
    return [tuple(_both_sides(cut, polar) for cut in plane) for plane in planes]


def _both_sides(cut: Cut, mirrored: bool) -> Cut:
    """A cut that begins on the axis is taken to be symmetric about it."""
    angle, level = cut.angle * (-1 if mirrored else 1), cut.level_db
    if abs(cut.angle[0]) < 1e-9 and cut.angle[-1] < np.pi + 1e-9:
        angle, level = np.concatenate([angle, -angle]), np.tile(level, 2)
    return Cut.from_samples(angle, level, cut.frequency, cut.absolute)


def estimated_spheres(file: DataFile, contents: Contents) -> tuple[Pattern, ...]:
    if not contents.cuts:
        raise file.error(
            "this is not a pattern. Name a solver's or a range's far field, or a table of "
            "theta_deg, phi_deg and gain_dbi."
        )
    planes = upright_planes(contents, polar=True)
    file.warn(
        f"the sphere is an estimate from {len(planes)} cut(s), without phase, and with the front "
        "along +z and +y up."
    )
    return tuple(
        sphere_from_planes(horizontal, vertical, file.name)
        for horizontal, vertical in zip(planes[0], planes[-1], strict=False)
    )


def sphere_from_planes(horizontal: Cut, vertical: Cut, name: str = "") -> Pattern:
    """The antenna faces +z with +y up. Its cuts have the angles of an MSI file.

    The vertical cut's front and back are blended in azimuth, and the horizontal cut's departure
    from that blend is added, fading toward the zenith. Between the two planes it is a guess.
    """
    step = np.clip(min(np.median(np.diff(c.angle)) for c in (horizontal, vertical)), 0.004, 0.0175)
    rings = 2 * round(np.pi / 2 / step)
    theta, phi = np.linspace(0, np.pi, rings + 1), np.arange(2 * rings) * np.pi / rings
    across = np.sin(theta)[:, None]
    azimuth = np.arctan2(-across * np.cos(phi), np.cos(theta)[:, None])
    down = np.arcsin(-across * np.sin(phi))
    back = np.abs(azimuth) / np.pi

    def blend(angle: FloatArray | float) -> FloatArray:
        front, behind = level_at(vertical, angle), level_at(vertical, np.pi - angle)
        return np.asarray((1 - back) * front + back * behind)

    # Makers take the horizontal cut on the horizon, or else on the cone through a tilted beam.
    tilt = float(np.arcsin(np.sin(vertical.angle[vertical.level_db.argmax()])))
    ahead = level_at(horizontal, 0.0)
    cone = min(0.0, tilt, key=lambda at: abs(float(level_at(vertical, at) - ahead)))
    departure = level_at(horizontal, azimuth) - blend(cone)
    peak = max(horizontal.level_db.max(), vertical.level_db.max())
    level = np.minimum(blend(down) + np.cos(down) * departure, peak)
    return Pattern(
        theta,
        phi,
        10 ** (level / 10),
        frequency=horizontal.frequency,
        scale="gain" if horizontal.absolute else "relative",
        phased=False,
        name=name,
    )
