"""The innco CO3000 and the maturo NCD, which share a language: select a device, then address it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping

from boresight.control.clock import Clock
from boresight.control.drivers.link import Framing, Link
from boresight.control.drivers.positioners.units import check_target, unit_sizes
from boresight.planner.equipment import Axis

_SLOW_TO_START = 1.0  # seconds in which a maturo may not yet say that it is busy


class _Controller(ABC):
    """A device is selected afresh for each use, since the front panel can select another."""

    maker: str

    def __init__(self, link: Link, clock: Clock, axes: Mapping[str, Axis]) -> None:
        link.framing = Framing(marker=("*IDN?", f"(?i){self.maker}"))
        self.link, self.clock, self.axes = link, clock, axes
        self.unit = unit_sizes(axes, 0.01)
        self._limits: dict[str, tuple[float, float]] = {}

    @abstractmethod
    def order(self, command: str) -> None:
        """Send a command that asks nothing."""

    def identify(self) -> str:
        return self.link.expect("*IDN?", f"(?i)[ -~]*{self.maker}[ -~]*")[0]

    def limits(self) -> Mapping[str, tuple[float, float]]:
        for channel, axis in self.axes.items():
            self.select(channel)
            ends = ("LL", "UL") if axis.linear else ("CL", "WL")
            low, high = (self.ask(query) * self.unit[channel] for query in ends)
            self._limits[channel] = (low, high)
        return self._limits

    def start_move(self, target: Mapping[str, float]) -> None:
        known = self._limits.keys() == self.axes.keys()
        check_target(self.link, target, self._limits if known else self.limits())
        for channel, at in target.items():
            self.select(channel)
            unit = "CM" if self.axes[channel].linear else "DG"
            # On one line, so that GO can never set off for the target before.
            self.order(f"LD {at / self.unit[channel]:z.1f} {unit} NP GO")

    def position(self) -> Mapping[str, float]:
        return {channel: self.ask("CP", channel) * unit for channel, unit in self.unit.items()}

    def moving(self) -> bool:
        return any(self.ask("BU", channel) for channel in self.axes)

    def select(self, channel: str) -> None:
        self.order(f"LD {channel} DV")

    def ask(self, query: str, channel: str | None = None) -> float:
        if channel:
            self.select(channel)
        return self.link.number(query)


class Innco(_Controller):
    """It answers every command."""

    maker = "innco"

    def __init__(self, link: Link, clock: Clock, axes: Mapping[str, Axis]) -> None:
        super().__init__(link, clock, axes)
        self._usual: dict[str, float] = {}

    def identify(self) -> str:
        identity = super().identify()
        fitted = [name.strip() for name in self.link.query("*OPT?").split(",")]
        if missing := [channel for channel in self.axes if channel not in fitted]:
            names = ", ".join(name for name in fitted if name != "0") or "none"
            raise self.link.fault(f"it has no {missing[0]}. Its devices are: {names}.")
        return identity

    def order(self, command: str) -> None:
        if (reply := self.link.expect(command, r"[\w .+-]+")[0]).startswith("E"):
            raise self.link.fault(f'it refuses {command} with "{reply}". Look at its display.')

    def set_speed(self, channel: str, speed: float | None) -> float:
        self._usual.setdefault(channel, self.ask("NSP", channel))
        rate = self._usual[channel] if speed is None else max(speed / self.unit[channel], 0.1)
        self.order(f"LD {rate:.1f} NSP")
        return self.ask("NSP") * self.unit[channel]

    def make_safe(self) -> None:
        self.order("ST")  # all devices


class Maturo(_Controller):
    """It answers only questions, and has no way to report an error."""

    maker = "maturo"

    def __init__(self, link: Link, clock: Clock, axes: Mapping[str, Axis]) -> None:
        super().__init__(link, clock, axes)
        self._starting_until = 0.0

    def order(self, command: str) -> None:
        self.link.write(command)

    def start_move(self, target: Mapping[str, float]) -> None:
        super().start_move(target)
        self._starting_until = self.clock.now() + _SLOW_TO_START
        self.moving()

    def moving(self) -> bool:
        if busy := super().moving():
            self._starting_until = 0.0
        return busy or self.clock.now() < self._starting_until

    def make_safe(self) -> None:
        self._starting_until = 0.0
        for channel in self.axes:
            self.select(channel)
            self.order("ST")
        self.position()
