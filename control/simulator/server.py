"""Putting a virtual instrument on a TCP port of 127.0.0.1."""

import contextlib
import os
import socket
import socketserver
import threading
from collections.abc import Iterator
from typing import Protocol

from boresight.core.errors import InstrumentError

_LONGEST_LINE = 65536


class Counterpart(Protocol):
    def respond(self, line: str) -> bytes:
        """The bytes that the instrument sends for one line; none for a silent command."""


class _Server(socketserver.ThreadingTCPServer):
    daemon_threads = True
    allow_reuse_address = os.name != "nt"  # on Windows it would let two servers share the port


@contextlib.contextmanager
def serve(counterpart: Counterpart, port: int = 0) -> Iterator[int]:
    """Serve until the block ends, and give the port. Port 0 is any free one."""
    one_at_a_time = threading.Lock()
    clients: set[socket.socket] = set()

    class Handler(socketserver.StreamRequestHandler):
        disable_nagle_algorithm = True

        def handle(self) -> None:
            clients.add(self.connection)
            with contextlib.suppress(OSError):  # the client may vanish at any time
                while line := self.rfile.readline(_LONGEST_LINE):
                    with one_at_a_time:
                        reply = counterpart.respond(line.decode("latin-1").strip())
                    if reply:
                        self.wfile.write(reply)
            clients.discard(self.connection)

    try:
        server = _Server(("127.0.0.1", port), Handler)
    except OSError as error:
        raise InstrumentError(
            f"cannot listen there ({error.strerror}). Stop what is using it, or choose another.",
            f"port {port}",
        ) from None
    with server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield server.server_address[1]
        finally:
            server.shutdown()
            for client in list(clients):
                with contextlib.suppress(OSError):
                    client.shutdown(socket.SHUT_RDWR)
