"""GRBL 1.1, built with homing and as many axes as it needs. It starts up locked and lost."""

import math
import re
from collections.abc import Mapping

from boresight.control.simulator.instruments.counterpart import Counterpart, Fitting
from boresight.control.simulator.world import SIGNATURE, World

_LETTERS = "XYZABCUV"
_BANNER = "\r\nGrbl 1.1h ['$' for help]\r\n"
_WORD = re.compile(r"([A-Z])([+-]?(?:\d+\.?\d*|\.\d+))")


class _Error(Exception):
    """With GRBL's number for it."""


class VirtualGrbl(Counterpart):
    line_ends = "\r\n"  # each ends a line, so both together earn two replies
    instant = "?!~\x18\x85"

    def __init__(self, world: World, fitting: Fitting) -> None:
        super().__init__(world, fitting)
        count = max(3, *(_LETTERS.index(channel.upper()) + 1 for channel in fitting.axes), 0)
        self._axes = {letter: fitting.axis(letter.lower()) for letter in _LETTERS[:count]}
        self._unit = {letter: fitting.unit(letter.lower(), 1e-3) for letter in self._axes}
        self.settings: dict[int, float] = {1: 25, 10: 1, 13: 0, 20: 0, 22: 1}
        for index, (letter, axis) in enumerate(self._axes.items()):
            self.settings[110 + index] = 60 * axis.speed / self._unit[letter]
        # The switches are where the axes begin, and the stored work zero is the range's own.
        self._switch = self._truth()
        self._stored = {letter: -at for letter, at in self._switch.items()}
        self._unsaid = ""
        self.power_cycle()

    def power_cycle(self) -> None:
        """The motors stop, and wherever they are becomes the machine's zero."""
        self._stop()
        self._zero = self._truth()
        self._restart(locked=bool(self.settings[22]))

    def _restart(self, locked: bool) -> None:
        self._locked, self._plane, self._feed = locked, "G17", 0.0
        self._shift = dict.fromkeys(self._axes, 0.0)
        self._motion, self._reports_to_offset = "Run", 0
        self._unsaid += _BANNER + ("[MSG:'$H'|'$X' to unlock]\r\n" if locked else "")

    def respond(self, line: str) -> bytes:
        try:
            said = self._act(line) if line and line in self.instant else [*self._do(line), "ok"]
        except _Error as error:
            said = [f"error:{error}"]
        unsaid, self._unsaid = self._unsaid, ""
        return (unsaid + "".join(f"{text}\r\n" for text in said)).encode()

    def fail(self, line: str) -> bytes:
        return self.respond(line) if line in self.instant else b"error:2\r\n"

    def _act(self, character: str) -> list[str]:
        moving = self._moving()
        if character == "?":
            return [self._report()]
        if character in "!\x18" or (character == "\x85" and self._motion == "Jog"):
            self._stop()
        if character == "\x18":
            self._unsaid += "ALARM:3\r\n" if moving else ""
            self._restart(locked=moving or self._locked)
        return []

    def _report(self) -> str:
        state = "Alarm" if self._locked else self._motion if self._moving() else "Idle"
        machine, offset = self._machine(), self._offset()
        work = {letter: machine[letter] - offset[letter] for letter in machine}
        place = f"MPos:{_listed(machine)}" if self.settings[10] else f"WPos:{_listed(work)}"
        extra = "" if self._reports_to_offset else f"|WCO:{_listed(offset)}"
        self._reports_to_offset = (self._reports_to_offset - 1) % 10
        return f"<{state}|{place}|FS:0,0{extra}>"

    def _do(self, line: str) -> list[str]:
        line = line.upper().replace(" ", "")
        if line == "$G":
            return [f"[GC:G0 G54 {self._plane} G21 G90 G94 M5 M9 T0 F{self._feed:g} S0]"]
        if line.startswith("$") and not line.startswith("$J="):
            return self._system(line)
        if line and self._locked:
            raise _Error(8 if line.startswith("$") else 9)
        if line.startswith("$J="):
            self._gcode(line[3:], "Jog")
        elif line and self._motion == "Jog" and self._moving():
            raise _Error(9)
        elif line:
            self._gcode(line, "Run")
        return []

    def _system(self, line: str) -> list[str]:
        if self._moving():
            raise _Error(8)
        if line == "$$":
            return [f"${number}={value:.3f}" for number, value in self.settings.items()]
        if line == "$I":
            return [f"[VER:1.1h.20190830:{SIGNATURE}]", "[OPT:V,15,128]"]
        if line == "$X":
            was_locked, self._locked = self._locked, False
            return ["[MSG:Caution: Unlocked]"] if was_locked else []
        if line == "$H":
            return self._home()
        if setting := re.fullmatch(r"\$(\d+)=(\d+\.?\d*)", line):
            self.settings[int(setting[1])] = float(setting[2])
            return []
        raise _Error(3)

    def _home(self) -> list[str]:
        if not self.settings[22]:
            raise _Error(5)
        self._go(self._switch, math.inf)
        self._wait()
        self._locked = any(abs(at - self._switch[c]) > 1e-6 for c, at in self._truth().items())
        if self._locked:
            return ["ALARM:9"]
        self._zero = self._truth()
        return []

    def _gcode(self, line: str, motion: str) -> None:
        if _WORD.sub("", line):
            raise _Error(2 if line[0].isalpha() else 1)
        words = _WORD.findall(line)
        codes = {float(number) for letter, number in words if letter == "G"}
        values = {letter: float(number) for letter, number in words if letter != "G"}
        feed = values.pop("F", 0.0 if motion == "Jog" else self._feed)
        if codes - {0, 1, 4, 17, 18, 19, 21, 90, 92, 92.1} or values.keys() - {*self._axes, "P"}:
            raise _Error(20)
        self._plane = next((f"G{code:g}" for code in codes & {17, 18, 19}), self._plane)
        machine = self._machine()
        if 4 in codes:
            self._wait()
        elif codes & {92, 92.1}:
            self._shift |= {c: machine[c] - self._stored[c] - at for c, at in values.items()}
            self._shift = dict.fromkeys(self._axes, 0.0) if 92.1 in codes else self._shift
            self._reports_to_offset = 0
        elif values:
            if not feed and 0 not in codes:
                raise _Error(22)
            self._wait()  # a move is queued behind the last
            self._motion, offset = motion, self._offset()
            aim = {c: at + offset[c] + self._zero[c] for c, at in values.items() if c in offset}
            self._go(aim, math.inf if 0 in codes else feed)
        self._feed = feed if motion == "Run" else self._feed

    def _go(self, aim: Mapping[str, float], feed: float) -> None:
        """In a straight line, no axis passing its greatest rate."""
        here, now = self._truth(), self.world.clock.now()
        way = {letter: abs(at - here[letter]) for letter, at in aim.items()}
        rates = {letter: self.settings[110 + _LETTERS.index(letter)] for letter in way}
        minutes = max(math.hypot(*way.values()) / feed, *(way[c] / rates[c] for c in way))
        for letter, at in aim.items():
            if way[letter]:
                unit = self._unit[letter]
                self._axes[letter].send(at * unit, now, way[letter] * unit / (60 * minutes))
        self._arrives = now + 60 * minutes

    def _wait(self) -> None:
        if self._moving():
            self.world.clock.sleep(self._arrives - self.world.clock.now() + 1e-3)

    def _stop(self) -> None:
        self._arrives = 0.0
        for axis in self._axes.values():
            axis.stop(self.world.clock.now())

    def _moving(self) -> bool:
        return self.world.clock.now() < self._arrives

    def _truth(self) -> dict[str, float]:
        now = self.world.clock.now()
        return {c: axis.position(now) / self._unit[c] for c, axis in self._axes.items()}

    def _machine(self) -> dict[str, float]:
        return {letter: at - self._zero[letter] for letter, at in self._truth().items()}

    def _offset(self) -> dict[str, float]:
        return {letter: self._stored[letter] + self._shift[letter] for letter in self._axes}


def _listed(values: Mapping[str, float]) -> str:
    return ",".join(f"{value:z.3f}" for value in values.values())
