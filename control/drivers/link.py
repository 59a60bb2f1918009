"""A conversation with one instrument over PyVISA.

An exchange that does not finish leaves a reply on its way, which the next query would take for
its own. PyVISA's `clear()` neither prevents that nor always returns, so the link is reopened.
"""

import contextlib
import socket
import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from boresight.core.errors import InputError, InstrumentError
from boresight.planner.instrument import Instrument

if TYPE_CHECKING:
    from pyvisa.resources import MessageBasedResource


class Link:
    """Opens on first use. `name` is the instrument's in the campaign, for messages."""

    def __init__(self, name: str, instrument: Instrument) -> None:
        self.name = name
        self._instrument = instrument
        self._resource: MessageBasedResource | None = None
        self._timeout = 0.0
        self._in_step = True

    def fault(self, problem: str) -> InstrumentError:
        return InstrumentError(problem, f"{self.name} at {self._instrument.resource}")

    def write(self, command: str) -> None:
        with self._exchange(command, 0) as resource:
            resource.write(command)

    def query(self, command: str, wait: float = 0.0) -> str:
        """The one-line reply. `wait` is the seconds of work that the command sets off."""
        with self._exchange(command, wait) as resource:
            resource.write(command)
            return resource.read().strip()

    @contextlib.contextmanager
    def lines(self, command: str) -> Iterator[Iterator[str]]:
        """For a reply of several lines: take from the iterator as many as belong to it."""
        with self._exchange(command, 0) as resource:
            resource.write(command)
            yield (line.strip() for line in iter(resource.read, None))

    def query_block(self, command: str) -> bytes:
        """The payload of an IEEE 488.2 definite-length block."""
        with self._exchange(command, 0) as resource:
            resource.write(command)
            head = resource.read_bytes(2)
            if head[:1] != b"#" or head[1:] not in b"123456789":
                raise ValueError(f"a block starts with {head!r}")
            block = resource.read_bytes(int(resource.read_bytes(int(head[1:]))) + 1)
            if block[-1:] != b"\n":
                raise ValueError("a block is longer than it says")
            return block[:-1]

    def close(self) -> None:
        resource, self._resource = self._resource, None
        if resource is not None:
            with contextlib.suppress(Exception):  # it may be broken already
                resource.close()

    @contextlib.contextmanager
    def _exchange(self, command: str, wait: float) -> Iterator["MessageBasedResource"]:
        from pyvisa import Error, VisaIOError

        if not self._in_step:
            self.close()
        resource = self._resource or self._open()
        self._in_step = False
        timeout = self._instrument.timeout + 2 * wait
        check = "Check that it is on, and its cable and address."
        try:
            if timeout != self._timeout:
                resource.timeout, self._timeout = 1000 * timeout, timeout
            yield resource
        except VisaIOError as error:
            if error.abbreviation == "VI_ERROR_TMO":
                raise self.fault(f"no reply to {command} in {timeout:g} s. {check}") from error
            raise self.fault(f"{command} failed: {error.description} {check}") from error
        except (OSError, Error) as error:
            cause = str(getattr(error, "strerror", None) or error).lower()
            raise self.fault(f"it cannot be reached ({cause}). {check}") from error
        except ValueError as error:
            problem = f"its reply to {command} makes no sense ({error}). Check the driver's name."
            raise self.fault(problem) from error
        self._in_step = True

    def _open(self) -> "MessageBasedResource":
        import pyvisa

        instrument = self._instrument
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about optional discovery packages
                resource: Any = pyvisa.ResourceManager(instrument.backend).open_resource(
                    instrument.resource,
                    open_timeout=int(1000 * instrument.timeout),
                    read_termination="\n",
                    write_termination="\n",
                    encoding="latin-1",
                )
        except Exception as error:  # PyVISA-py raises plain Exception when it cannot connect
            raise self.fault(
                f"it cannot be opened ({' '.join(str(error).split())}). "
                "Check that it is on, and its address and VISA backend."
            ) from error
        # Otherwise a write followed by a query costs 45 ms. The VISA attribute cannot be set in
        # PyVISA-py, and vendors' libraries have it on already.
        with contextlib.suppress(AttributeError, KeyError, OSError):
            wire = resource.visalib.sessions[resource.session].interface
            wire.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        opened: MessageBasedResource = resource
        self._resource, self._timeout = opened, 0.0
        return opened


def check_resource(instrument: Instrument) -> None:
    """Refuse what cannot be an address. A vendor's library may know aliases, so it is trusted."""
    from pyvisa import rname

    try:
        if instrument.backend == "@py" or not instrument.resource:
            rname.parse_resource_name(instrument.resource)
    except rname.InvalidResourceName:
        raise InputError(
            f'"{instrument.resource}" is not a VISA resource name. '
            'Write it like "TCPIP::127.0.0.1::5025::SOCKET".'
        ) from None
