"""Yaesu's GS-232A and B, and their clones: whole degrees, none of them negative."""

import math
import re
from collections.abc import Mapping

from boresight.control.clock import Clock
from boresight.control.drivers.link import Framing, Link
from boresight.control.drivers.positioners.units import check_target
from boresight.planner.equipment import Axis

_TRAVEL = {"azimuth": 450, "elevation": 180}
_A = r"\+0(\d{3})(?:\+0(\d{3}))?"
_B = r"AZ= *(\d{1,3})(?: *EL= *(\d{1,3}))?"


class Gs232:
    def __init__(self, link: Link, clock: Clock, axes: Mapping[str, Axis]) -> None:
        link.framing = Framing(command_end="\r", marker=("C2", f"{_A}|{_B}"))
        self._link, self._elevates = link, "elevation" in axes
        self._aim: dict[str, int] = {}

    def identify(self) -> str:
        return "GS-232B" if self._read()[0].startswith("AZ") else "GS-232A"

    def limits(self) -> Mapping[str, tuple[float, float]]:
        """The protocol's. The rotator's own may be less, and cannot be asked."""
        return {channel: (0.0, math.radians(most)) for channel, most in _TRAVEL.items()}

    def start_move(self, target: Mapping[str, float]) -> None:
        check_target(self._link, target, self.limits())
        aim = self._aim or self._read()[1]
        aim = aim | {channel: round(math.degrees(at)) for channel, at in target.items()}
        if "elevation" in target:
            self._command(f"W{aim['azimuth']:03d} {aim['elevation']:03d}")
        else:
            self._command(f"M{aim['azimuth']:03d}")
        self._aim = aim

    def position(self) -> Mapping[str, float]:
        return {channel: math.radians(at) for channel, at in self._read()[1].items()}

    def make_safe(self) -> None:
        self._aim = {}
        self._command("S")

    def _command(self, command: str) -> None:
        """Success is a bare CR or nothing, so an error shows only before the next reply."""
        self._link.write(command)
        self._read(command)

    def _read(self, after: str = "C2") -> tuple[str, dict[str, int]]:
        reply = self._link.query("C2")
        if reply.startswith("?"):
            raise self._link.fault(f"it refuses {after}. Check the rotator's range and its mode.")
        if not (match := re.fullmatch(_A, reply) or re.fullmatch(_B, reply)):
            raise self._link.nonsense("C2", reply)
        if self._elevates and match[2] is None:
            raise self._link.fault("it reports no elevation. Give that axis another controller.")
        return reply, {c: int(at) for c, at in zip(_TRAVEL, match.groups(), strict=True) if at}
