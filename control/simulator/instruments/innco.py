"""An innco CO3000, which answers everything, and a maturo NCD, which answers only questions."""

import re

from boresight.control.simulator.instruments.counterpart import Counterpart, Fitting
from boresight.control.simulator.world import SIGNATURE, World

_NUMBER = r"([+-]?\d+(?:\.\d+)?)"
_SYNTAX, _VALUE, _DEVICE = "E - S", "E - V", "E - D"


class _Controller(Counterpart):
    identity = ""
    delay = 0.0
    """Seconds from GO until it moves, or says that it is busy."""

    def __init__(self, world: World, fitting: Fitting) -> None:
        super().__init__(world, fitting)
        self.selected = next(iter(fitting.axes), "")
        self._next: dict[str, float] = {}
        self._speed = {channel: axis.speed for channel, axis in fitting.axes.items()}

    def obey(self, line: str) -> str:
        if line == "*IDN?":
            return self.identity.format(SIGNATURE)
        if line == "*OPT?":
            return ",".join([*self.fitting.axes, *"0" * 16][:16])
        if device := re.fullmatch(r"LD (\w+) DV", line):
            if device[1] not in self.fitting.axes:
                return _DEVICE
            self.selected = device[1]
            return str(list(self.fitting.axes).index(self.selected))
        if line == "ST":
            self.stop()
            return "1"
        return self._address(line) if self.selected else _DEVICE

    def stop(self) -> None:
        for axis in self.fitting.axes.values():
            axis.stop(self.world.clock.now())

    def _address(self, line: str) -> str:
        channel, now = self.selected, self.world.clock.now()
        axis, unit = self.fitting.axes[channel], self.fitting.unit(channel, 0.01)
        linear = channel in self.fitting.linear
        limits = {"LL": -600.0, "UL": 600.0} if linear else {"CL": -200.0, "WL": 400.0}
        values = limits | {"CP": axis.position(now) / unit, "NSP": self._speed[channel] / unit}
        if line in values:
            return f"{values[line]:z.1f}"
        if line == "BU":
            return str(int(axis.moving(now) and now >= axis.departed))
        if speed := re.fullmatch(rf"LD {_NUMBER} NSP", line):
            self._speed[channel] = min(max(float(speed[1]), 0.1) * unit, axis.speed)
            return speed[1]
        load = re.fullmatch(rf"LD {_NUMBER} {'CM' if linear else 'DG'} NP( GO)?", line)
        if load:
            if not min(limits.values()) <= float(load[1]) <= max(limits.values()):
                return _VALUE
            self._next[channel] = float(load[1]) * unit
        if line.endswith("GO") and (load or line == "GO") and channel in self._next:
            axis.stop(now)
            axis.send(self._next[channel], now + self.delay, self._speed[channel])
        elif not load:
            return _SYNTAX
        return "1"


class VirtualInnco(_Controller):
    identity = "inncoCO3000/{}/1.02.62"

    def respond(self, line: str) -> bytes:
        return f"{self.obey(line)}\n".encode()

    def fail(self, line: str) -> bytes:
        return f"{_SYNTAX}\n".encode()


class VirtualMaturo(_Controller):
    identity = "maturo,NCD_{}"
    delay = 0.2

    def respond(self, line: str) -> bytes:
        reply = self.obey(line) if len(line) <= 32 else _SYNTAX
        silent = line.startswith("LD") or line in ("GO", "ST") or reply.startswith("E -")
        return b"" if silent else f"{reply:>5}\n".encode()

    def fail(self, line: str) -> bytes:
        """It has no errors to report, so at most it leaves a question unanswered."""
        self.respond(line)
        return b""

    def stop(self) -> None:
        self.fitting.axis(self.selected).stop(self.world.clock.now())
