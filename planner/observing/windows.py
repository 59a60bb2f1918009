"""When a source can be followed, within the mount's limits and clear of the Sun and the Moon."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import TYPE_CHECKING

import numpy as np

from boresight.core.display import show_angle, show_duration
from boresight.core.document import KeyProblem
from boresight.core.numeric import BoolArray, FloatArray
from boresight.measurements.radiometry.scan import across_azimuth
from boresight.planner.equipment import Axis
from boresight.planner.steps import Follow
from boresight.ranges.sky import positions
from boresight.ranges.sky.observatory import Observatory

if TYPE_CHECKING:
    from boresight.planner.campaign import Campaign

TICK = 60.0
CLEARANCES = {"Sun": math.radians(15), "Moon": math.radians(5)}
_HIGHEST = math.radians(85)  # nearer the zenith, azimuth turns too fast to follow
_LATE = 3600.0  # how far behind its schedule a run may fall and still find its source


def mount(campaign: "Campaign") -> tuple[Axis, Axis]:
    """Its azimuth, counted east of north, and its elevation."""
    for name in ("azimuth", "elevation"):
        if name not in campaign.axes or campaign.axes[name].linear:
            raise campaign.error(
                f"axes.{name}",
                f"pointing at the sky needs it. Add [axes.{name}] with its limits in degrees. "
                "Azimuth counts east of north.",
            )
    return campaign.axes["azimuth"], campaign.axes["elevation"]


def show_moment(time: float) -> str:
    return f"{datetime.fromtimestamp(time, UTC):%Y-%m-%d %H:%M} UTC"


@dataclass(frozen=True, eq=False)
class Visit:
    """A source's path, from when a measurement is to begin, in the mount's own turn of azimuth."""

    times: FloatArray
    azimuth: FloatArray
    elevation: FloatArray

    @property
    def begins(self) -> float:
        return float(self.times[0])

    def thinned(self, beamwidth: float) -> "Visit":
        """With as few rows as keep straight lines between them within 1/300 of the beam."""
        sag = max(
            np.abs(np.diff(path, 2)).max(initial=0) for path in (self.azimuth, self.elevation)
        )
        every = int(np.clip(math.sqrt(8 * beamwidth / 300 / max(sag, 1e-12)), 1, 30))
        rows = np.unique(np.append(np.arange(0, self.times.size, every), self.times.size - 1))
        return Visit(self.times[rows], self.azimuth[rows], self.elevation[rows])

    def follow(self, across: float, up: float, lead: float) -> Follow:
        """The step that points so far from the source, in angles on the sky."""
        path = {
            "azimuth": self.azimuth + across_azimuth(across, self.elevation, up),
            "elevation": self.elevation + up,
        }
        rounded = {name: tuple(angles.round(7).tolist()) for name, angles in path.items()}
        return Follow(tuple(self.times.tolist()), rounded, lead)


@dataclass(frozen=True)
class Need:
    """To follow `body` for `duration`, out to `across` and `up` on either side of it."""

    body: positions.Body
    title: str
    duration: float
    across: float
    up: float
    lowest: float


def next_visit(campaign: "Campaign", site: Observatory, need: Need, after: float) -> Visit:
    """The first in the day from `after`, or an error that says what stands in its way."""
    times = after + np.arange(0, 86400 + need.duration + _LATE, TICK)
    azimuth, elevation = positions.apparent(need.body, site, times)
    azimuth, ticks = np.unwrap(azimuth), 2 + math.ceil(need.duration / TICK)
    usable = np.ones(times.size, dtype=bool)
    for allowed, obstacle in _conditions(campaign, site, need, times, (azimuth, elevation)):
        usable &= allowed
        if _first_run(usable, ticks) is None:
            raise KeyProblem("source", f"{need.title} {obstacle}")
    reach = np.maximum(*(across_azimuth(need.across, elevation, up) for up in (-need.up, need.up)))
    low, high = mount(campaign)[0].limits
    found = []
    for turns in range(-3, 4):
        turned = azimuth + 2 * math.pi * turns
        fits = usable & (turned - reach >= low) & (turned + reach <= high)
        if (
            first := _first_run(fits & _clear(campaign, turned, elevation, fits), ticks)
        ) is not None:
            room = int(np.argmin(np.append(fits[first:], False)))
            rows = slice(first, first + min(room, ticks + int(_LATE / TICK)))
            found.append(Visit(times[rows], turned[rows], elevation[rows]))
    if not found:
        raise KeyProblem(
            "source",
            f"{need.title} never stays within the azimuth limits of {show_angle(low)} to "
            f"{show_angle(high)}, and out of the keep-out regions, for the "
            f"{show_duration(need.duration)} that this takes. Shorten it, or try another source.",
        )
    return min(found, key=lambda visit: (visit.begins, -visit.times.size, abs(visit.azimuth[0])))


def _conditions(
    campaign: "Campaign",
    site: Observatory,
    need: Need,
    times: FloatArray,
    track: tuple[FloatArray, FloatArray],
) -> Iterator[tuple[BoolArray, str]]:
    """When each condition holds, and what to say if it leaves no window."""
    elevation, (low, high) = track[1], mount(campaign)[1].limits
    day, takes = f"in the day from {show_moment(times[0])}", show_duration(need.duration)
    best = show_angle(elevation.max())
    yield (
        np.full(times.size, elevation.max() > 0),
        f"stays below the horizon {day}: it gets no higher than {best}. "
        "Choose another source; `boresight plan` ranks them.",
    )
    lowest = max(need.lowest, low + need.up)
    yield (
        elevation >= lowest,
        f"is not above {show_angle(lowest)} for the {takes} that this takes, {day}: it gets no "
        f"higher than {best}. Lower min_elevation, or choose another source.",
    )
    yield (
        elevation + need.up <= min(high, _HIGHEST, math.pi / 2 - need.across),
        f"is too high for the mount whenever it is up for long enough, {day}. "
        "Lower min_elevation, or narrow the scan.",
    )
    for name in ("Sun", "Moon"):
        if name != need.body:
            # Every ten minutes is near enough for a clearance of degrees.
            sparse = positions.apparent(name, site, times[::10] + 5 * TICK)
            other = np.repeat(sparse[0], 10)[: times.size], np.repeat(sparse[1], 10)[: times.size]
            clear = CLEARANCES[name] + math.hypot(need.across, need.up)
            yield (
                (positions.separation(track, other) >= clear) | (other[1] < 0),
                f"is within {show_angle(clear)} of the {name} {day}. Try another date or source.",
            )
    if campaign.schedule.windows:
        yield (
            np.array([campaign.schedule.opening(time, 0.0) == time for time in times]),
            f"is not up for {takes} within schedule.windows {day}. Widen them.",
        )


def _clear(
    campaign: "Campaign", azimuth: FloatArray, elevation: FloatArray, wanted: BoolArray
) -> BoolArray:
    """Where, of the `wanted` rows, the mount is outside every keep-out region."""
    from boresight.planner.routes import Router

    clear = wanted.copy()
    if campaign.keep_out:
        router = Router(campaign)
        for row in np.flatnonzero(wanted):
            clear[row] = not router.inside({"azimuth": azimuth[row], "elevation": elevation[row]})
    return clear


def _first_run(usable: BoolArray, length: int) -> int | None:
    total = np.concatenate([[0], np.cumsum(usable)])
    starts = np.flatnonzero(total[length:] - total[:-length] == length)
    return int(starts[0]) if starts.size else None
