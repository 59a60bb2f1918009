"""Locks that the system lets go of when their process dies, however it dies.

Each is an empty SQLite file held in an exclusive transaction, which works alike on every system.
"""

import hashlib
import os
import re
import sqlite3
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from boresight.control.store.database import guarded
from boresight.core.errors import BoresightError, InstrumentError
from boresight.planner.instrument import Instrument


@contextmanager
def hold(path: Path, refusal: BoresightError) -> Iterator[None]:
    """Hold the lock until the block ends, or raise `refusal` if another has it."""
    with guarded(path):
        # The half second outlasts somebody's look at whether it is held.
        lock = sqlite3.connect(path, timeout=0.5, check_same_thread=False)
    with closing(lock):
        with guarded(path):
            if _busy(lock, "PRAGMA journal_mode = OFF") or _busy(lock, "BEGIN EXCLUSIVE"):
                raise refusal
        yield


def is_held(path: Path) -> bool:
    with suppress(sqlite3.Error):  # there is no such file
        address = f"{path.resolve().as_uri()}?mode=ro"
        with closing(sqlite3.connect(address, timeout=0, uri=True)) as lock:
            return _busy(lock, "PRAGMA schema_version")
    return False


def _busy(lock: sqlite3.Connection, statement: str) -> bool:
    try:
        lock.execute(statement)
    except sqlite3.OperationalError as error:
        if error.sqlite_errorname != "SQLITE_BUSY":
            raise
        return True
    return False


@contextmanager
def own_bench(instruments: Mapping[str, Instrument]) -> Iterator[None]:
    """Keep every other Boresight on this PC away from these instruments."""
    places = {
        _plain(resource): f"{name} at {resource}"
        for name, instrument in instruments.items()
        for resource in (instrument.resource, instrument.generator)
        if resource
    }
    with ExitStack() as stack:
        for address, place in sorted(places.items()):
            refusal = InstrumentError(
                "another Boresight is using it. Let that finish, or stop it.", place
            )
            stack.enter_context(hold(_shared_file(address), refusal))
        yield


def _plain(resource: str) -> str:
    """One spelling for all that name the same address."""
    address = resource.strip().upper().removesuffix("::INSTR").removesuffix("::INST0")
    address = re.sub(r"^(TCPIP|GPIB|USB)0::", r"\1::", address)
    return re.sub(r"^(ASRL)?COM", "ASRL", address).replace("::LOCALHOST", "::127.0.0.1")


def _shared_file(address: str) -> Path:
    """A file that every user of this PC can lock."""
    folder = Path(os.environ.get("PROGRAMDATA") or tempfile.gettempdir()) / "boresight-locks"
    path = folder / hashlib.sha256(address.encode()).hexdigest()[:24]
    with guarded(folder):
        with suppress(FileExistsError):
            folder.mkdir()
            folder.chmod(0o1777)
        with suppress(FileExistsError):
            path.touch(exist_ok=False)
            path.chmod(0o666)
    return path
