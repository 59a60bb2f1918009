"""Bytes to and from one VISA resource."""

import contextlib
import socket
import time
import warnings
from dataclasses import dataclass
from typing import Any, Literal, Protocol, TypeAlias

from boresight.control.clock import Clock
from boresight.planner.instrument import Connection

Medium: TypeAlias = Literal["socket", "serial", "bus"]
"""A bus (GPIB, USBTMC, VXI-11, HiSLIP) marks the end of a message, and has a device clear."""

_CHUNK = 1 << 16
_LONGEST_REPLY = 1 << 26
_SLICE = 0.1  # seconds for which a stop may be kept waiting


class WireError(Exception):
    """The connection failed; the text says how."""


class Silence(WireError):
    """No whole reply came in time."""


@dataclass(frozen=True)
class Framing:
    """How an instrument's messages are delimited."""

    command_end: str = "\n"
    reply_end: str = "\n"
    baud_rate: int = 9600
    start_up: float = 0.0
    """Seconds for which it is deaf after its serial port is opened."""
    marker: tuple[str, str] | None = None
    """A harmless query, and a pattern found in its reply. What comes before that reply is stale."""


class Wire(Protocol):
    def open(self, framing: Framing) -> Medium: ...

    def send(self, data: bytes) -> None: ...

    def receive(self, count: int | None, timeout: float, wait: float = 0.0) -> bytes:
        """`count` bytes, or else a reply with its ending, of which `wait` seconds are work."""

    def close(self) -> None: ...


class VisaWire:
    def __init__(self, connection: Connection, clock: Clock) -> None:
        self._connection, self._clock = connection, clock
        self._resource: Any = None
        self._held = contextlib.ExitStack()
        self._medium: Medium = "socket"
        self._end, self._timeout = b"", 0.0

    def open(self, framing: Framing) -> Medium:
        import pyvisa
        from pyvisa.constants import StatusCode

        wanted = self._connection
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about optional discovery packages
                resource: Any = pyvisa.ResourceManager(wanted.backend).open_resource(
                    wanted.resource, open_timeout=int(1000 * wanted.timeout)
                )
            self._resource = self._held.enter_context(resource)
            self._held.enter_context(resource.ignore_warning(StatusCode.success_max_count_read))
            self._set_up(framing)
        except Exception as error:  # PyVISA-py raises plain Exception when it cannot connect
            self.close()
            raise WireError(f"it cannot be opened ({' '.join(str(error).split())})") from error
        return self._medium

    def _set_up(self, framing: Framing) -> None:
        from pyvisa import VisaIOError, constants, resources

        resource, wanted = self._resource, self._connection
        end = {"LF": "\n", "CR": "\r", "NUL": "\0", None: framing.reply_end}[wanted.reply_end]
        resource.read_termination, self._end = end, end.encode()
        self._set_timeout(wanted.timeout)
        if isinstance(resource, resources.SerialInstrument):
            self._medium = "serial"
            resource.baud_rate = wanted.baud_rate or framing.baud_rate
            resource.data_bits = wanted.data_bits
            resource.parity = constants.Parity[wanted.parity]
            resource.stop_bits = constants.StopBits(10 * wanted.stop_bits)
            resource.flow_control = constants.ControlFlow[wanted.flow_control]
            time.sleep(framing.start_up)
        elif isinstance(resource, resources.TCPIPSocket):
            # Otherwise a write followed by a query costs 45 ms. The VISA attribute cannot be set
            # in PyVISA-py, and vendors' libraries have it on already.
            with contextlib.suppress(AttributeError, KeyError, OSError):
                stream = self._resource.visalib.sessions[resource.session].interface
                stream.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        else:
            # Only here: on a socket that the peer has closed, PyVISA-py's clear never returns.
            self._medium = "bus"
            with contextlib.suppress(VisaIOError, NotImplementedError):
                resource.clear()

    def send(self, data: bytes) -> None:
        try:
            self._resource.write_raw(data)
        except Exception as error:
            raise _translated(error) from error

    def receive(self, count: int | None, timeout: float, wait: float = 0.0) -> bytes:
        if wait < 10 * _SLICE or self._medium == "bus":
            return self._read(count, timeout + wait)
        first = self._first_byte(timeout + wait)
        if count == 1 or (count is None and first == self._end):
            return first
        return first + self._read(count and count - 1, timeout + wait)

    def _first_byte(self, timeout: float) -> bytes:
        """Wait in slices, between which a stop gets its turn."""
        deadline = time.monotonic() + timeout
        while time.monotonic() < deadline:
            with contextlib.suppress(Silence):
                return self._read(1, _SLICE)
            self._clock.sleep(0)
        raise Silence

    def _read(self, count: int | None, timeout: float) -> bytes:
        read, session = self._resource.visalib.read, self._resource.session
        data = bytearray()
        try:
            if timeout != self._timeout:
                self._set_timeout(timeout)
            while len(data) < (count or _LONGEST_REPLY):
                size = min(count - len(data), _CHUNK) if count else _CHUNK
                chunk = read(session, size)[0]
                data += chunk
                if not count and (
                    data.endswith(self._end) or (self._medium == "bus" and len(chunk) < size)
                ):
                    return bytes(data.removesuffix(b"\0"))
        except Exception as error:
            raise _translated(error) from error
        if not count:
            raise WireError("its reply never ends")
        return bytes(data)

    def _set_timeout(self, seconds: float) -> None:
        self._resource.timeout, self._timeout = max(1000 * seconds, 1), seconds

    def close(self) -> None:
        with contextlib.suppress(Exception):  # it may be broken already
            self._held.close()


def _translated(error: Exception) -> WireError:
    """Each backend lets through the errors of its own libraries, so any may come."""
    if getattr(error, "abbreviation", "") == "VI_ERROR_TMO":
        return Silence()
    cause = getattr(error, "strerror", None) or getattr(error, "description", None) or error
    return WireError(f"it cannot be reached ({str(cause).lower().rstrip('.')})")
