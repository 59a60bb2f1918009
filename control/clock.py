"""Time, real or virtual, and the operator's means of stopping it."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any


class Clock:
    """Real time, in seconds since 1970. It does not jump when the PC's clock is set."""

    speed = 1.0

    def __init__(self) -> None:
        self._epoch = time.time() - time.monotonic()

    def now(self) -> float:
        return self._epoch + time.monotonic()

    def sleep(self, seconds: float) -> None:
        if seconds > 1e-6:  # even a sleep of no time gives the processor away
            time.sleep(seconds)

    def utc(self) -> datetime:
        return datetime.fromtimestamp(self.now(), UTC)


class VirtualClock(Clock):
    """Time that passes only when somebody waits, `speed` times faster than real time."""

    def __init__(self, start: float | None = None, speed: float = math.inf) -> None:
        self.speed = speed
        self._start = float(round(time.time())) if start is None else start
        self._elapsed = 0.0
        self._lock = threading.Lock()

    def now(self) -> float:
        return self._start + self._elapsed

    def skip_to(self, time: float) -> None:
        self._elapsed = max(self._elapsed, time - self._start)

    def sleep(self, seconds: float) -> None:
        if seconds > 0:
            with self._lock:
                self._elapsed += seconds
            if self.speed < math.inf:
                time.sleep(seconds / self.speed)


class Controls:
    """Set `stop` or `pause` from any thread. A stop acts at once, and a pause between steps."""

    def __init__(self, within: "Controls | None" = None) -> None:
        self._within = within
        self.stop = threading.Event()
        self.pause = threading.Event()

    def check(self) -> None:
        """A stop takes the same way out as Ctrl-C."""
        if self.stop.is_set() or (self._within and self._within.stop.is_set()):
            raise KeyboardInterrupt


class WatchfulClock(Clock):
    """A clock whose waits end within a tenth of a second of a stop."""

    def __init__(self, clock: Clock, controls: Controls) -> None:
        self._clock, self._controls = clock, controls

    def now(self) -> float:
        return self._clock.now()

    def sleep(self, seconds: float) -> None:
        self._controls.check()
        while seconds > 0:
            piece = min(seconds, 0.1 * self._clock.speed)
            self._clock.sleep(piece)
            self._controls.check()
            seconds -= piece


@contextmanager
def on_signals(handler: Callable[..., Any] | signal.Handlers) -> Iterator[None]:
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
