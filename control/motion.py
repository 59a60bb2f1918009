"""Moving the campaign's axes through their controllers, and watching them all the way."""

import itertools
import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from boresight.control.bench import Bench
from boresight.control.clock import Clock
from boresight.control.drivers.roles import Busy, Forgetful, LastingFault, Paced
from boresight.planner.campaign import Campaign
from boresight.planner.equipment import Axis
from boresight.planner.routes import Place

_LOOK = 0.25  # the most seconds between looks at a moving axis
_GLANCE = 0.01  # and the fewest; much less, and Hamlib's dummy rotator stands still


class Motion:
    """The motorized axes, in the campaign's coordinates.

    `seen` is their latest read-back, and so is `last` until it may have gone stale.
    """

    def __init__(self, campaign: Campaign, bench: Bench, clock: Clock) -> None:
        self._campaign, self._bench, self._clock = campaign, bench, clock
        self._positioners = dict(bench.positioners)
        self.axes = {n: a for n, a in campaign.axes.items() if a.instrument in self._positioners}
        self.last: Place = {}
        self.seen: Place = {}
        self._busy = {n: p for n, p in self._positioners.items() if isinstance(p, Busy)}
        self._poll = max(bench.polls.values(), default=_GLANCE)

    def check(self, reach: Mapping[str, tuple[float, float]]) -> None:
        """Refuse, before anything moves, what a controller would refuse in the night."""
        travel = {name: positioner.limits() for name, positioner in self._positioners.items()}
        for name, axis in self.axes.items():
            ends = travel[axis.instrument].get(self._bench.channels[name], (-math.inf, math.inf))
            low, high = sorted(map(axis.from_controller, ends))
            for at in reach.get(name, ()):
                if not low - 1e-9 <= at <= high + 1e-9:
                    raise self._campaign.error(
                        f"axes.{name}.limits",
                        f"a move goes to {axis.show(at)}, but the {axis.instrument} allows "
                        f"only {axis.show(low)} to {axis.show(high)}. Narrow these limits"
                        + ("." if axis.linear else ", and set wrap = true or an offset."),
                    )

    def lost(self) -> dict[str, dict[str, float]]:
        """The controllers that have forgotten where they are, and their axes' rest positions."""
        return {
            instrument: {n: a.rest for n, a in self.axes.items() if a.instrument == instrument}
            for instrument, positioner in self._positioners.items()
            if isinstance(positioner, Forgetful) and not positioner.knows_position()
        }

    def find(self, instrument: str, confirmed: Place) -> None:
        """Home a controller or, if it has no switches, take the operator's word."""
        positioner = self._positioners[instrument]
        assert isinstance(positioner, Forgetful)
        if not positioner.home():
            positioner.assume(self._for(instrument, confirmed))

    def position(self) -> Place:
        read = {name: positioner.position() for name, positioner in self._positioners.items()}
        self.last = self.seen = {
            name: axis.from_controller(read[axis.instrument][self._bench.channels[name]])
            for name, axis in self.axes.items()
        }
        return self.last

    def set_off(self, aim: Place, speed: float | None = None) -> "Trip":
        """Start toward `aim`, whose way has been checked."""
        trip = Trip(self._campaign, self.last, aim, speed, self._clock.now())
        for instrument, positioner in self._positioners.items():
            if own := self._for(instrument, aim):
                positioner.start_move(own)
        return trip

    def look(self, trip: "Trip") -> Place:
        trip.check(self.position(), self._clock.now())
        return self.last

    def await_passing(self, trip: "Trip", name: str, mark: float, margin: float) -> None:
        """Return when an axis has been seen no more than `margin` short of `mark`."""
        while (short := trip.short_of(name, mark, self.last)) > margin:
            self._clock.sleep(min(max(short / trip.speeds[name], _GLANCE), _LOOK))
            self.look(trip)

    def arrive(self, trip: "Trip", settle: float) -> None:
        """Return once each axis is within its tolerance, and has stayed there while it settled."""
        busy = [p for n, p in self._busy.items() if self._for(n, trip.aim)]
        for looks in itertools.count():
            if left := trip.seconds_left(self.last):
                # Equal pauses, of which the last ends just as it should be there.
                pause = left / math.ceil(left / max(_LOOK, 2 * self._poll)) * 1.005
                overdue = looks and self._clock.now() > trip.due
                self._clock.sleep(max(pause, self._poll) if overdue else pause)
            elif any(positioner.moving() for positioner in busy):
                self._clock.sleep(self._poll)
            else:
                self._clock.sleep(settle)
                if not settle or not trip.seconds_left(self.look(trip)):
                    return
                continue
            self.look(trip)

    @contextmanager
    def paced(self, name: str, speed: float) -> Iterator[float]:
        """Gives the speed that an axis will keep within the block."""
        positioner = self._positioners[self.axes[name].instrument]
        if not isinstance(positioner, Paced):
            yield self.axes[name].speed
            return
        yield positioner.set_speed(self._bench.channels[name], speed)
        self.unpace(name)

    def unpace(self, name: str) -> None:
        if isinstance(positioner := self._positioners[self.axes[name].instrument], Paced):
            positioner.set_speed(self._bench.channels[name], None)

    def _for(self, instrument: str, place: Place) -> dict[str, float]:
        return {
            self._bench.channels[name]: self.axes[name].to_controller(at)
            for name, at in place.items()
            if self.axes[name].instrument == instrument
        }


class Trip:
    """One move's expectations: no axis leaves the way, stalls, or takes far too long."""

    def __init__(
        self, campaign: Campaign, origin: Place, aim: Place, speed: float | None, now: float
    ) -> None:
        self.aim, self._origin = aim, origin
        self._axes, self._stall = campaign.axes, campaign.safety.stall
        self.speeds = {name: speed or self._axes[name].speed for name in aim}
        self._nearest = {name: (abs(at - origin[name]), now) for name, at in aim.items()}
        seconds = self.seconds_left(origin)
        self._seconds, self.due = seconds, now + seconds
        self._deadline = (
            now + 5 * seconds + 6 * self._stall + sum(self._axes[n].settle for n in aim)
        )

    def seconds_left(self, position: Place) -> float:
        """Zero if every axis is within its tolerance."""
        ways = ((name, abs(at - position[name])) for name, at in self.aim.items())
        astray = (way / self.speeds[n] for n, way in ways if way > self._axes[n].tolerance)
        return max(astray, default=0.0)

    def short_of(self, name: str, mark: float, position: Place) -> float:
        """Negative once the axis has passed `mark`."""
        return (mark - position[name]) * math.copysign(1, self.aim[name] - self._origin[name])

    def check(self, position: Place, now: float) -> None:
        for name, at in position.items():
            axis, origin = self._axes[name], self._origin[name]
            aim = self.aim.get(name, origin)
            margin = max(4 * axis.tolerance, axis.speed * _LOOK / 2)
            if not min(origin, aim) - margin <= at <= max(origin, aim) + margin:
                raise LastingFault(
                    f"it is going the wrong way: it should go from {axis.show(origin)} to "
                    f"{axis.show(aim)}, and is at {axis.show(at)}. Check its motor, its encoder "
                    f"and axes.{name}.channel.",
                    f"axis {name}",
                )
            if name in self.aim:
                self._check_progress(name, axis, at, now)

    def _check_progress(self, name: str, axis: Axis, at: float, now: float) -> None:
        way, (least, since) = abs(self.aim[name] - at), self._nearest[name]
        # Some controllers slow an axis with little to do, so that all arrive together.
        whole = max(abs(self.aim[name] - self._origin[name]), axis.tolerance)
        creep = max(1 / self.speeds[name], self._seconds / whole)
        if way < least - axis.tolerance / 2 or way <= axis.tolerance:
            self._nearest[name] = (way, now)
        elif now - since > self._stall + axis.tolerance * creep:
            raise LastingFault(
                f"it is at {axis.show(at)} and gets no nearer to {axis.show(self.aim[name])}. Look "
                "for a snagged cable or a limit switch. If the controller is no finer than this, "
                f"widen axes.{name}.tolerance.",
                f"axis {name}",
            )
        if now > self._deadline:
            raise LastingFault(
                f"it has not come to rest at {axis.show(self.aim[name])} in five times the "
                f"expected time. Correct axes.{name}.speed, or widen its tolerance if it hunts.",
                f"axis {name}",
            )
