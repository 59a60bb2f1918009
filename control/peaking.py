"""Turning the antenna to where the signal is strongest."""

import math
from collections.abc import Callable, Sequence
from functools import cache

from boresight.control.jogging import Hand
from boresight.core.errors import InputError
from boresight.core.numeric import SPEED_OF_LIGHT
from boresight.planner.campaign import Campaign

_WIDEST_STEP = math.radians(10)
_MOST_STEPS = 40
_FLAT_DB = 0.02


def peak_up(
    hand: Hand,
    campaign: Campaign,
    frequency: float,
    axes: Sequence[str],
    seen: Callable[[float], object] = lambda level: None,
) -> float:
    """Climb the lobe that the antenna is on, one rotary axis at a time, and give the level in dB.

    It stays within the limits. From a sidelobe it finds that sidelobe's top, not the beam's.
    """
    if not axes or any(name not in campaign.axes or campaign.axes[name].linear for name in axes):
        raise InputError("choose one or more of the rotary axes to peak up on.")
    lobe = SPEED_OF_LIGHT / frequency / max(campaign.antenna.aperture)
    for name in [*axes, *axes[:-1]]:  # the others' moves may have shifted an earlier axis's top
        axis = campaign.axes[name]

        def level(angle: float, name: str = name) -> float:
            hand.move({name: angle})
            seen(decibels := hand.level(frequency))
            return decibels

        step = max(min(lobe / 4, _WIDEST_STEP), 2 * axis.tolerance)
        hand.move({name: _climb(level, hand.position()[name], step, axis.limits)})
    return hand.level(frequency)


def _climb(
    level: Callable[[float], float], start: float, step: float, limits: tuple[float, float]
) -> float:
    def angle(steps: float) -> float:
        return min(max(start + steps * step, limits[0]), limits[1])

    read, top = cache(level), 0
    for _ in range(_MOST_STEPS):
        best = max((top, top + 1, top - 1), key=lambda steps: read(angle(steps)))
        if read(angle(best)) < read(angle(top)) + _FLAT_DB:
            break
        top = best
    around = [angle(top + side) for side in (-1, 0, 1)]
    left, middle, right = map(read, around)
    bend = 2 * middle - left - right
    if bend < _FLAT_DB or around[2] - around[0] < 1.999 * step:  # no lobe, or a limit cuts it
        return angle(top)
    return angle(top + min(max((right - left) / (2 * bend), -1), 1))  # in dB it is a parabola
