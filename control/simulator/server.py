"""Putting a virtual instrument on a TCP port of 127.0.0.1."""

import contextlib
import os
import re
import selectors
import socket
import struct
import threading
from collections.abc import Iterator

from boresight.control.simulator.instruments.counterpart import HangUp, Speaker
from boresight.core.errors import InstrumentError

_LONGEST_LINE = 65536


class Framer:
    """Cuts a stream into lines, and picks out the characters that act at once."""

    def __init__(self, speaker: Speaker) -> None:
        self._instant = speaker.instant
        self._breaks = re.compile(f"([{re.escape(speaker.line_ends + speaker.instant)}])")
        self._unfinished = ""

    def feed(self, data: bytes) -> Iterator[str]:
        *pieces, rest = self._breaks.split(data.decode("latin-1"))
        for text, end in zip(pieces[::2], pieces[1::2], strict=True):
            self._unfinished += text
            if end in self._instant:
                yield end
            else:
                line, self._unfinished = self._unfinished, ""
                yield line.strip()
        self._unfinished = (self._unfinished + rest)[:_LONGEST_LINE]


@contextlib.contextmanager
def serve(speaker: Speaker, port: int = 0) -> Iterator[int]:
    """Serve until the block ends, and give the port. Port 0 is any free one."""
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except (OSError, OverflowError) as error:
        cause = os.strerror(error.errno or 0) if isinstance(error, OSError) else "no such port"
        raise InstrumentError(
            f"cannot listen there ({cause.lower()}). Stop what is using it, or choose another.",
            f"port {port}",
        ) from None
    ours, theirs = socket.socketpair()
    thread = threading.Thread(target=_Server(speaker, listener, theirs).run, daemon=True)
    thread.start()
    try:
        with ours:
            yield listener.getsockname()[1]
    finally:
        thread.join(1)  # it may be waiting out a sweep in real time


class _Server:
    """One thread for all clients, so that an old connection's commands precede a new one's."""

    def __init__(self, speaker: Speaker, listener: socket.socket, ending: socket.socket) -> None:
        self._speaker, self._listener, self._ending = speaker, listener, ending
        self._clients: dict[socket.socket, Framer] = {}
        self._selector = selectors.DefaultSelector()

    def run(self) -> None:
        with self._listener, self._ending, self._selector:
            self._selector.register(self._listener, selectors.EVENT_READ)
            self._selector.register(self._ending, selectors.EVENT_READ)
            try:
                while self._ending not in (
                    ready := [k.fileobj for k, _ in self._selector.select()]
                ):
                    for client in [client for client in self._clients if client in ready]:
                        self._answer(client)
                    if self._listener in ready:
                        self._accept()
            finally:
                for client in list(self._clients):
                    self._drop(client, abruptly=True)

    def _accept(self) -> None:
        with contextlib.suppress(OSError):  # the client may vanish at any time
            client = self._listener.accept()[0]
            self._clients[client] = Framer(self._speaker)
            self._selector.register(client, selectors.EVENT_READ)
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            client.sendall(self._speaker.greet())

    def _answer(self, client: socket.socket) -> None:
        try:
            data = client.recv(_LONGEST_LINE)
            for line in self._clients[client].feed(data):
                if reply := self._speaker.respond(line):
                    client.sendall(reply)
            if not data:
                self._drop(client)
        except OSError:
            self._drop(client)
        except HangUp as hang_up:
            self._drop(client, hang_up.abruptly)

    def _drop(self, client: socket.socket, abruptly: bool = False) -> None:
        del self._clients[client]
        self._selector.unregister(client)
        with client, contextlib.suppress(OSError):
            if abruptly:  # a reset, which the client notices at once
                linger = struct.pack("HH" if os.name == "nt" else "ii", 1, 0)
                client.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, linger)
