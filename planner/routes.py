"""The way from one position to another: within limits, clear of keep-out regions, and timed.

The scheduler, the executor and `jog` all take their moves from here.
"""

import itertools
import math
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from boresight.core.errors import InputError, suggestion
from boresight.planner.campaign import Campaign
from boresight.planner.equipment import KeepOut
from boresight.planner.listing import show_time
from boresight.planner.steps import Follow

Place: TypeAlias = Mapping[str, float]

LONGEST_TURN = math.radians(170)  # a table that takes the shortest way must not get the choice


class Router:
    def __init__(self, campaign: Campaign) -> None:
        self._axes = campaign.axes
        self._regions = [_Region(campaign, n, r) for n, r in enumerate(campaign.keep_out, 1)]

    def aim(self, target: Place) -> dict[str, float]:
        """`target` as the axes reach it, or an error if they may not."""
        aims = {}
        for name, asked in target.items():
            if (axis := self._axes.get(name)) is None:
                others = suggestion(name, self._axes)
                raise InputError(
                    f'it moves the axis "{name}", which is not defined. '
                    + (others if others.endswith("?") else f"Add [axes.{name}] with its limits.")
                )
            aims[name] = at = axis.wrapped(asked)
            if not axis.allows(at):
                raise InputError(
                    f"it would move {name} to {axis.show(asked)}, beyond its limits of "
                    f"{axis.show_limits()}. Stay within them, or widen axes.{name}.limits if that "
                    "is safe."
                )
        return aims

    def legs(self, reached: Place, aim: Place, found: Place | None = None) -> list[Place]:
        """The moves that lead to `aim`, each to be finished before the next.

        `reached` has the axes that earlier moves left somewhere, and `found` has read-backs of the
        others, whose gears may lean either way.
        """
        at = {**(found or {}), **reached}
        legs: list[Place] = []
        for waypoint in (*self._overshoot(reached, aim), aim):
            for leg in self._clear(at, waypoint):
                legs += self._in_part_turns(at, leg)
                at |= leg
        return legs

    def seconds(self, reached: Place, legs: Iterable[Place]) -> float:
        """Travel and settling. An axis that has not moved yet is taken to be at rest."""
        at, travel, settle = dict(reached), 0.0, 0.0
        for leg in legs:
            longest = 0.0
            for name, to in leg.items():
                axis = self._axes[name]
                if axis.motorized and at.get(name) != to:
                    longest = max(longest, abs(to - at.get(name, axis.rest)) / axis.speed)
                    settle = max(settle, axis.settle)
            travel += longest
            at |= leg
        return travel + settle

    def intercept(self, source: Follow, position: Place, now: float) -> dict[str, float]:
        """Where to point, setting off from `position` `now`, to meet a moving source."""
        time = now + source.lead
        for _ in range(3):
            time = now + source.lead + self.seconds(position, [self.aim(source.at(time))])
        if time > source.times[-1] + 1:
            raise InputError(
                f"the source could be followed only until {show_time(source.times[-1])}, and the "
                f"axes would be there at {show_time(time)}. Measure at its next pass."
            )
        return source.at(time)

    def _overshoot(self, reached: Place, aim: Place) -> list[Place]:
        """Where to go first, so that each axis with backlash arrives from its own side."""
        beyond = {}
        for name, to in aim.items():
            axis = self._axes[name]
            if axis.heading and (name not in reached or axis.heading * (to - reached[name]) < 0):
                beyond[name] = axis.clipped(to - axis.heading * axis.backlash)
        return [{**aim, **beyond}] if beyond else []

    def _in_part_turns(self, at: Place, leg: Place) -> list[Place]:
        turns = [abs(to - at.get(n, to)) for n, to in leg.items() if self._turns_itself(n)]
        parts = math.ceil(max(turns, default=0) / LONGEST_TURN)
        between = [
            {
                n: at[n] + (to - at[n]) * part / parts if n in at and self._turns_itself(n) else to
                for n, to in leg.items()
            }
            for part in range(1, parts)
        ]
        return [*between, leg]

    def _turns_itself(self, name: str) -> bool:
        return self._axes[name].motorized and not self._axes[name].linear

    def _clear(self, at: Place, to: Place) -> list[Place]:
        """All axes together if that is safe however they keep pace, or else one after another."""
        blocking = self._blocking(at, [to])
        if blocking is None:
            return [to]
        if ending := self._blocking({**at, **to}, [to]):
            raise InputError(
                f"it would move to {self.show(to)}, inside {ending.words}. Stay clear of it."
            )
        moving = [name for name in to if at.get(name) != to[name]]
        for order in itertools.permutations(moving):
            legs: list[Place] = [{name: to[name]} for name in order]
            if self._blocking(at, legs) is None:
                return legs
        raise InputError(
            f"the way from {self.show({n: at[n] for n in blocking.axes if n in at})} to "
            f"{self.show(to)} crosses {blocking.words}, even one axis at a time. "
            "Go round it by a position that is clear."
        )

    def _blocking(self, at: Place, legs: Iterable[Place]) -> "_Region | None":
        for leg in legs if self._regions else ():
            after = {**at, **leg}
            for region in self._regions:
                if not leg.keys().isdisjoint(region.axes) and region.meets(at, after):
                    return region
            at = after
        return None

    def inside(self, position: Place) -> str | None:
        """The words for the keep-out region that `position` lies in, if any."""
        region = self._blocking(position, [position])
        return region.words if region else None

    def show(self, position: Place) -> str:
        return ", ".join(f"{name} {self._axes[name].show(at)}" for name, at in position.items())


class _Region:
    def __init__(self, campaign: Campaign, number: int, table: KeepOut) -> None:
        import shapely

        self.axes = table.axes
        self.words = f"keep_out[{number}]" + (f' ("{table.name}")' if table.name else "")
        self._tables = campaign.axes
        corners = shapely.MultiPoint(table.corners)
        shape = corners.envelope if len(table.corners) == 2 else shapely.Polygon(table.corners)
        if not shape.is_valid or not shape.area:
            raise campaign.error(
                f"keep_out[{number}].corners",
                "these enclose nothing, or their outline crosses itself. List them in order.",
            )
        # Its edge may be touched, except where it lies on a limit, along which one could slip by.
        (left, right), (low, high) = (campaign.axes[name].limits for name in self.axes)
        travel = shapely.box(left - 1e-7, low - 1e-7, right + 1e-7, high + 1e-7)
        rim = travel.difference(shapely.box(left + 1e-7, low + 1e-7, right - 1e-7, high - 1e-7))
        self._shape = shape.buffer(-1e-9).union(shape.buffer(1e-8).intersection(rim))
        shapely.prepare(self._shape)

    def meets(self, before: Place, after: Place) -> bool:
        """Whether two axes that keep no pace with each other could touch it on the way."""
        import shapely

        spans = []
        for name in self.axes:
            if name in after:
                spans.append((before.get(name, after[name]), after[name]))
            elif self._tables[name].motorized:
                return False  # the executor asks again, with its read-back
            else:
                spans.append(self._tables[name].limits)  # it may have been left anywhere
        swept = shapely.multipoints(list(itertools.product(*spans))).convex_hull
        return bool(self._shape.intersects(swept))
