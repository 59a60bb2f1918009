"""Hand control from the page: moves, the signal's level, and peaking up."""

import queue
from collections import deque
from collections.abc import Callable
from typing import Any

from boresight.console.jobs import Job
from boresight.control.jogging import Hand, jog
from boresight.control.peaking import peak_up
from boresight.core import units
from boresight.core.errors import BoresightError, InputError, located, suggestion
from boresight.planner import Campaign


class HandJob(Job):
    """A stop ends the move in hand; the bench is held until `close`."""

    def __init__(self, campaign: Campaign, simulated: bool) -> None:
        super().__init__(campaign.name, simulated, "")
        self._campaign = campaign
        self._orders: queue.Queue[Callable[[Hand], None]] = queue.Queue()
        self._hand: Hand | None = None
        self._levels: deque[float] = deque(maxlen=200)
        self._doing = ""
        self._closing = False

    def hold(self) -> None:
        with jog(
            self._campaign, simulate=self.simulated, controls=self.controls, operator=self, speed=1
        ) as hand:
            hand.position()
            self._hand = hand
            while not self._closing:
                try:
                    self.controls.check()
                    self._orders.get(timeout=0.1)(hand)
                except queue.Empty:
                    continue
                except (KeyboardInterrupt, BoresightError) as error:
                    self.fault = str(error)
                    self.withdraw()
                    self._orders, self._doing = queue.Queue(), ""
                    self.controls.stop.clear()
                    hand.stop()

    def close(self) -> None:
        self._closing = True
        super().close()

    def move(self, name: str, typed: str, sign: int) -> None:
        """To a position; or by a step, in the direction of `sign`."""
        axes = self._campaign.axes
        if name not in axes:
            raise InputError(f"there is no such axis. {suggestion(name, axes)}", name)
        with located(name):
            amount = units.parse(typed, units.LENGTH if axes[name].linear else units.ANGLE).value

        target = {name: (sign or 1) * amount}
        self._give(f"Moving {name}", lambda hand: hand.move(target, relative=bool(sign)))

    def read_level(self, frequency: str) -> None:
        hertz = self._frequency(frequency)
        if not self._doing and self._orders.empty():
            self._orders.put(lambda hand: self._levels.append(hand.level(hertz)))

    def peak(self, frequency: str, names: list[str]) -> None:
        hertz = self._frequency(frequency)
        self._give(
            "Peaking up",
            lambda hand: self._levels.append(
                peak_up(hand, self._campaign, hertz, names, self._levels.append)
            ),
        )

    def _frequency(self, typed: str) -> float:
        with located("frequency"):
            return units.parse(typed, units.FREQUENCY).value

    def _give(self, words: str, order: Callable[[Hand], object]) -> None:
        # Orders are not stacked up: an impatient click must not become a move a minute later.
        if self._doing:
            raise InputError("the last move has not ended. Wait for it, or press Stop.")

        def carry_out(hand: Hand) -> None:
            order(hand)
            self._doing = ""

        self._doing, self.fault = words, ""
        self._orders.put(carry_out)

    def state(self) -> dict[str, Any]:
        hand, antenna = self._hand, self._campaign.antenna_table
        seen = hand.seen if hand else {}
        axes = [
            {
                "name": name,
                "linear": axis.linear,
                "position": axis.show(seen[name]),
                "limits": " to ".join(map(axis.show, axis.limits)),
            }
            for name, axis in self._campaign.axes.items()
            if name in seen
        ]
        return super().state() | {
            "hand": {
                "axes": axes,
                "doing": self._doing if hand else "Connecting",
                "levels": [round(level, 3) for level in list(self._levels)],
                "frequency": f"{antenna.centre / 1e9:.6g} GHz" if antenna else "",
            }
        }
