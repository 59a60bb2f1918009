"""Seeded mishaps on the wire, for any virtual instrument."""

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias, get_args

from boresight.control.simulator.instruments.counterpart import Counterpart, HangUp, Speaker

Kind: TypeAlias = Literal["late", "cut", "garbled", "dropped", "closed", "error", "stalled"]
KINDS: tuple[Kind, ...] = get_args(Kind)

_NOISE = (b"\xfe\x80\x9f", b"~^`", b"\x01\x7f")


@dataclass
class Faults:
    """Which lines go wrong: those numbered in `at`, from 1, and others at random at `rate`.

    - late: the reply is held back, and comes before the next, even on a new connection;
    - cut: only the start of the reply comes;
    - garbled: noise replaces part of it (of a binary block, part of its header);
    - dropped: the connection is reset, before or after the command is carried out;
    - closed: the same, but closed in an orderly way, which PyVISA-py takes for silence;
    - error: the command is not carried out, and the instrument reports an error;
    - stalled: the instrument's axes jam.

    The first three wait for a line that has a reply.
    """

    seed: int = 1
    rate: float = 0.0
    kinds: Sequence[Kind] = ("late", "cut", "garbled", "dropped", "error")
    at: Mapping[int, Kind] = field(default_factory=dict)
    limit: int | None = None
    """The most faults to inject."""
    timeout: float = 0.25
    """Seconds that the driver is to wait for a reply."""
    exchanges: int = 0
    injected: list[tuple[int, Kind, str]] = field(default_factory=list)
    """The number, the kind and the line of each fault so far."""

    def __post_init__(self) -> None:
        self.random = random.Random(self.seed)

    def wrap(self, counterpart: Counterpart) -> Speaker:
        return _Unreliable(counterpart, self)

    def draw(self) -> Kind | None:
        self.exchanges += 1
        if self.limit is not None and len(self.injected) >= self.limit:
            return None
        chance = self.random.choice(self.kinds) if self.random.random() < self.rate else None
        return self.at.get(self.exchanges, chance)


class _Unreliable:
    def __init__(self, counterpart: Counterpart, faults: Faults) -> None:
        self._counterpart, self._faults = counterpart, faults
        self.line_ends, self.instant = counterpart.line_ends, counterpart.instant
        self._owed = b""
        self._waiting: Kind | None = None

    def greet(self) -> bytes:
        return self._counterpart.greet()

    def respond(self, line: str) -> bytes:
        faults, inner = self._faults, self._counterpart
        kind, self._waiting = faults.draw() or self._waiting, None
        if kind == "stalled":
            for axis in inner.fitting.axes.values():
                axis.jam(inner.world.clock.now())
        if kind == "error":
            reply = inner.fail(line)
        elif kind in ("dropped", "closed") and faults.random.random() < 0.5:
            reply = b""
        else:
            reply = inner.respond(line)
        if kind in ("late", "cut", "garbled") and not reply.strip():
            kind, self._waiting = None, kind
        if kind:
            faults.injected.append((faults.exchanges, kind, line))
        return self._deliver(kind, reply)

    def _deliver(self, kind: Kind | None, reply: bytes) -> bytes:
        chance = self._faults.random
        match kind:
            case "dropped" | "closed":
                raise HangUp(abruptly=kind == "dropped")
            case "late":
                self._owed += reply
                return b""
            case "cut":
                reply = reply[: chance.randrange(len(reply.rstrip()))]
            case "garbled":
                # Changed digits or payload bytes could not be told from data by anybody.
                at = chance.randrange(3 if reply[:1] == b"#" else len(reply.rstrip()))
                reply = reply[:at] + chance.choice(_NOISE) + reply[at + 1 :]
        owed, self._owed = self._owed, b""
        return owed + reply
