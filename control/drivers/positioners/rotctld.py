"""Any rotator that Hamlib drives, through its `rotctld` daemon.

Never send it SCPI: it takes each letter for a command, and some of them move the rotator.
"""

import math
from collections.abc import Iterator, Mapping

from boresight.control.clock import Clock
from boresight.control.drivers.link import Framing, Link, finite
from boresight.control.drivers.positioners.units import check_target
from boresight.planner.equipment import Axis

_CODES = {
    -1: "a bad or out-of-range value",
    -2: "its configuration",
    -4: "a command that it lacks",
    -5: "a timeout from the rotator",
    -6: "an input/output error",
    -8: "a protocol error",
    -9: "the rotator's refusal",
    -11: "a command that the rotator lacks",
    -21: "a value out of range",
}
_CHANNELS = {"azimuth": "az", "elevation": "el"}


class Rotctld:
    def __init__(self, link: Link, clock: Clock, axes: Mapping[str, Axis]) -> None:
        link.framing = Framing(marker=(";p", "get_pos:"))
        self._link = link
        self._aim: dict[str, float] = {}
        self._limits: dict[str, tuple[float, float]] = {}

    def identify(self) -> str:
        name = self._link.query("_")
        self.position()
        return f"rotctld: {'unnamed rotator' if name.startswith('RPRT') else name}"

    def limits(self) -> Mapping[str, tuple[float, float]]:
        with self._link.lines("\\dump_state") as lines:
            state = _state(lines)
            self._limits = {
                channel: (_angle(state[f"min_{key}"]), _angle(state[f"max_{key}"]))
                for channel, key in _CHANNELS.items()
            }
        return self._limits

    def start_move(self, target: Mapping[str, float]) -> None:
        limits = self._limits or self.limits()
        check_target(self._link, target, limits)
        if not self._aim:
            # Both axes go in every command. One that rests just past a limit must not be refused.
            self._aim = {
                c: min(max(at, limits[c][0]), limits[c][1]) for c, at in self.position().items()
            }
        aim = self._aim | dict(target)
        self._command(
            "P " + " ".join(f"{math.degrees(aim[channel]):z.4f}" for channel in _CHANNELS)
        )
        self._aim = aim

    def position(self) -> Mapping[str, float]:
        with self._link.lines("p") as lines:
            if (first := next(lines)).startswith("RPRT"):
                self._accept("p", first)
            return {"azimuth": _angle(first), "elevation": _angle(next(lines))}

    def make_safe(self) -> None:
        self._aim = {}
        self._command("S")

    def _command(self, command: str) -> None:
        with self._link.lines(command) as lines:
            self._accept(command, next(lines))

    def _accept(self, command: str, reply: str) -> None:
        if not reply.startswith("RPRT"):
            raise ValueError(reply)
        if code := int(reply.removeprefix("RPRT")):
            raise self._link.fault(
                f'"{command}" failed with code {code}, for {_CODES.get(code, "an unknown cause")}. '
                "Check the rotator, its cable, and the limits that rotctld was started with."
            )


def _angle(text: str) -> float:
    return math.radians(finite(text.replace(",", ".")))  # it prints in its own locale


def _state(lines: Iterator[str]) -> dict[str, str]:
    version = int(next(lines))
    next(lines)  # the model number
    keys = ("min_az", "max_az", "min_el", "max_el", "south_zero")
    if version == 0:
        return {key: next(lines) for key in keys}
    state = dict(line.partition("=")[::2] for line in iter(lambda: next(lines), "done"))
    if not state.keys() >= set(keys[:4]):
        raise ValueError("it names no limits")
    return state
