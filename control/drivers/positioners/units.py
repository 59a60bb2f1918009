"""Between SI and the units that controllers count in."""

import math
from collections.abc import Mapping

from boresight.control.drivers.link import Link
from boresight.planner.equipment import Axis

DEGREE = math.pi / 180
UNLIMITED = (-math.inf, math.inf)


def unit_sizes(axes: Mapping[str, Axis], length: float) -> dict[str, float]:
    """For each channel, a degree in radians, or else the controller's unit `length` in metres."""
    return {channel: length if axis.linear else DEGREE for channel, axis in axes.items()}


def check_target(
    link: Link, target: Mapping[str, float], limits: Mapping[str, tuple[float, float]]
) -> None:
    """Some controllers set off for "nan", and some ignore what is out of range without a word."""
    for channel, at in target.items():
        low, high = limits[channel]
        if not (math.isfinite(at) and low - 1e-9 <= at <= high + 1e-9):
            raise link.refusal(
                f"channel {channel} was sent beyond the controller's own travel. "
                "Narrow the axis's limits, or widen the controller's."
            )
