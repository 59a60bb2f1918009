"""A Diamond Engineering D6050, which makes relative moves and is never asked where it is.

The position is counted here. So it is unknown at the start, and again after a move that was cut
short, or that may or may not have been received.
"""

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass

from boresight.control.clock import Clock
from boresight.control.drivers.link import Framing, Link
from boresight.control.drivers.positioners.units import DEGREE, UNLIMITED, check_target
from boresight.control.drivers.roles import PositionLost
from boresight.core.errors import InstrumentError
from boresight.planner.equipment import Axis

_AT_REST, _AT_A_LIMIT = "f>", "HL"


@dataclass(frozen=True)
class _Move:
    steps: int
    began: float


class Diamond:
    def __init__(self, link: Link, clock: Clock, axes: Mapping[str, Axis]) -> None:
        link.framing = Framing("\r", "\r", baud_rate=57600, marker=("X0", "x0"))
        self._link, self._clock, self._axes = link, clock, axes
        self._step = {str(c): DEGREE / n for c, n in link.instrument.steps_per_degree.items()}
        self._at = dict.fromkeys(axes, 0.0)
        self._moves: dict[str, _Move] = {}
        self._doubt = "it has only now been connected"

    def identify(self) -> str:
        for channel in self._axes or "x":
            self._ask(channel)
        return "Diamond D6050"

    def limits(self) -> Mapping[str, tuple[float, float]]:
        return dict.fromkeys(self._axes, UNLIMITED)

    def knows_position(self) -> bool:
        return not self._doubt

    def home(self) -> bool:
        return False

    def assume(self, position: Mapping[str, float]) -> None:
        for command in self._link.instrument.setup:
            self._ask(command[0].lower(), command[2:])
        self._at, self._moves, self._doubt = {c: position[c] for c in self._axes}, {}, ""

    def start_move(self, target: Mapping[str, float]) -> None:
        check_target(self._link, target, self.limits())
        self._finish(target)
        for channel, at in target.items():
            # From where the whole steps so far have led, so that rounding never adds up.
            if steps := round((at - self._at[channel]) / self._step[channel]):
                self._doubt = "a move may or may not have been received"
                self._ask(channel, f"RN{steps:+d}")
                self._moves[channel], self._doubt = _Move(steps, self._clock.now()), ""

    def _finish(self, channels: Mapping[str, float]) -> None:
        """A move that is under way cannot be changed without losing count."""
        self._require_position()
        travel = sum(
            abs(m.steps * self._step[c]) / self._axes[c].speed for c, m in self._moves.items()
        )
        deadline = self._clock.now() + 3 * travel + 10
        while self.moving() and self._moves.keys() & channels.keys():
            if self._clock.now() > deadline:
                raise self._link.fault("its last move does not end. Look for a snagged cable.")
            self._clock.sleep(0.05)

    def position(self) -> Mapping[str, float]:
        """During a move, a guess from the axis's speed that never quite arrives."""
        self._require_position()
        self.moving()
        guess = dict(self._at)
        for channel, move in self._moves.items():
            way = move.steps * self._step[channel]
            share = self._axes[channel].speed * (self._clock.now() - move.began) / abs(way)
            # It keeps creeping on, so that a motor slower than stated is not taken for stalled.
            guess[channel] += way * (share if share < 0.5 else 1 - 0.25 / share)
        return guess

    def moving(self) -> bool:
        for channel in list(self._moves):
            if (status := self._ask(channel)) in _AT_A_LIMIT:
                self._doubt = f"channel {channel} ran into a limit switch"
                del self._moves[channel]
                self._require_position()
            elif status in _AT_REST:
                self._at[channel] += self._moves.pop(channel).steps * self._step[channel]
        return bool(self._moves)

    def make_safe(self) -> None:
        with contextlib.suppress(InstrumentError):
            self.moving()  # a move that has ended by itself costs nothing
        if self._moves:
            self._moves, self._doubt = {}, "a move was cut short"
        for channel in self._axes:
            self._ask(channel, "*")

    def _require_position(self) -> None:
        if self._doubt:
            raise self._link.refusal(
                f"its position is not known, for {self._doubt}. Read its scales, and confirm it.",
                PositionLost,
            )

    def _ask(self, channel: str, command: str = "") -> str:
        """The status character."""
        return self._link.expect(f"{channel.upper()}0{command}", rf"{channel}0([A-Za-z>])[\w+-]*")[
            1
        ]
