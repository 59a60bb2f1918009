"""Playing a transcript back to today's driver, which must say and conclude the same."""

import json
import math
import os
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import Any, NamedTuple

from boresight.control.clock import Clock
from boresight.control.drivers.link import Link
from boresight.control.drivers.opening import build
from boresight.control.drivers.table import driver_named
from boresight.control.drivers.transcript import CALLS, FORMAT, OPENING, as_json
from boresight.control.drivers.wire import Framing, Medium, Silence, WireError
from boresight.core.errors import BoresightError, InputError, located
from boresight.core.files import DataFile
from boresight.planner.equipment import Axis
from boresight.planner.instrument import Instrument
from boresight.planner.steps import MeterSettings, SweepSettings

_NOT_OURS = "this is not a line of a transcript. Record one with `boresight doctor --transcripts`."


class Event(NamedTuple):
    line: int
    kind: str
    value: Any
    whole: dict[str, Any]


class Replayed(NamedTuple):
    drivers: tuple[str, ...]
    calls: int
    difference: str | None
    """The first place at which the driver departs from the transcript."""


class _Departure(BaseException):
    """Not an Exception, so that no driver can catch it."""


class _Ended(BaseException):
    """The recording was killed or interrupted here."""


def replay(path: str | os.PathLike[str]) -> Replayed:
    """Make the recorded calls again, with the recorded replies. No instrument is needed."""
    file = DataFile.read(path)
    names: list[str] = []
    calls = 0
    with located(file.name):
        for session in _sessions(file.text):
            player = _Player(session)
            try:
                player.play()
            except _Departure as departure:
                return Replayed((*names, player.driver), calls + player.calls, str(departure))
            except (LookupError, TypeError, ValueError, AttributeError) as error:
                if isinstance(error, InputError):
                    raise
                raise InputError(_NOT_OURS, f"line {player.line}") from error
            names, calls = [*names, player.driver], calls + player.calls
    return Replayed(tuple(dict.fromkeys(names)), calls, None)


def _sessions(text: str) -> list[list[Event]]:
    sessions: list[list[Event]] = []
    lines = text.split("\n")
    for number, (line, following) in enumerate(pairwise([*lines, ""]), 1):
        try:
            whole = json.loads(line)
            kind, value = next(iter(whole.items()))
            event = Event(number, kind, value, whole)
            if event.kind == "transcript":
                sessions.append([])
            sessions[-1].append(event)
        except (ValueError, AttributeError, StopIteration, IndexError, RecursionError):
            torn = not following or following.startswith(OPENING)  # by a kill, at a session's end
            if not sessions or (line.strip() and not torn):
                raise InputError(_NOT_OURS, f"line {number}") from None
    return sessions


class _Player(Clock):
    """The wire and the clock of one session."""

    def __init__(self, session: list[Event]) -> None:
        self._header, self._events = session[0], deque(session[1:])
        self._now, self.line, self.calls, self.driver = 0.0, session[0].line, 0, ""

    def play(self) -> None:
        header = self._header.whole
        if header["transcript"] != FORMAT:
            raise InputError("a later Boresight wrote it. Upgrade.", f"line {self.line}")
        resource = "ASRL::INSTR" if header["serial"] else "a transcript"
        instrument = Instrument(**header["instrument"], resource=resource)
        self.driver = instrument.driver
        axes = {channel: Axis(**table) for channel, table in header["axes"].items()}
        link = Link(instrument.driver, instrument, lambda _: self)
        device = build(driver_named(instrument.driver), link, self, axes)
        with suppress(_Ended):
            while True:
                self._call(device, self._take("call", doing="has finished"))

    def _call(self, device: object, event: Event) -> None:
        if event.value not in CALLS:
            raise ValueError(event.value)
        arguments = list(_arguments(event.value, event.whole["arguments"]))
        try:
            outcome = {"returned": as_json(getattr(device, event.value)(*arguments))}
        except (BoresightError, KeyboardInterrupt) as error:
            outcome = {"raised": type(error).__name__}
        recorded = self._take("returned", "raised", doing=f"has finished {event.value}")
        if not _alike(recorded.whole, outcome):
            raise self._departure(f"{event.value} ends in {json.dumps(outcome)[:200]}", recorded)
        self.calls += 1

    def now(self) -> float:
        if self._events and self._events[0].kind == "now":
            self._now = float(self._events.popleft().value)
        return self._now

    def sleep(self, seconds: float) -> None:
        self._interruption()

    def open(self, framing: Framing) -> Medium:
        medium: Medium = self._outcome("opened", "opens the link")
        return medium

    def send(self, data: bytes) -> None:
        text = data.decode("latin-1")
        if (event := self._take("sent", doing=f"sends {text!r}")).value != text:
            raise self._departure(f"sends {text!r}", event)
        if self._events and self._events[0].kind == "unsent":
            raise _failure(self._events.popleft())

    def receive(self, count: int | None, timeout: float, wait: float = 0.0) -> bytes:
        return bytes(self._outcome("received", "reads").encode("latin-1"))

    def close(self) -> None:
        pass

    def _outcome(self, kind: str, doing: str) -> Any:
        self._interruption()
        if (event := self._take(kind, "failed", doing=doing)).kind == "failed":
            raise _failure(event)
        return event.value

    def _interruption(self) -> None:
        if self._events and self._events[0].whole == {"raised": "KeyboardInterrupt"}:
            raise KeyboardInterrupt

    def _take(self, *kinds: str, doing: str) -> Event:
        while self._events and self._events[0].kind == "now":
            self.now()
        if not self._events:
            raise _Ended
        event = self._events.popleft()
        self.line = event.line
        if event.kind not in kinds:
            raise self._departure(doing, event)
        return event

    def _departure(self, doing: str, event: Event) -> _Departure:
        recorded = json.dumps(event.whole)[:200]
        return _Departure(f"line {event.line}: the driver {doing}, where the file has {recorded}")


def _failure(event: Event) -> WireError:
    return Silence() if event.value == "silence" else WireError("the connection failed")


def _arguments(call: str, recorded: list[Any]) -> Iterator[Any]:
    for argument in recorded:
        if call != "configure":
            yield argument
        elif "parameters" in argument:
            yield SweepSettings(**argument | {"parameters": tuple(argument["parameters"])})
        else:
            yield MeterSettings(**argument)


def _alike(recorded: Any, found: Any) -> bool:
    """Apart from rounding, and from keys that have been added since."""
    if isinstance(recorded, dict) and isinstance(found, dict):
        return all(key in found and _alike(item, found[key]) for key, item in recorded.items())
    if isinstance(recorded, list) and isinstance(found, list):
        return len(recorded) == len(found) and all(map(_alike, recorded, found))
    if isinstance(recorded, float) and isinstance(found, float):
        return math.isclose(recorded, found, rel_tol=1e-9)
    return bool(recorded == found)
