"""Patches of empty sky: away from the Sun, the Moon, the radio stars and the galactic plane."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from boresight.core.errors import InputError
from boresight.core.numeric import FloatArray
from boresight.planner.observing.windows import mount, show_moment
from boresight.ranges.sky import positions, stars
from boresight.ranges.sky.observatory import Observatory

if TYPE_CHECKING:
    from boresight.planner.campaign import Campaign

CLEARANCES = {"Sun": math.radians(30), "Moon": math.radians(10)}
STAR_CLEARANCE = math.radians(5)
PLANE_CLEARANCE = math.radians(15)


def room(
    site: Observatory, direction: tuple[FloatArray, FloatArray], begins: float, duration: float
) -> FloatArray:
    """By how much each direction clears the nearest bright thing, all through that time."""
    bodies: list[tuple[positions.Body, float]] = [
        ("Sun", CLEARANCES["Sun"]),
        ("Moon", CLEARANCES["Moon"]),
    ]
    bodies += [(star, STAR_CLEARANCE) for star in stars.PLACES.values()]
    margins = []
    for time in np.linspace(begins, begins + duration, 2 + int(duration / 900)):
        margins.append(np.abs(positions.galactic_latitude(direction, site, time)) - PLANE_CLEARANCE)
        for body, clearance in bodies:
            azimuth, elevation = positions.apparent(body, site, time)
            if elevation[0] > 0:
                margins.append(positions.separation(direction, (azimuth, elevation)) - clearance)
    return np.asarray(np.min(margins, axis=0))


def _grid(campaign: "Campaign", elevations: Sequence[float]) -> tuple[FloatArray, FloatArray]:
    """Azimuths down the rows and elevations across, NaN where the mount may not go."""
    from boresight.planner.routes import Router

    low, high = mount(campaign)[0].limits
    around = np.linspace(low, high, 1 + math.ceil((high - low) / math.radians(10)))
    azimuth, elevation = np.meshgrid(around, elevations, indexing="ij")
    if campaign.keep_out:
        router = Router(campaign)
        for at in np.ndindex(azimuth.shape):
            if router.inside({"azimuth": float(azimuth[at]), "elevation": float(elevation[at])}):
                azimuth[at] = np.nan
    return azimuth, elevation


def cold_point(
    campaign: "Campaign", site: Observatory, begins: float, duration: float, near: float
) -> dict[str, float]:
    """The highest patch that stays empty, and of those the nearest to the azimuth `near`."""
    low, high = mount(campaign)[1].limits
    top = min(high, math.pi / 2)
    heights = np.arange(top, max(low, math.radians(30)) - 1e-9, -math.radians(5)).tolist()
    azimuth, elevation = _grid(campaign, heights or [top])
    empty = room(site, (azimuth, elevation), begins, duration) >= 0
    if not empty.any():
        raise InputError(
            "no patch of sky that the mount can reach stays clear of the Sun, the Moon and the "
            f"galactic plane from {show_moment(begins)}. Choose another hour, or a cold load."
        )
    best = np.argmin(np.where(empty, np.abs(azimuth - near) / 100 - elevation, np.inf))
    return {"azimuth": float(azimuth.flat[best]), "elevation": float(elevation.flat[best])}


def clear_line(
    campaign: "Campaign",
    site: Observatory,
    elevations: Sequence[float],
    after: float,
    duration: float,
) -> tuple[float, float]:
    """The first time at which all these elevations are empty at one azimuth, and that azimuth."""
    direction = _grid(campaign, elevations)
    for begins in after + np.arange(0, 86400, 900.0):
        margin = np.nan_to_num(room(site, direction, begins, duration).min(axis=1), nan=-1)
        if margin.max() >= 0 and campaign.schedule.opening(begins, duration) == begins:
            return float(begins), float(direction[0][np.argmax(margin), 0])
    raise InputError(
        "these elevations are never all clear of the Sun, the Moon and the galactic plane in the "
        f"day from {show_moment(after)}. Use fewer low ones, or type an azimuth."
    )


def clear_zenith(site: Observatory, after: float, duration: float) -> float:
    """The first time from which the zenith stays empty."""
    zenith = np.zeros(1), np.full(1, math.pi / 2)
    for begins in after + np.arange(0, 86400, 900.0):
        if room(site, zenith, begins, duration)[0] >= 0:
            return float(begins)
    raise InputError(
        "the zenith is never clear of the Sun, the Moon and the galactic plane in the day from "
        f"{show_moment(after)}. Use a nitrogen box."
    )
