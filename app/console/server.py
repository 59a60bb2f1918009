"""Serving the page, and leaving the bench safe when that ends."""

import os
import secrets
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import uvicorn
from starlette.routing import Mount, Router

from boresight.console.guard import Guard
from boresight.console.routes import routes
from boresight.console.shelf import Shelf
from boresight.console.station import Station
from boresight.core.errors import InputError


@contextmanager
def serving(folder: Path, database: Path = Path("results.sqlite"), port: int = 0) -> Iterator[str]:
    """Serve until the block ends, and give the address. A run in hand is then stopped."""
    station, token = Station(Shelf(folder, database)), secrets.token_urlsafe(24)
    with _listening(port) as listener:
        port = listener.getsockname()[1]
        app = Guard(Router([Mount(f"/{token}", routes=routes(station))]), token, port)
        settings = uvicorn.Config(
            app, log_level="warning", lifespan="off", ws="none", timeout_graceful_shutdown=2
        )
        server = uvicorn.Server(settings)
        thread = threading.Thread(target=server.run, args=([listener],), name="page", daemon=True)
        thread.start()
        try:
            yield f"http://127.0.0.1:{port}/{token}/"
        finally:
            station.stop_own()
            server.should_exit = True
            thread.join(5)
            station.close()


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server(("127.0.0.1", port))
    except OSError as error:
        cause = os.strerror(error.errno or 0).lower()
        raise InputError(f"{cause}. Choose another, or leave it out.", f"--port {port}") from None
