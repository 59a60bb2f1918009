"""Opening the SQLite file, and turning its failures into clear errors."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from sqlite_utils import Database

from boresight.control.store import schema
from boresight.control.store.network import share_kind
from boresight.core.errors import BoresightError, InputError, StorageError


@contextmanager
def guarded(path: Path) -> Iterator[None]:
    try:
        yield
    except (sqlite3.Error, OSError) as error:
        raise storage_error(error, path) from error


def storage_error(error: Exception, path: Path) -> BoresightError:
    if getattr(error, "sqlite_errorname", "") == "SQLITE_NOTADB":
        return _foreign(path)
    return StorageError(
        f"{error}. Check the disk's free space, the folder and your right to write there. "
        "Readings that were committed are kept.",
        str(path),
    )


def check_local(path: Path) -> None:
    if kind := share_kind(path):
        raise InputError(
            f"it is on a network share ({kind}), where a lost connection can corrupt it. "
            "Name a file on this PC with --db, and copy it there when the run has ended.",
            str(path),
        )


@contextmanager
def open_database(path: str | os.PathLike[str], *, create: bool = False) -> Iterator[Database]:
    """The database at `path`, brought up to this version's format. `create` is for writing."""
    path = Path(path)
    if not create and not path.is_file():
        raise InputError("there is no such database. Name one with --db.", str(path))
    with guarded(path):
        if create:
            check_local(path)
            path.parent.mkdir(parents=True, exist_ok=True)
        connection = sqlite3.connect(path, timeout=30) if create else _for_reading(path)
    with closing(connection):
        with guarded(path):
            db = Database(connection, execute_plugins=False)
            _upgrade(db, path, create)
            if create:
                # Readers then never block the run, and a commit survives a power cut.
                db.enable_wal()
                db.execute("PRAGMA synchronous = FULL")
                db.execute("PRAGMA fullfsync = ON")
        try:
            yield db
        except sqlite3.Error as error:
            raise storage_error(error, path) from error


def _for_reading(path: Path) -> sqlite3.Connection:
    """On a share or a read-only disk, a database that nobody has open is read without locks."""
    share = share_kind(path)
    if Path(f"{path.resolve()}-wal").exists():
        if share:
            raise InputError(
                "it is on a network share, and is open elsewhere or was not closed. "
                "Copy it to this PC together with its -wal file, and read the copy.",
                str(path),
            )
    elif share or not os.access(path.parent, os.W_OK):
        address = path.resolve().as_uri().removeprefix("file:")
        # SQLite takes no host in an address, but Windows takes one in a path.
        address = address if address.startswith("///") else f"//{address}"
        return sqlite3.connect(f"file:{address}?immutable=1", uri=True)
    return sqlite3.connect(path, timeout=30)


def _upgrade(db: Database, path: Path, create: bool) -> None:
    ours = db.execute("PRAGMA application_id").fetchone()[0] == schema.APPLICATION_ID
    version = db.execute("PRAGMA user_version").fetchone()[0]
    if not ours and (not create or set(db.table_names()) - {"_sqlite_migrations"}):
        raise _foreign(path)
    if version > schema.VERSION:
        raise InputError(
            f"its format is {version}, and this Boresight stops at {schema.VERSION}. Upgrade it.",
            str(path),
        )
    if version < schema.VERSION:
        schema.migrations.apply(db)


def _foreign(path: Path) -> InputError:
    return InputError("this is not a Boresight database. Name another file with --db.", str(path))
