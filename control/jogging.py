"""Hand control: moving the axes and reading a level, with every guard of a run but no record."""

import math
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager

from boresight.control.bench import Bench, axes_of, controllers, listed, reachable
from boresight.control.clock import Clock, Controls, VirtualClock, WatchfulClock
from boresight.control.drivers import stand_in
from boresight.control.drivers.roles import PositionLost
from boresight.control.locks import own_bench
from boresight.control.operator import Agreeable, Operator, answer
from boresight.control.rehearsal import Rehearsal, virtual_range
from boresight.control.station import Hooks, Station
from boresight.core.errors import InputError
from boresight.core.numeric import field_db
from boresight.planner.campaign import Campaign, CampaignOrPath
from boresight.planner.steps import Ask, SweepSettings


class Hand:
    """The bench under somebody's hand. Positions are in radians and metres.

    Only `seen` and `stop` may be used from another thread.
    """

    def __init__(
        self,
        campaign: Campaign,
        stack: ExitStack,
        clock: Clock,
        rehearsal: Rehearsal | None,
        operator: Operator,
        controls: Controls,
    ) -> None:
        self._campaign, self._rehearsal = campaign, rehearsal
        self._operator, self._halt = operator, Controls(controls)
        self._clock, self._bench = WatchfulClock(clock, self._halt), Bench()
        self._working = threading.RLock()
        self._connections = stack.enter_context(ExitStack())
        self._connect(controllers(campaign, campaign.axes))
        stack.enter_context(self._bench.left_safe(operator.warn))
        self._station = Station(campaign, self._bench, self._clock, Hooks(self._ask))
        self.axes = self._station.motion.axes
        """The motorized ones."""

    @property
    def seen(self) -> dict[str, float]:
        """The positions last read, which a move refreshes as it goes."""
        return dict(self._station.motion.seen)

    def position(self) -> dict[str, float]:
        """Empty while a controller cannot say where it is."""
        with self._working:
            try:
                return dict(self._station.motion.position())
            except PositionLost:
                return {}

    def lost(self) -> list[str]:
        """The controllers that will be homed, or asked about, before the next move."""
        with self._working:
            return list(self._station.motion.lost())

    def move(self, target: Mapping[str, float], relative: bool = False) -> dict[str, float]:
        """Go there, or as far as `stop` allows, and return where the axes are."""
        station = self._station
        aim = station.router.aim({} if relative else target)
        with self._stoppable():
            station.find_axes()
            here = {**station.placed, **station.motion.last}
            if relative:
                aim = station.router.aim({n: here.get(n, 0) + by for n, by in target.items()})
            station.motion.check({name: (at, at) for name, at in aim.items()})
            if not station.router.inside(here):
                station.visit(aim)
            elif len(aim) == 1 and not station.router.inside(here | aim):
                station.take([aim])
            else:
                raise InputError(
                    f"the axes stand inside {station.router.inside(here)}. "
                    "Move one of them to a place outside it, and watch it as it goes."
                )
        return self.position()

    def level(self, frequency: float, power: float = -10.0) -> float:
        """The transmission at one frequency, in dB. The RF is on only while it is read."""
        if not 0 < frequency < math.inf:
            raise InputError('a frequency is above zero, like "10 GHz".')
        ceiling = self._campaign.safety.max_power
        power = power if ceiling is None else min(power, ceiling)
        sweep = SweepSettings(frequency, frequency, 1, ("S21",), 100.0, power, phase=False)
        with self._working:
            if "analyzer" not in self._bench.sensors:
                self._connect({"analyzer": "analyzer"})
            try:
                if self._station.settings.get("analyzer") != sweep:
                    self._station.configure("analyzer", sweep)
                values = self._bench.sensors["analyzer"].acquire()
            finally:
                self._station.rf_off()
        return float(field_db(values[0, 0]))

    def stop(self) -> None:
        """End any move, stop the axes and turn the RF off."""
        self._halt.stop.set()
        with self._working:
            self._halt.stop.clear()
            self._make_safe()

    @contextmanager
    def _stoppable(self) -> Iterator[None]:
        with self._working:
            try:
                yield
            except BaseException as error:
                self._make_safe()
                if not (isinstance(error, KeyboardInterrupt) and self._halt.stop.is_set()):
                    raise

    def _make_safe(self) -> None:
        self._station.unsettle()
        for text in self._bench.make_safe():
            self._operator.warn(text)

    def _connect(self, roles: Mapping[str, str]) -> None:
        campaign, found = self._campaign, listed(self._campaign, roles)
        if self._rehearsal:
            cast = {n: i or stand_in(roles[n], axes_of(campaign, n)) for n, i in found.items()}
            self._connections.enter_context(self._rehearsal.serving(cast))
            instruments = {name: self._rehearsal.instruments[name] for name in cast}
        else:
            instruments = reachable(campaign, found)
            self._connections.enter_context(own_bench(instruments))
        self._connections.enter_context(self._bench.connected(instruments, self._clock, campaign))

    def _ask(self, question: Ask) -> None:
        answer(self._operator, question, self._halt)
        if self._rehearsal:
            self._rehearsal.arrange(question.setup)


@contextmanager
def jog(
    campaign: CampaignOrPath,
    *,
    simulate: bool = False,
    operator: Operator | None = None,
    controls: Controls | None = None,
    speed: float = math.inf,
) -> Iterator[Hand]:
    """Take the bench for the length of a block, and leave it stopped, with the RF off.

    >>> with jog(campaign, simulate=True) as hand:  # doctest: +SKIP
    ...     hand.move({"azimuth": 0.2})
    """
    campaign = Campaign.given(campaign)
    clock = VirtualClock(speed=speed) if simulate else Clock()
    rehearsal = Rehearsal(virtual_range(campaign, clock), campaign) if simulate else None
    operator = operator or (Agreeable() if simulate else Operator())
    with ExitStack() as stack:
        yield Hand(campaign, stack, clock, rehearsal, operator, controls or Controls())
