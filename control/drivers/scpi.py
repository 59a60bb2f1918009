"""What SCPI instruments have in common."""

import numpy as np

from boresight.control.drivers.link import Link
from boresight.core.numeric import FloatArray

_OVERLOAD = 9.9e37  # and 9.91e37 is not-a-number


class Scpi:
    def __init__(self, link: Link) -> None:
        self.link = link

    def identify(self) -> str:
        identity = self.link.query("*IDN?")
        if identity.count(",") < 3:
            raise self.link.fault(f'"{identity}" is no SCPI identity. Check the address and port.')
        self.link.write("*CLS")
        return identity

    def send(self, *commands: str) -> None:
        """Send each command, and make sure that it was accepted."""
        for command in commands:
            self.link.write(command)
            self.check(command)

    def check(self, after: str) -> None:
        """Empty the error queue, and raise if it held anything."""
        errors = []
        for _ in range(20):
            with self.link.lines("SYST:ERR?") as lines:
                if int((reply := next(lines)).partition(",")[0]) == 0:
                    break
            errors.append(reply)
        if errors:
            raise self.link.fault(
                f"it reports {'; '.join(errors)} after {after}. "
                "Check that this model allows the setting."
            )

    def number(self, query: str, wait: float = 0.0) -> float:
        reply = self.link.query(query, wait)
        try:
            value = float(reply)
        except ValueError:
            problem = (
                f'its reply to {query} is "{reply[:40]}", not a number. Check the driver\'s name.'
            )
            raise self.link.fault(problem) from None
        return float(self.data(np.array([value]), query)[0])

    def doubles(self, query: str, count: int) -> FloatArray:
        """A block of exactly `count` little-endian 64-bit floats."""
        block = self.link.query_block(query)
        if len(block) != 8 * count:
            raise self.link.fault(
                f"{query} gave {len(block)} bytes, not {8 * count}. "
                "Make sure that nobody else is using it."
            )
        return self.data(np.frombuffer(block, "<f8").astype(np.float64), query)

    def data(self, values: FloatArray, query: str) -> FloatArray:
        if not (np.abs(values) < _OVERLOAD).all():
            raise self.link.fault(f"{query} reports an overload. Lower the level at its input.")
        return values
