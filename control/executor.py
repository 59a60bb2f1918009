"""Carrying out a schedule's steps. It knows no method, and nothing of the virtual range."""

import itertools
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from boresight.control.bench import Bench
from boresight.control.clock import Clock, Controls
from boresight.control.drivers.roles import LastingFault, PositionLost
from boresight.control.live import Live
from boresight.control.operator import Operator, answer
from boresight.control.recovery import Backstage, Recovery
from boresight.control.station import Hooks, Station
from boresight.control.store.log import RunLog
from boresight.core.errors import InstrumentError, StorageError
from boresight.planner.listing import show_time
from boresight.planner.scheduling import Schedule
from boresight.planner.steps import (
    Acquire,
    Ask,
    Configure,
    Entry,
    Follow,
    Move,
    Scan,
    Switch,
    Wait,
    WaitUntil,
)

_LONG = 60.0  # seconds without a reading, after which the bench is looked over again


class Executor:
    """Does the steps after those that `log` has as done."""

    def __init__(
        self,
        schedule: Schedule,
        bench: Bench,
        clock: Clock,
        operator: Operator,
        controls: Controls,
        backstage: Backstage,
        log: RunLog,
    ) -> None:
        self._schedule, self._bench, self._clock, self._log = schedule, bench, clock, log
        self._operator, self._controls, self._backstage = operator, controls, backstage
        hooks = Hooks(self._ask, lambda part: backstage.reseed(self._number, part))
        self._station = Station(schedule.campaign, bench, clock, hooks)
        self._recovery = Recovery(schedule.campaign, self._station, bench, log, clock, operator)
        self._number, self._measurement = log.done + 1, ""
        self._busy = sum(share.duration - share.idle for share in schedule.shares.values())
        self._idle = schedule.duration - self._busy
        self._pace = 1.0
        self._question: str | None = None

    def live(self) -> Live:
        """Safe to call from another thread."""
        return Live(
            self._number - 1,
            len(self._schedule.entries),
            self._remaining(),
            self._measurement,
            {**self._station.placed, **self._station.motion.seen},
            self._question,
            self._controls.pause.is_set(),
        )

    def execute(self) -> None:
        """Do every step. However it ends, the axes are stopped and the RF is turned off."""
        with self._bench.left_safe(self._unsafe):
            done, planned, taken = self._log.done, 0.0, 0.0
            for number, entry in enumerate(self._schedule.entries, 1):
                if number > done:
                    self._measurement = entry.measurement
                    if number == done + 1:
                        self._begin(entry)
                    self._hold(entry)
                    began = self._clock.now()
                    self._persist(partial(self._step, entry))
                    if entry.duration:
                        planned += entry.duration
                        taken += min(self._clock.now() - began, 10 * entry.duration + 1)
                        # The 30 s keep the first few steps from swinging the forecast.
                        self._pace = (taken + 30) / (planned + 30)
                self._recovery.passed(number, entry.step, by_us=number > done)
                self._busy, self._idle = self._busy - entry.duration, self._idle - entry.idle
                if number > done:
                    self._number = number + 1
                    self._operator.progress(number, entry, self._remaining())
            self._recovery.restage(self._backstage, axes=False)
            self._log.mark(len(self._schedule.entries))

    def _remaining(self) -> float:
        return max(self._busy * self._pace + self._idle, 0.0)

    def _begin(self, entry: Entry) -> None:
        """Find the axes and check the way from there. After a break, set the bench up again."""
        ahead = partial(itertools.islice, self._schedule.entries, self._log.done, None)
        if self._log.resumed:
            self._recovery.take_over(self._backstage)
            self._make_safe()  # a process that was killed left its axes moving and its RF on
            self._persist(self._recovery.confirm_setup)
        self._persist(self._station.find_axes)
        self._persist(lambda: self._station.check_way(later.step for later in ahead()))
        if self._log.resumed:
            self._look_over(entry)

    def _look_over(self, entry: Entry) -> None:
        self._persist(lambda: self._recovery.recheck(self._number, entry.measurement), restore=True)

    def _step(self, entry: Entry) -> None:
        """A step that leaves no record is marked as done with the next that does."""
        number, log, station = self._number, self._log, self._station
        match step := entry.step:
            case Move():
                station.move(step.target)
            case Acquire():
                station.take_up_position(for_reading=True)
                readings = dict(enumerate(station.read_in_range(step)))
                log.readings(number, entry.measurement, step.instrument, readings, last=True)
            case Scan():
                for part, reading in station.scan(step, log.next_part(number, entry.measurement)):
                    last = part == step.sweeps - 1
                    instrument = step.acquire.instrument
                    log.readings(number, entry.measurement, instrument, {part: reading}, last)
            case Follow():
                station.follow(step)
            case Configure():
                read_back = station.configure(step.instrument, step.settings)
                log.configured(number, step.instrument, read_back)
                log.mark(number)
                for warning in read_back.warnings:
                    self._tell("warning", f"{step.instrument}: {warning}", self._operator.warn)
            case Switch():
                station.switch(step.instrument, step.state)
            case Ask():
                station.take_up_position(for_reading=False)
                station.ask(step)
                log.mark(number)
            case Wait():
                station.take_up_position(for_reading=False)
                self._clock.sleep(step.seconds)
                station.motion.last = {}

    def _persist(self, action: Callable[[], None], restore: bool = False) -> None:
        """Do it. After a fault: make safe, wait, set the bench up afresh and do it again."""
        faults, kept, began = 0, self._log.kept, self._clock.now()
        while True:
            try:
                if restore:
                    self._recovery.restore()
                if faults and self._clock.now() - began > _LONG and kept == self._log.kept:
                    self._recovery.recheck(self._number, self._measurement)
                return action()
            except InstrumentError as fault:
                if kept != self._log.kept:  # a scan got further
                    faults, kept, began = 0, self._log.kept, self._clock.now()
                hopeless = isinstance(fault, LastingFault) and not isinstance(fault, PositionLost)
                if hopeless or faults >= self._schedule.campaign.safety.retries:
                    raise
                self._make_safe()
                self._tell("retried", f"Trying again after: {fault}", self._operator.note)
                self._clock.sleep(min(2.0 * 3**faults, 120))
                faults, restore = faults + 1, True

    def _hold(self, entry: Entry) -> None:
        """Wait out a pause, and then for the step's time or window."""
        self._controls.check()
        if self._controls.pause.is_set():
            self._persist(self._station.rf_off)
            self._log.event("paused", "The operator paused the run.")
            while self._controls.pause.is_set():
                self._controls.stop.wait(0.05)
                self._controls.check()
            self._log.event("continued", "The operator let the run go on.")
            self._station.unsettle()
        step, timing = entry.step, self._schedule.campaign.schedule
        if isinstance(step, WaitUntil):
            self._wait_until(step.time.timestamp(), step.reason)
        elif isinstance(step, Follow):
            self._wait_until(step.times[0] - step.lead, "for the source")
        if timing.windows and isinstance(step, Acquire | Scan | Follow):
            opening = timing.opening(self._clock.now(), entry.duration)
            if self._wait_until(opening or 0.0, "for the next window"):
                self._look_over(entry)

    def _wait_until(self, time: float, reason: str) -> bool:
        """Returns whether it was a long wait."""
        if (seconds := time - self._clock.now()) <= 0:
            return False
        self._persist(self._station.rf_off)
        if seconds > _LONG:
            words = f"Waiting until {show_time(time)} {reason}".strip()
            self._tell("waiting", f"{words}.", self._operator.note)
        self._clock.sleep(time - self._clock.now())
        self._station.motion.last = {}
        return seconds > _LONG

    def _ask(self, question: Ask) -> None:
        self._question = question.text
        try:
            remark = answer(self._operator, question, self._controls)
        finally:
            self._question = None
        self._backstage.arrange(question.setup)
        self._log.answered(self._number, question.text, remark)

    def _tell(self, kind: str, text: str, show: Callable[[str], None]) -> None:
        show(text)
        self._log.event(kind, text)

    def _make_safe(self) -> None:
        for text in self._bench.make_safe():
            self._unsafe(text)

    def _unsafe(self, text: str) -> None:
        with suppress(StorageError):
            self._tell("unsafe", text, self._operator.warn)
