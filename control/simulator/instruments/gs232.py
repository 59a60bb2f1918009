"""A Yaesu GS-232B, or an A if `model` is changed."""

import math
import re

from boresight.control.simulator.instruments.counterpart import Counterpart, Fitting
from boresight.control.simulator.world import World

_TRAVEL = (450, 180)
_ERROR = b"?>\r\n"


class VirtualGs232(Counterpart):
    line_ends = "\r"
    model = "B"

    def __init__(self, world: World, fitting: Fitting) -> None:
        super().__init__(world, fitting)
        self._axes = [fitting.axis("azimuth"), fitting.axis("elevation")]

    def respond(self, line: str) -> bytes:
        now, line = self.world.clock.now(), line.upper()
        if line in ("C2", "C"):
            return self._report(now, both=line == "C2")
        if move := re.fullmatch(r"W(\d{3}) (\d{3})", line) or re.fullmatch(r"M(\d{3})", line):
            aims = [int(text) for text in move.groups()]
            if any(aim > most for aim, most in zip(aims, _TRAVEL, strict=False)):
                return _ERROR
            for axis, aim in zip(self._axes, aims, strict=False):
                axis.send(math.radians(aim), now)
        elif line == "S":
            for axis in self._axes:
                axis.stop(now)
        elif not re.fullmatch("X[1-4]|", line):
            return _ERROR
        return b"\r" if line and self.model == "A" else b""

    def fail(self, line: str) -> bytes:
        return _ERROR

    def _report(self, now: float, both: bool) -> bytes:
        angles = [round(math.degrees(axis.position(now))) for axis in self._axes][: 1 + both]
        if self.model == "A":
            return "".join(f"+0{angle:03d}" for angle in angles).encode() + b"\r\n"
        named = zip(("AZ", "EL"), angles, strict=False)
        return "  ".join(f"{name}={angle:03d}" for name, angle in named).encode() + b"\r\n"
