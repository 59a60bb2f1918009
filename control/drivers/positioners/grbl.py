"""GRBL 1.1 and its descendants, set up to count degrees on rotary axes and millimetres on linear.

Moves are jogs, which can be cancelled without the reset that would cost the position. Positions
are work coordinates, so the zero that the user stored after homing is kept.
"""

import math
import re
from collections.abc import Iterator, Mapping

from boresight.control.clock import Clock
from boresight.control.drivers.link import Framing, Link, finite
from boresight.control.drivers.positioners.units import UNLIMITED, check_target, unit_sizes
from boresight.control.drivers.roles import PositionLost
from boresight.core.errors import InstrumentError
from boresight.planner.equipment import Axis
from boresight.planner.steps import Tags

_LETTERS = "xyzabcuv"
_CANCEL_JOG, _RESET = "\x85", "\x18"
# The plane matters only to arcs, and any restart puts it back to G17. So it is left as a sign,
# which outlives this program, that the position has been good ever since it was found.
_POSITION_KNOWN = "G19"
_AT_REST = ("Idle", "Alarm")
_REPORT = r"<(Idle|Run|Jog|Hold|Alarm|Door|Check|Home|Sleep)(?::\d+)?\|([MW])Pos:([^|]+)(\|.*)?>"
_ERRORS = {
    "5": "homing is not enabled",
    "9": "it is locked by an alarm",
    "15": "the move would pass its soft limits",
}
_ALARMS = {"1": "a limit switch was hit", "2": "a soft limit", "3": "a reset while moving"}


class Grbl:
    def __init__(self, link: Link, clock: Clock, axes: Mapping[str, Axis]) -> None:
        link.framing = Framing(baud_rate=115200, start_up=2.0, marker=("$G", r"\[GC:"))
        self._link, self._clock, self._axes = link, clock, axes
        self._unit = unit_sizes(axes, 1e-3)
        self._speed = {channel: axis.speed for channel, axis in axes.items()}
        self._settings: dict[int, str] = {}
        self._offset: list[float] | None = None
        self._ever_known = self._homing = False
        self._doubted = True
        self._recoveries, self._identity = 0, "Grbl"

    def identify(self) -> str:
        # It tells its version only at rest. A program that was killed may have left it moving,
        # and it must be possible to connect in order to stop it.
        if self._report()[0] in _AT_REST:
            about = " ".join(self._command("$I"))
            if not (version := re.search(r"\[VER:(.*?):?\]", about)):
                raise self._link.nonsense("$I", about)
            self._identity = f"Grbl {version[1]}"
            self._require_millimetres()
        return self._identity

    def state(self) -> Tags:
        if (state := self._report()[0]) not in _AT_REST:
            return {"status": state}
        return {
            "status": state,
            "homing": "on" if self._setting(22) else "off",
            "motors": "always held" if self._setting(1) == 255 else "released at rest",
        }

    def _require_millimetres(self) -> None:
        if self._setting(13):
            raise self._link.refusal("it reports in inches. Send it $13=0.")

    def limits(self) -> Mapping[str, tuple[float, float]]:
        """Where its soft limits lie depends on how it was built, so they are left to it."""
        return dict.fromkeys(self._axes, UNLIMITED)

    def knows_position(self) -> bool:
        modes = " ".join(self._command("$G"))
        if not (plane := re.search(r"\[GC:.*\b(G1[789]) ", modes)):
            raise self._link.nonsense("$G", modes)
        known = plane[1] == _POSITION_KNOWN and self._report()[0] != "Alarm"
        self._ever_known |= known
        self._doubted, self._recoveries = not known, self._link.recoveries
        return known

    def home(self) -> bool:
        if not self._setting(22):
            return False
        self._come_to_rest()
        self._homing = True
        travel = sum((a.limits[1] - a.limits[0]) / a.speed for a in self._axes.values())
        self._command("$H", 2 * travel + 30)
        self._homing = False
        self._found("G92.1")
        return True

    def assume(self, position: Mapping[str, float]) -> None:
        self._come_to_rest()
        self._command("$X")
        self._found(f"G21 G92 {self._words(position)}")  # unlike G10, this leaves the stored zero

    def _found(self, origin: str) -> None:
        self._offset = None
        self._command(origin)
        self._command(_POSITION_KNOWN)
        self.knows_position()

    def set_speed(self, channel: str, speed: float | None) -> float:
        fastest = self._setting(110 + _LETTERS.index(channel)) * self._unit[channel] / 60
        self._speed[channel] = min(speed or self._axes[channel].speed, fastest)
        return self._speed[channel]

    def start_move(self, target: Mapping[str, float]) -> None:
        check_target(self._link, target, self.limits())
        self._come_to_rest()  # or this jog would queue behind the last
        self._require_millimetres()
        if not self.knows_position():
            raise self._lost("it has not been homed since it started")
        here = self.position()
        way = {channel: at - here[channel] for channel, at in target.items()}
        if seconds := max(abs(way[channel]) / self._speed[channel] for channel in way):
            # The feed is along the path, on which all axes arrive together.
            path = math.hypot(*(way[channel] / self._unit[channel] for channel in way))
            self._command(f"$J=G21 G90 {self._words(target)} F{60 * path / seconds:.4f}")

    def _come_to_rest(self) -> None:
        deadline = self._clock.now() + 30
        while self.moving():
            if self._clock.now() > deadline:
                raise self._link.refusal("it does not stop. Switch its motors off.")
            self._link.write(_CANCEL_JOG, end="")
            self._clock.sleep(0.2)

    def position(self) -> Mapping[str, float]:
        """Until the position is first found, these are mere counts since it started."""
        state, counts = self._report()
        doubted = self._doubted or self._recoveries != self._link.recoveries or state == "Alarm"
        if self._ever_known and doubted and not self.knows_position():
            raise self._lost("it has restarted, or is locked by an alarm")
        if missing := [c for c in self._axes if _LETTERS.index(c) >= len(counts)]:
            raise self._link.refusal(
                f"it has {len(counts)} axes, and so no channel {missing[0]}. Choose another."
            )
        return {c: counts[_LETTERS.index(c)] * unit for c, unit in self._unit.items()}

    def moving(self) -> bool:
        return self._report()[0] in ("Jog", "Run", "Home")

    def make_safe(self) -> None:
        # Only a reset stops homing. Commands that act at once take no line end.
        self._link.write(_RESET if self._homing else _CANCEL_JOG, end="")
        self._homing = False
        if self._status()[1] == "Run":  # somebody else's G-code, which only a hold stops
            self._link.write("!", end="")

    def _words(self, position: Mapping[str, float]) -> str:
        return " ".join(f"{c.upper()}{at / self._unit[c]:z.4f}" for c, at in position.items())

    def _setting(self, number: int) -> float:
        if number not in self._settings:
            self._come_to_rest()
            found = (re.fullmatch(r"\$(\d+)=(-?[\d.]+)", line) for line in self._command("$$"))
            self._settings = {int(match[1]): match[2] for match in found if match}
        try:
            return finite(self._settings.get(number, ""))
        except ValueError:
            raise self._link.nonsense("$$", f"no setting ${number}") from None

    def _report(self) -> tuple[str, list[float]]:
        """The state, and the work coordinates. Their offset comes with one report in thirty."""
        for _ in range(31):
            _, state, kind, numbers, rest = self._status()
            try:
                counts = [finite(number) for number in numbers.split(",")]
                if offset := re.search(r"\|WCO:([^|]+)", rest):
                    self._offset = [finite(number) for number in offset[1].split(",")]
                if kind == "W":
                    return state, counts
                if self._offset is not None:
                    return state, [a - b for a, b in zip(counts, self._offset, strict=True)]
            except ValueError:
                raise self._link.nonsense("?", numbers + rest) from None
        raise self._link.nonsense("?", "no work offset")

    def _status(self) -> tuple[str, ...]:
        recoveries = self._link.recoveries
        with self._link.lines("?", end="") as lines:
            line = next(self._replies(lines))
            if not (report := re.fullmatch(_REPORT, line)):
                raise ValueError(line)
        if recoveries != self._link.recoveries:
            self._offset = None
        return (line, *report.groups(""))

    def _command(self, command: str, wait: float = 0.0) -> list[str]:
        """The lines that come before "ok", which means only that the command is queued."""
        said: list[str] = []
        with self._link.lines(command, wait) as lines:
            for line in self._replies(lines):
                if line == "ok":
                    break
                if error := re.fullmatch(r"error:(\d+)", line):
                    fail = self._link.refusal if error[1] in _ERRORS else self._link.fault
                    cause = _ERRORS.get(error[1], "see GRBL's list of errors")
                    raise fail(f"it refuses {command} with {line}: {cause}. Check its settings.")
                if line[0] not in "[$":
                    raise ValueError(line)
                said.append(line)
        return said

    def _replies(self, lines: Iterator[str]) -> Iterator[str]:
        """The lines that answer us, as against those that can come at any time."""
        for line in lines:
            if line.startswith("ALARM:"):
                cause = "homing failed" if self._homing else _ALARMS.get(line[6:], "an alarm")
                raise self._lost(f"it reports {line} ({cause}), and needs a reset")
            if line.startswith("Grbl"):
                self._doubted, self._offset = True, None
            elif line and not line.startswith("[MSG:"):
                yield line

    def _lost(self, cause: str) -> InstrumentError:
        self._doubted = True
        return self._link.refusal(
            f"{cause}, so it does not know where it is. Home it, or confirm its position.",
            PositionLost,
        )
