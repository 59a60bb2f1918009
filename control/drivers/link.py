"""A conversation with one instrument, which never takes an old reply for a new one.

An exchange that does not finish may leave a reply on its way. So after any fault the link is
opened again, and everything before the answer to a known query is thrown away.
"""

import contextlib
import math
import re
from collections.abc import Callable, Iterator

from boresight.control.drivers.roles import LastingFault
from boresight.control.drivers.wire import Framing, Medium, Silence, Wire, WireError
from boresight.core.errors import InstrumentError
from boresight.planner.instrument import Instrument

__all__ = ["Framing", "Link"]

_QUIET = 0.1  # seconds of silence that show that nothing more is coming
_MOST_LINES = 20_000


class Link:
    """Opens on first use, so a driver sets `framing` when it is made.

    `name` is the instrument's in the campaign, and `instrument` is its table there.
    """

    def __init__(
        self, name: str, instrument: Instrument, wires: Callable[[Instrument], Wire]
    ) -> None:
        self.name, self.instrument = name, instrument
        self.framing = Framing()
        self.recoveries = 0
        """How often step was regained. Unasked-for messages may have been lost each time."""
        self._wires, self._wire = wires, wires(instrument)
        self._others: list[Link] = []
        self._medium: Medium | None = None
        self._sound = self._in_step = True

    def companion(self, name: str, resource: str) -> "Link":
        """A link to a second instrument of the same driver, closed with this one."""
        other = self.instrument.model_copy(update={"resource": resource})
        self._others.append(Link(f"{self.name}'s {name}", other, self._wires))
        return self._others[-1]

    def fault(self, problem: str) -> InstrumentError:
        """An error to raise. What went wrong may be a stale reply, so step is given up."""
        self._sound = self._in_step = False
        return InstrumentError(problem, self._place)

    def refusal(self, problem: str, kind: type[LastingFault] = LastingFault) -> LastingFault:
        """An error to raise when the instrument was understood, and trying again cannot help."""
        return kind(problem, self._place)

    def nonsense(self, command: str, reply: object) -> InstrumentError:
        return self.fault(
            f"its reply to {command} makes no sense ({str(reply)[:60]!r}). "
            "Check the driver's name, the address and any serial settings."
        )

    def write(self, command: str, end: str | None = None) -> None:
        """Send a command that has no reply. It goes out even when the link is out of step."""
        try:
            if not self._sound or self._medium is None:
                self._open()
            self._send(command, end)
        except WireError as error:
            raise self._failed(command, error, 0) from error

    def query(self, command: str, wait: float = 0.0) -> str:
        """The one-line reply. `wait` is the seconds of work that the command sets off."""
        try:
            self._begin(command)
            reply = self._line(wait)
        except WireError as error:
            raise self._failed(command, error, wait) from error
        self._sound = self._in_step = True
        return reply

    def expect(self, command: str, pattern: str, wait: float = 0.0) -> re.Match[str]:
        """The reply, all of which must match `pattern`."""
        reply = self.query(command, wait)
        if not (match := re.fullmatch(pattern, reply)):
            raise self.nonsense(command, reply)
        return match

    def number(self, command: str, wait: float = 0.0) -> float:
        reply = self.query(command, wait)
        try:
            return finite(reply)
        except ValueError:
            raise self.nonsense(command, reply) from None

    @contextlib.contextmanager
    def lines(
        self, command: str, wait: float = 0.0, end: str | None = None
    ) -> Iterator[Iterator[str]]:
        """For a reply of several lines: take from the iterator as many as belong to it.

        A `ValueError` in the block means that the reply could not be parsed.
        """
        try:
            self._begin(command, end)
            yield self._lines(wait)
        except WireError as error:
            raise self._failed(command, error, wait) from error
        except ValueError as error:
            raise self.nonsense(command, error) from error
        self._sound = self._in_step = True

    def query_block(self, command: str, size: int) -> bytes:
        """The payload of an IEEE 488.2 definite-length block, which must have `size` bytes."""
        receive, timeout = self._wire.receive, self.instrument.timeout
        try:
            self._begin(command)
            head = receive(2, timeout)
            if head[:1] != b"#" or head[1:] not in b"123456789":
                raise self.nonsense(command, head.decode("latin-1"))
            stated = receive(int(head[1:]), timeout).decode("latin-1")
            if stated.lstrip("0") != str(size):
                raise self.fault(
                    f"{command} gave {stated!r} bytes, not {size}. "
                    "Make sure that nobody else is using it."
                )
            block = receive(size + 1, timeout)
        except WireError as error:
            raise self._failed(command, error, 0) from error
        if block[-1:] != b"\n":
            raise self.nonsense(command, "a block that is longer than it says")
        self._sound = self._in_step = True
        return block[:-1]

    def close(self) -> None:
        for link in self._others:
            link.close()
        self._wire.close()
        self._medium = None

    @property
    def _place(self) -> str:
        return f"{self.name} at {self.instrument.resource}"

    def _begin(self, command: str, end: str | None = None) -> None:
        if not self._sound or self._medium is None:
            self._open()
        stale, self._sound, self._in_step = not self._in_step, False, False
        if stale:
            self._regain_step()
        self._send(command, end)

    def _send(self, command: str, end: str | None = None) -> None:
        self._wire.send(
            (command + (self.framing.command_end if end is None else end)).encode("latin-1")
        )

    def _line(self, wait: float) -> str:
        return self._wire.receive(None, self.instrument.timeout, 2 * wait).decode("latin-1").strip()

    def _lines(self, wait: float) -> Iterator[str]:
        for _ in range(_MOST_LINES):
            yield self._line(wait)
        raise WireError("its reply never ends")

    def _open(self) -> None:
        if self._medium != "serial":  # opening a serial port restarts many controllers
            self._wire.close()
            self._medium = None
            self._medium = self._wire.open(self.framing)
            # Only a new socket is sure to hold nothing that was meant for an earlier program.
            self._in_step &= self._medium == "socket"
        self._sound = True

    def _regain_step(self) -> None:
        self.recoveries += 1
        if self.framing.marker:
            query, pattern = self.framing.marker
            self._send(query)
            next(line for line in self._lines(0) if re.search(pattern, line))
        if self._medium != "bus":  # where reading with nothing to read is an error
            with contextlib.suppress(Silence):
                for _ in range(_MOST_LINES):
                    self._wire.receive(None, min(_QUIET, self.instrument.timeout / 10))

    def _failed(self, command: str, error: WireError, wait: float) -> InstrumentError:
        check = "Check that it is on, and its cable and address."
        if isinstance(error, Silence):
            seconds = self.instrument.timeout + 2 * wait
            return self.fault(f"no reply to {command} in {seconds:.3g} s. {check}")
        self._wire.close()
        self._medium = None
        return self.fault(f"{error}. {check}")


def finite(text: str) -> float:
    """The number that `text` spells. `float` alone would take "nan" and "1_0"."""
    if "_" in text or not math.isfinite(value := float(text)):
        raise ValueError(text)
    return value
