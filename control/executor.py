"""Carrying out a schedule's steps. It knows no method, and nothing of the virtual range."""

import signal
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

from boresight.control.bench import Bench
from boresight.control.clock import Clock, Controls
from boresight.control.motion import Motion
from boresight.control.store.log import RunLog
from boresight.core.errors import InputError, StorageError
from boresight.planner.scheduling import Entry, Schedule, by_hand
from boresight.planner.steps import Acquire, Ask, Configure, Move, Wait


class Operator:
    """The person at the range. Override what you need; this one cannot answer questions."""

    def ask(self, question: Ask) -> str:
        """Return, with any remark for the log, once the thing is done."""
        raise InputError(
            f'nobody is there to do this: "{question.text}" '
            "Run from a terminal or, for a rehearsal, add --yes."
        )

    def begun(self, run: int) -> None:
        """The instruments have answered, and the run has this number in its database."""

    def progress(self, done: int, entry: Entry, remaining: float) -> None:
        """`done` steps are committed, the last being `entry`; `remaining` seconds are left."""

    def warn(self, text: str) -> None:
        """Something needs attention at once."""


class Executor:
    def __init__(
        self, schedule: Schedule, bench: Bench, clock: Clock, operator: Operator, controls: Controls
    ) -> None:
        self._schedule, self._bench, self._clock = schedule, bench, clock
        self._operator, self._controls = operator, controls
        self._motion = Motion(schedule.campaign, bench.positioners, clock, bench.channels)
        self._commanded: dict[str, float] = {}
        self._motion.check(e.step.target for e in schedule.entries if isinstance(e.step, Move))

    def execute(self, log: RunLog) -> None:
        """Do every step. However it ends, the axes are stopped and the RF is turned off."""
        with _on_signals(signal.default_int_handler):
            try:
                self._steps(log)
            finally:
                with _on_signals(signal.SIG_IGN):  # a second Ctrl-C must not cut the stop short
                    for fault in self._bench.make_safe():
                        text = f"NOT MADE SAFE, so stop it by hand: {fault}"
                        self._operator.warn(text)
                        with suppress(StorageError):
                            log.event("unsafe", text)

    def _steps(self, log: RunLog) -> None:
        left, planned, taken = self._schedule.duration, 0.0, 0.0
        for number, entry in enumerate(self._schedule.entries, 1):
            self._hold_while_paused(log)
            began = self._clock.now()
            self._step(number, entry, log)
            if entry.duration:
                planned, taken = planned + entry.duration, taken + self._clock.now() - began
            left -= entry.duration
            # The 30 s keep the first few steps from swinging the forecast.
            self._operator.progress(number, entry, max(left, 0) * (taken + 30) / (planned + 30))

    def _step(self, number: int, entry: Entry, log: RunLog) -> None:
        match step := entry.step:
            case Configure():
                read_back = self._bench.sensors[step.instrument].configure(step.settings)
                log.configured(number, step.instrument, read_back)
            case Acquire():
                position = self._commanded | self._motion.position()
                began = self._clock.utc()
                values = self._bench.sensors[step.instrument].acquire()
                log.reading(
                    number, entry.measurement, step, began, values, self._commanded, position
                )
            case Ask():
                self._ask(number, step, log)
                log.done(number)
            case Move():
                self._move(number, step.target, log)
                log.done(number)
            case Wait():
                self._clock.sleep(step.seconds)
                log.done(number)

    def _move(self, number: int, target: Mapping[str, float], log: RunLog) -> None:
        if question := by_hand(self._schedule.campaign, target, self._commanded):
            self._ask(number, question, log)
        if motorized := {name: at for name, at in target.items() if name in self._motion.axes}:
            self._motion.move(motorized)
        self._commanded |= target

    def _ask(self, number: int, question: Ask, log: RunLog) -> None:
        self._rf_off()
        log.answered(number, question.text, self._operator.ask(question))

    def _hold_while_paused(self, log: RunLog) -> None:
        self._controls.check()
        if self._controls.pause.is_set():
            self._rf_off()
            log.event("paused", "The operator paused the run.")
            while self._controls.pause.is_set():
                self._controls.stop.wait(0.05)
                self._controls.check()
            log.event("continued", "The operator let the run go on.")

    def _rf_off(self) -> None:
        for sensor in self._bench.sensors.values():
            sensor.make_safe()


@contextmanager
def _on_signals(handler: Callable[..., Any] | signal.Handlers) -> Iterator[None]:
    """Treat Ctrl-C, a plain kill and a closed terminal alike. Only the main thread gets signals."""
    names = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    # A hang-up that nohup has silenced stays silenced.
    numbers = [n for n in numbers if n.name != "SIGHUP" or signal.getsignal(n) != signal.SIG_IGN]
    before = [signal.signal(number, handler) for number in numbers]
    try:
        yield
    finally:
        for number, previous in zip(numbers, before, strict=True):
            signal.signal(number, previous)
