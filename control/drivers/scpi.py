"""What SCPI instruments have in common."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from boresight.control.clock import Clock
from boresight.control.drivers.link import Link
from boresight.control.drivers.roles import Overload
from boresight.core.display import show
from boresight.core.numeric import FloatArray

_OVERLOAD = 9.9e37  # and 9.91e37 is not-a-number
_IDENTITY = r"^[A-Za-z][ -~]*,[ -~]*,[ -~]*,[ -~]*$"
_LONGEST_QUEUE = 100


class Scpi:
    def __init__(self, link: Link) -> None:
        self.link = link
        link.framing = replace(link.framing, marker=("*IDN?", _IDENTITY))

    def identify(self, pattern: str = "", kind: str = "") -> str:
        """Its `identity`. Errors from before our time are cleared."""
        identity = self.identity(pattern, kind)
        self.link.write("*CLS")
        return identity

    def identity(self, pattern: str, kind: str) -> str:
        """The reply to *IDN?, in which `pattern` must be found for the instrument to be `kind`."""
        identity = self.link.expect("*IDN?", _IDENTITY)[0]
        if not re.search(pattern, identity, re.IGNORECASE):
            raise self.link.fault(
                f'this is "{identity}", not {kind}. Check the address and the driver\'s name.'
            )
        return identity

    def send(self, *commands: str) -> None:
        """Send each command, and make sure that it was accepted."""
        for command in commands:
            self.link.write(command)
            self.check(command)

    def check(self, after: str, wait: float = 0.0) -> None:
        """Empty the error queue, and raise if it held anything."""
        errors: list[str] = []
        while len(errors) < _LONGEST_QUEUE:
            entry = self.link.expect("SYST:ERR?", r"([+-]?\d+)\s*(,.*)?", wait)
            if int(entry[1]) == 0:
                break
            errors.append(entry[0])
        if errors:
            raise self.link.fault(
                f"it reports {'; '.join(dict.fromkeys(errors))} after {after}. "
                "Check that this model allows the setting."
            )

    def number(self, query: str, wait: float = 0.0) -> float:
        return float(self.data(np.array([self.link.number(query, wait)]), query)[0])

    def flag(self, query: str) -> bool:
        return self.link.expect(query, r"\+?[01]|ON|OFF")[0] in ("1", "+1", "ON")

    def confirm(
        self, query: str, what: str, wanted: float, unit: str = "", tolerance: float = 0.0
    ) -> float:
        """Read a setting back. Instruments clamp what is out of range, and say nothing."""
        return confirmed(self.link, what, wanted, self.number(query), unit, tolerance)

    def wait(self, seconds: float) -> None:
        """Until what was started is complete, which should take `seconds`."""
        self.link.expect("*OPC?", r"\+?1", seconds)

    def doubles(self, query: str, count: int) -> FloatArray:
        """A block of exactly `count` little-endian 64-bit floats."""
        return self.data(np.frombuffer(self.link.query_block(query, 8 * count), "<f8"), query)

    def numbers(self, query: str, count: int | None = None) -> FloatArray:
        """Numbers as text, with commas between; exactly `count` of them if that is given."""
        reply = self.link.query(query)
        try:
            values = np.array(reply.replace("[", "").replace("]", "").split(","), dtype=np.float64)
        except ValueError:
            raise self.link.nonsense(query, reply) from None
        if count not in (None, len(values)):
            raise self.link.fault(
                f"{query} gave {len(values)} numbers, not {count}. "
                "Make sure that nobody else is using it."
            )
        return self.data(values, query)

    def data(self, values: FloatArray, query: str) -> FloatArray:
        # Sent as a 32-bit float, the overload value rounds to a little less than itself.
        if not np.abs(values).max() < 0.999 * _OVERLOAD:
            raise self.link.refusal(
                f"{query} reports an overload. Lower the level at its input.", Overload
            )
        return values

    def silence(self, command: str, query: str) -> None:
        """Turn the RF off, and see that it is."""
        self.link.write(command)
        if self.flag(query):
            raise self.link.fault("its RF is still on. Turn it off at the front panel.")


def confirmed(
    link: Link, what: str, wanted: float, actual: float, unit: str = "", tolerance: float = 0.0
) -> float:
    """`actual`, if it is near enough to what was asked for."""
    if abs(actual - wanted) > tolerance:
        raise link.refusal(
            f"it was asked to set its {what} to {show(wanted, unit)}, and set "
            f"{show(actual, unit)}. Choose a value that it has."
        )
    return actual


def await_end(link: Link, clock: Clock, ends: float, done: Callable[[], bool]) -> None:
    """Wait until `done`, which is expected at the clock's time `ends`.

    Polling, unlike *OPC?, leaves the link free to turn the RF off.
    """
    expected = max(ends - clock.now(), 0)
    clock.sleep(expected)
    while not done():
        if (overdue := clock.now() - ends) > 10 * expected + 10:
            raise link.fault("its measurement does not end. Check its trigger settings.")
        clock.sleep(min(max(expected / 50, overdue / 10, 0.002), 0.1))
