"""One device of an ETS-Lindgren 2090: a turntable or a tower, each at its own GPIB address."""

from collections.abc import Mapping

from boresight.control.clock import Clock
from boresight.control.drivers.link import Link
from boresight.control.drivers.positioners.units import DEGREE, check_target
from boresight.control.drivers.scpi import Scpi
from boresight.planner.equipment import Axis

_CHANNEL = "device"
_LINK_LOST = 7
_FAULTS = {
    1: "its settings were lost, and its position and limits may be wrong",
    2: "the motor does not move",
    3: "the motor does not stop",
    4: "it moves the wrong way",
    5: "a hard limit was hit",
    6: "a polarization limit was passed",
    _LINK_LOST: "its link to the motor base was lost",
    8: "the flotation has failed",
    9: "the encoder has failed",
}


class Ets2090:
    def __init__(self, link: Link, clock: Clock, axes: Mapping[str, Axis]) -> None:
        self._link, self._scpi = link, Scpi(link)
        tower = any(axis.linear for axis in axes.values())
        self._unit, self._ends = (0.01, ("LL?", "UL?")) if tower else (DEGREE, ("CL?", "WL?"))
        self._limits: dict[str, tuple[float, float]] = {}

    def identify(self) -> str:
        identity = self._scpi.identity("2090", "a 2090")
        self._link.write("N2")  # in N1 it ignores decimals
        self.position()
        return identity

    def limits(self) -> Mapping[str, tuple[float, float]]:
        low, high = (self._link.number(query) * self._unit for query in self._ends)
        self._limits = {_CHANNEL: (low, high)}
        return self._limits

    def start_move(self, target: Mapping[str, float]) -> None:
        check_target(self._link, target, self._limits or self.limits())
        aim, here = round(target[_CHANNEL] / self._unit, 1), self._count()
        # A plain SK takes a continuous table the short way round, whatever is wrapped on it.
        self._link.write("ST" if aim == here else f"SK{'P' if aim > here else 'N'} {aim:z.1f}")
        self._check()

    def position(self) -> Mapping[str, float]:
        self._check()
        return {_CHANNEL: self._count() * self._unit}

    def moving(self) -> bool:
        """Its *OPC? answers at once. DIR? would read 0 in the midst of a reversal."""
        return not self._scpi.flag("*OPC?")

    def make_safe(self) -> None:
        self._link.write("ST")
        self._link.number("CP?")

    def _count(self) -> float:
        if "." not in (reply := self._link.expect("CP?", r"[+-]?\d+(\.\d+)?")[0]):
            raise self._link.fault("it has gone back to whole numbers. See whether it restarted.")
        return float(reply)

    def _check(self) -> None:
        """It refuses to move while a fault is set, and reading them clears them."""
        if mask := int(self._link.expect("ERR?", r"\+?\d+")[0]):
            causes = [cause for bit, cause in _FAULTS.items() if mask >> bit & 1]
            fail = self._link.fault if mask == 1 << _LINK_LOST else self._link.refusal
            raise fail(f"it reports that {', and '.join(causes) or mask}. Look at the device.")
