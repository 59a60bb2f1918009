"""The database's tables. A released migration is never edited: a change is a new one."""

from sqlite_utils import Database, Migrations

APPLICATION_ID = 0x426F7265  # "Bore"
VERSION = 1

migrations = Migrations("boresight")

_FIRST = (
    """CREATE TABLE runs (
        id INTEGER PRIMARY KEY, title TEXT NOT NULL, campaign TEXT NOT NULL, folder TEXT,
        state TEXT NOT NULL, simulated INTEGER NOT NULL, rehearsal INTEGER NOT NULL,
        software TEXT NOT NULL, planned TEXT NOT NULL, started TEXT NOT NULL, ended TEXT)""",
    """CREATE TABLE files (
        run INTEGER NOT NULL REFERENCES runs, name TEXT NOT NULL, content BLOB NOT NULL,
        PRIMARY KEY (run, name))""",
    """CREATE TABLE instruments (
        run INTEGER NOT NULL REFERENCES runs, name TEXT NOT NULL, driver TEXT NOT NULL,
        resource TEXT NOT NULL, identity TEXT NOT NULL, PRIMARY KEY (run, name))""",
    """CREATE TABLE steps (
        run INTEGER NOT NULL REFERENCES runs, number INTEGER NOT NULL, measurement TEXT NOT NULL,
        kind TEXT NOT NULL, detail TEXT NOT NULL, estimate_s REAL NOT NULL, done TEXT,
        PRIMARY KEY (run, number)) WITHOUT ROWID""",
    """CREATE TABLE settings (
        id INTEGER PRIMARY KEY, run INTEGER NOT NULL REFERENCES runs, step INTEGER,
        instrument TEXT NOT NULL, read_back TEXT NOT NULL, parameters TEXT NOT NULL,
        frequency BLOB NOT NULL, timing BLOB NOT NULL)""",
    """CREATE TABLE readings (
        id INTEGER PRIMARY KEY, run INTEGER NOT NULL REFERENCES runs, step INTEGER NOT NULL,
        part INTEGER NOT NULL, measurement TEXT NOT NULL, label TEXT NOT NULL, tags TEXT NOT NULL,
        state TEXT NOT NULL, rank INTEGER NOT NULL, time TEXT NOT NULL,
        commanded TEXT NOT NULL, position TEXT NOT NULL, passage TEXT,
        settings INTEGER NOT NULL REFERENCES settings, dtype TEXT NOT NULL, data BLOB NOT NULL)""",
    "CREATE UNIQUE INDEX readings_are_taken_once ON readings (run, measurement, step, part)",
    """CREATE TRIGGER readings_never_change BEFORE UPDATE ON readings
        BEGIN SELECT RAISE(ABORT, 'a reading is never changed'); END""",
    """CREATE TABLE breaks (
        id INTEGER PRIMARY KEY, run INTEGER NOT NULL REFERENCES runs, step INTEGER NOT NULL,
        measurement TEXT NOT NULL, time TEXT NOT NULL, seconds REAL NOT NULL,
        repeats INTEGER REFERENCES readings, change_db REAL, change_deg REAL, data BLOB)""",
    """CREATE TABLE answers (
        id INTEGER PRIMARY KEY, run INTEGER NOT NULL REFERENCES runs, step INTEGER NOT NULL,
        time TEXT NOT NULL, question TEXT NOT NULL, answer TEXT NOT NULL)""",
    """CREATE TABLE events (
        id INTEGER PRIMARY KEY, run INTEGER NOT NULL REFERENCES runs, time TEXT NOT NULL,
        kind TEXT NOT NULL, text TEXT NOT NULL)""",
    """CREATE TABLE results (
        id INTEGER PRIMARY KEY, run INTEGER NOT NULL REFERENCES runs, measurement TEXT NOT NULL,
        name TEXT NOT NULL, frequency REAL, value REAL, text TEXT, unit TEXT NOT NULL,
        uncertainty REAL, headline INTEGER NOT NULL, truth REAL)""",
    "CREATE INDEX results_by_measurement ON results (run, measurement)",
    """CREATE TABLE verdicts (
        id INTEGER PRIMARY KEY, run INTEGER NOT NULL REFERENCES runs, measurement TEXT NOT NULL,
        label TEXT NOT NULL, actual REAL, bound TEXT NOT NULL, required REAL, unit TEXT NOT NULL,
        advice TEXT NOT NULL, frequency REAL, u REAL, passed INTEGER NOT NULL)""",
)


@migrations()
def first_tables(db: Database) -> None:
    for statement in _FIRST:
        db.execute(statement)
    db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    db.execute("PRAGMA user_version = 1")
