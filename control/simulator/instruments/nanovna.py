"""A NanoVNA-H's shell. It echoes, fails in plain words, and ends with a prompt, not a line end."""

from boresight.control.simulator.instruments.analyzer import VirtualAnalyzer
from boresight.control.simulator.instruments.counterpart import Fitting
from boresight.control.simulator.world import SIGNATURE, World

_WIDEST, _MOST_POINTS = 4000, 101


class VirtualNanoVna(VirtualAnalyzer):
    line_ends = "\r"

    def __init__(self, world: World, fitting: Fitting) -> None:
        super().__init__(world, fitting)
        self.power, self._divider = -10.0, 3

    def respond(self, line: str) -> bytes:
        return _framed(line, self._shell(line.split()))

    def fail(self, line: str) -> bytes:
        return _framed(line, [f"{line.partition(' ')[0]}?"])

    def _shell(self, words: list[str]) -> list[str]:
        match words:
            case []:
                return []
            case ["pause" | "resume" as word]:
                self.output = int(word == "resume")
                return []
            case ["version"]:
                return [f"1.2.27 {SIGNATURE}"]
            case ["cal"]:
                return ["Es Er Et cal'ed " if self.corrected else ""]
            case ["bandwidth", *code] if all(map(str.isdecimal, code)):
                self._divider = int(code[0]) & 511 if code else self._divider
                return [f"bandwidth {self._divider} ({_WIDEST // (self._divider + 1)}Hz)"]
            case ["scan", *numbers] if len(numbers) == 4 and all(map(str.isdecimal, numbers)):
                return self._scan(*map(int, numbers))
        return [f"{words[0]}?"]

    def _scan(self, start: int, stop: int, points: int, mask: int) -> list[str]:
        if not 0 < start <= stop <= 2.7e9:
            return ["frequency range is invalid"]
        if not 0 < points <= _MOST_POINTS:
            return [f"sweep points exceeds range {_MOST_POINTS}"]
        self.start, self.stop, self.points = start, stop, points
        self.if_bandwidth, self.output = _WIDEST / (self._divider + 1), 1
        measured = ("S22", "S12") if self.fitting.swap_ports else ("S11", "S21")
        self.begin(measured, 1)
        self.finish()
        columns = [[f"{f:.0f}" for f in self.frequency()]] if mask & 1 else []
        for bit, name in zip((2, 4), measured, strict=True):
            if mask & bit and (trace := self.latest(name)) is not None:
                columns.append([f"{s.real:.9f} {s.imag:.9f}" for s in trace])
        return [" ".join(row) + " " for row in zip(*columns, strict=True)]


def _framed(command: str, lines: list[str]) -> bytes:
    return ("".join(f"{line}\r\n" for line in (command, *lines)) + "ch> ").encode("latin-1")
