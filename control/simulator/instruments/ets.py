"""One device of an ETS-Lindgren 2090. It says nothing of a command that it will not obey."""

import re

from boresight.control.simulator.instruments.counterpart import Counterpart, Fitting
from boresight.control.simulator.world import SIGNATURE, World

_NOT_MOVING, _LINK_LOST = 1 << 2, 1 << 7


class Virtual2090(Counterpart):
    def __init__(self, world: World, fitting: Fitting) -> None:
        super().__init__(world, fitting)
        self._axis, self._unit = fitting.axis("device"), fitting.unit("device", 0.01)
        self._tower = "device" in fitting.linear
        self._limits = {"LL?": -600, "UL?": 600} if self._tower else {"CL?": -400, "WL?": 400}
        self.decimals, self.faults = 0, 0
        self._relabelled = 0.0

    def respond(self, line: str) -> bytes:
        reply = self._obey(line.upper(), self.world.clock.now())
        return b"" if reply is None else f"{reply}\n".encode()

    def fail(self, line: str) -> bytes:
        self.faults |= _LINK_LOST
        return b""

    def _obey(self, line: str, now: float) -> str | int | None:
        here = self._axis.position(now) / self._unit + self._relabelled
        if line == "*IDN?":
            return f"EMCO,2090-{'TWR' if self._tower else 'TT'},{SIGNATURE},REV 3.11"
        if line == "*OPC?":
            return int(not self._axis.moving(now))
        if line == "ERR?":
            faults, self.faults = self.faults, 0
            return faults
        if line == "CP?" or line in self._limits:
            return f"{self._limits.get(line, here):z.{self.decimals}f}"
        if line in ("N1", "N2"):
            self.decimals = int(line == "N2")
        elif line == "ST":
            self._axis.stop(now)
        elif order := re.fullmatch(r"(CP|SK[PN]?) *([+-]?\d+(?:\.\d*)?)", line):
            value = float(order[2]) if self.decimals else int(float(order[2]))
            if order[1] == "CP":
                self._relabelled += value - here
            else:
                self._seek(order[1], here, value, now)
        return None

    def _seek(self, order: str, here: float, aim: float, now: float) -> None:
        low, high = self._limits.values()
        wrong_way = aim < here if order == "SKP" else aim > here and order == "SKN"
        if self.faults or wrong_way or not low <= aim <= high:
            return
        if order == "SK" and not self._tower:  # a continuous table takes the short way
            aim = here + (aim - here + 180) % 360 - 180
        self.faults |= _NOT_MOVING * self._axis.jammed
        self._axis.send((aim - self._relabelled) * self._unit, now)
