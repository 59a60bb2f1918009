"""The instrument's side of SCPI: long and short mnemonics, chains, and the error queue."""

import math
import re
from collections.abc import Callable
from typing import TypeAlias

from boresight.control.simulator.instruments.counterpart import Counterpart, Fitting
from boresight.control.simulator.world import SIGNATURE, World

Handler: TypeAlias = Callable[[str], str | bytes | float | None]

_QUEUE = 20
OVERLOAD = 9.9e37
ILLEGAL = (-224, "Illegal parameter value")


class Refusal(Exception):
    """Goes on the error queue, as its number and words."""


class ScpiInstrument(Counterpart):
    """A query that is refused gets no reply."""

    identity = ""

    def __init__(self, world: World, fitting: Fitting) -> None:
        super().__init__(world, fitting)
        self.errors: list[str] = []
        self._handlers: list[tuple[re.Pattern[str], Handler]] = []
        self._found: dict[str, Handler] = {}
        self.on("*IDN?", lambda _: self.identity.format(SIGNATURE))
        self.on("*CLS", lambda _: self.errors.clear())
        self.on("*OPC?", lambda _: "1")
        self.on("SYSTem:ERRor[:NEXT]?", lambda _: self._next_error())

    def _next_error(self) -> str:
        return self.errors.pop(0) if self.errors else '+0,"No error"'

    def on(self, spelling: str, handler: Handler) -> None:
        """Handle a command spelt as in a manual, with # for a suffix: "SENSe#:AVERage[:STATe]"."""
        pattern = (
            re.escape(spelling).replace(r"\[", "(?:").replace(r"\]", ")?").replace(r"\#", "1?")
        )
        pattern = re.sub(r"([A-Z]+)([a-z]+)", r"\1(?:\2)?", pattern)
        self._handlers.insert(0, (re.compile(pattern, re.IGNORECASE), handler))
        self._found.clear()

    def number(self, spelling: str, name: str, *allowed: float) -> None:
        """A command and query for the attribute `name`, which is set silently to what it can be.

        `allowed` is its two limits, or else each of its steps, of which the next one up is taken.
        """
        kind = type(getattr(self, name))

        def change(text: str) -> None:
            value = min(max(parse_number(text), allowed[0]), allowed[-1])
            if len(allowed) > 2:
                value = next(step for step in allowed if step >= value)
            setattr(self, name, kind(value))

        self.on(spelling, change)
        self.on(f"{spelling}?", lambda _: getattr(self, name))

    def choice(self, spelling: str, name: str, *choices: str) -> None:
        """The same for one of some words, which are given and reported in their short forms."""

        def choose(text: str) -> None:
            word = text.upper().replace(" ", "").strip("'\"")
            chosen = next((choice for choice in choices if word.startswith(choice)), None)
            if chosen is None:
                raise Refusal(*ILLEGAL)
            setattr(self, name, chosen)

        self.on(spelling, choose)
        self.on(f"{spelling}?", lambda _: getattr(self, name))

    def respond(self, line: str) -> bytes:
        replies, path = [], ""
        for command in filter(None, map(str.strip, line.split(";"))):
            header, _, argument = command.partition(" ")
            if not header.startswith("*"):
                header = header[1:] if header.startswith(":") else path + header
                path = header[: header.rfind(":") + 1]
            try:
                reply = self._handler(header)(argument.strip())
            except Refusal as refusal:
                self.errors.append('{},"{}"'.format(*refusal.args))
                if len(self.errors) > _QUEUE:
                    self.errors[_QUEUE - 1 :] = ['-350,"Queue overflow"']
                break
            if isinstance(reply, int | float):
                reply = f"{reply:+.12E}" if isinstance(reply, float) else f"{reply:d}"
            if reply is not None:
                replies.append(reply.encode("latin-1") if isinstance(reply, str) else reply)
        return b";".join(replies) + b"\n" if replies else b""

    def fail(self, line: str) -> bytes:
        self.errors.append('-240,"Hardware error"')
        return b""

    def _handler(self, header: str) -> Handler:
        if header not in self._found:
            found = next((h for pattern, h in self._handlers if pattern.fullmatch(header)), None)
            if found is None:
                raise Refusal(-113, "Undefined header")
            self._found[header] = found
        return self._found[header]


def parse_number(text: str) -> float:
    try:
        value = float({"ON": "1", "OFF": "0", "TRUE": "1", "FALSE": "0"}.get(text.upper(), text))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise Refusal(-104, "Data type error")
    return value


def block(payload: bytes) -> bytes:
    size = str(len(payload))
    return f"#{len(size)}{size}".encode() + payload
