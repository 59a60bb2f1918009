"""Opening the SQLite file, and turning its failures into clear errors."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from sqlite_utils import Database

from boresight.control.store import schema
from boresight.core.errors import InputError, StorageError


@contextmanager
def guarded(path: Path) -> Iterator[None]:
    try:
        yield
    except (sqlite3.Error, OSError) as error:
        if getattr(error, "sqlite_errorname", "") == "SQLITE_NOTADB":
            raise _foreign(path) from None
        raise StorageError(
            f"{error}. Check the disk's free space, the folder and your right to write there. "
            "Readings that were committed are kept.",
            str(path),
        ) from error


@contextmanager
def open_database(path: str | os.PathLike[str], *, create: bool = False) -> Iterator[Database]:
    """The database at `path`, brought up to this version's format."""
    path = Path(path)
    if not create and not path.is_file():
        raise InputError("there is no such database. Name one with --db.", str(path))
    with guarded(path):
        if create:
            path.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(path, timeout=30)) as connection:
            db = Database(connection, execute_plugins=False)
            _upgrade(db, path, create)
            if create:
                # Readers then never block the run, and a commit survives a power cut.
                db.enable_wal()
                db.execute("PRAGMA synchronous = FULL")
            yield db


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
