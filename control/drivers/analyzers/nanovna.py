"""The original NanoVNA, -H and -H4, by their text shell (firmware 0.7.1 or later; not the V2)."""

import math
import re

import numpy as np

from boresight.control.clock import Clock
from boresight.control.drivers.analyzers import sweeping
from boresight.control.drivers.link import Framing, Link, finite
from boresight.control.drivers.roles import ReadBack
from boresight.core.numeric import ComplexArray
from boresight.planner.steps import Settings, SweepSettings, Tags

_MOST_POINTS = 101  # in one scan, on any build
_FREQUENCY_S11_S21 = 7  # the mask of what a scan prints
_COLUMNS = {"S11": 1, "S21": 3}
_SWAPPED = {"S22": 1, "S12": 3, "S21": 3}  # S21 by reciprocity
_CURE = "To measure the antenna's match, connect it to CH0 and set swap_ports = true."


class NanoVna:
    _sweep: SweepSettings

    def __init__(self, link: Link, clock: Clock) -> None:
        # The prompt "ch> " has no line end, and only one character can end a read. Its space is
        # left to begin the next reply.
        link.framing = Framing("\r", ">", baud_rate=115200, marker=("version", "version"))
        self._link, self._clock = link, clock
        self.triggered = 0.0
        self._segments: list[list[int]] = []
        self._bandwidth = 0.0
        self._columns = _SWAPPED if link.instrument.swap_ports else _COLUMNS

    def identify(self) -> str:
        return f"NanoVNA {' '.join(self._shell('version'))}"

    def state(self) -> Tags:
        return {"correction": sweeping.on_or_off(self._corrected())}

    def configure(self, settings: Settings) -> ReadBack:
        self._sweep = sweep = sweeping.sweep_of(self._link, settings, self._columns, _CURE)
        self.make_safe()
        # The setting is a divider, of a bandwidth that depends on the build.
        divider = round(self._set_bandwidth(0) / sweep.if_bandwidth) - 1
        self._bandwidth = self._set_bandwidth(min(max(divider, 0), 255))
        frequency = np.round(sweeping.even_axis(sweep))
        pieces = np.array_split(frequency.astype(np.int64), math.ceil(sweep.points / _MOST_POINTS))
        self._segments = [piece.tolist() for piece in pieces]
        corrected = self._corrected()
        return ReadBack(
            {
                "start_hz": float(frequency[0]),
                "stop_hz": float(frequency[-1]),
                "points": sweep.points,
                "averages": sweep.averages,
                "if_bandwidth_hz": self._bandwidth,
                "correction": sweeping.on_or_off(corrected),
            },
            frequency,
            sweep.parameters,
            warnings=(
                "A NanoVNA's power cannot be set in dBm, and it has no command that turns its RF "
                "off. It is only paused.",
                *sweeping.cautions(sweep, self._bandwidth, corrected, corrected),
            ),
        )

    def acquire(self) -> ComplexArray:
        self.triggered = self._clock.now()
        sweeps = [
            [row for segment in self._segments for row in self._scan(segment)]
            for _ in range(self._sweep.averages)
        ]
        table = np.mean(sweeps, axis=0)
        sweeping.confirm_axis(self._link, self._sweep, table[:, 0])
        columns = [self._columns[name] for name in self._sweep.parameters]
        return np.array([table[:, column] + 1j * table[:, column + 1] for column in columns])

    def make_safe(self) -> None:
        self._shell("pause")

    def _scan(self, segment: list[int]) -> list[list[float]]:
        self._clock.sleep(0)  # where a stop gets its turn
        command = f"scan {segment[0]} {segment[-1]} {len(segment)} {_FREQUENCY_S11_S21}"
        lines = self._shell(command, 2 * len(segment) / self._bandwidth)
        if len(lines) == 1 and re.fullmatch(r"[a-z][a-z ]+\d*", lines[0]):
            raise self._link.refusal(f'it says "{lines[0]}". Choose a sweep that it can make.')
        try:
            rows = [[finite(word) for word in line.split()] for line in lines]
        except ValueError as error:
            raise self._link.nonsense(command, error) from None
        if [len(row) for row in rows] != [5] * len(segment):
            raise self._link.nonsense(command, f"{len(rows)} lines, not {len(segment)} of five")
        return rows

    def _set_bandwidth(self, divider: int) -> float:
        command = f"bandwidth {divider}"
        reply = " ".join(self._shell(command))
        if not (stated := re.fullmatch(rf"{command} \(([1-9]\d*)Hz\)", reply)):
            raise self._link.nonsense(command, reply)
        return float(stated[1])

    def _corrected(self) -> bool:
        if not re.fullmatch(r"[\w' ]*", words := " ".join(self._shell("cal"))):
            raise self._link.nonsense("cal", words)
        return "cal'ed" in words

    def _shell(self, command: str, wait: float = 0.0) -> list[str]:
        """The lines between the command's echo and the prompt."""
        reply = self._link.expect(command, rf"(?s){re.escape(command)}\r\n(.*)ch>", wait)
        lines = [line.strip() for line in reply[1].splitlines() if line.strip()]
        if lines == [f"{command.split()[0]}?"]:
            raise self._link.fault(f'it does not know "{command}". Update its firmware.')
        return lines
