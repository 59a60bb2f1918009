"""Readings as rows, and rows as readings."""

import json
import sqlite3
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from functools import cache, lru_cache
from typing import Any

import numpy as np

from boresight.control.drivers.roles import ReadBack
from boresight.planner.drift import Break
from boresight.planner.readings import Passage, Reading
from boresight.planner.steps import Acquire, Scan

COLUMNS = "label, tags, state, rank, time, commanded, position, passage, dtype, data"

_dumps = json.JSONEncoder(ensure_ascii=False, default=float).encode
_decode = json.JSONDecoder().raw_decode


def stamp(time: datetime) -> str:
    return time.isoformat(timespec="milliseconds")


def as_row(reading: Reading) -> tuple[Any, ...]:
    """The values of `COLUMNS`."""
    dtype, passage = "<c16" if reading.parameters else "<f8", reading.passage
    return (
        reading.label,
        _dumps(reading.tags) if reading.tags else "{}",
        _dumps(reading.state) if reading.state else "{}",
        reading.rank,
        stamp(reading.time),
        _dumps(reading.commanded),
        _dumps(reading.position),
        passage and _dumps({"times": passage.times, "positions": passage.positions}),
        dtype,
        np.asarray(reading.values, dtype).tobytes(),
    )


def read_back(db: sqlite3.Connection, number: int) -> ReadBack:
    sql = "SELECT read_back, frequency, parameters, timing FROM settings WHERE id = ?"
    settings, frequency, names, timing = db.execute(sql, (number,)).fetchone()
    parameters = tuple(filter(None, names.split(",")))
    seconds = np.frombuffer(timing, "<f8")
    return ReadBack(
        json.loads(settings),
        np.frombuffer(frequency, "<f8"),
        parameters,
        timing=seconds.reshape(len(parameters), -1) if parameters else seconds,
    )


def load(db: sqlite3.Connection, run: int, rest: str, values: Iterable[object]) -> list[Reading]:
    """The run's readings that `rest` picks, which is SQL to follow "WHERE run = ?"."""
    layout, scan = cache(lambda n: read_back(db, n)), cache(lambda step: _scan(db, run, step))
    alike = lru_cache(64)(json.loads)
    readings = []
    sql = f"SELECT step, settings, {COLUMNS} FROM readings WHERE run = ? {rest}"
    for row in db.execute(sql, (run, *values)):
        step, settings, label, tags, state, rank, time, commanded, position, fixes, dtype, data = (
            row
        )
        sweep, passage, numbers = layout(settings), None, np.frombuffer(data, dtype)
        if fixes:
            passage = Passage(scan(step), timing=sweep.timing, **json.loads(fixes))
        readings.append(
            Reading(
                label,
                datetime.fromisoformat(time),
                numbers.reshape(len(sweep.parameters), -1) if sweep.parameters else numbers,
                _decode(commanded)[0],
                _decode(position)[0],
                alike(tags),
                sweep.frequency,
                sweep.parameters,
                sweep.settings,
                alike(state),
                step,
                rank,
                passage,
            )
        )
    return readings


def of_measurement(db: sqlite3.Connection, run: int, name: str, after: int = 0) -> list[Reading]:
    rest = "AND measurement = ? ORDER BY step, part LIMIT -1 OFFSET ?"
    return load(db, run, rest, (name, after))


def breaks(db: sqlite3.Connection, run: int, measurement: str) -> list[Break]:
    sql = (
        "SELECT step, seconds, change_db, time, repeats, data FROM breaks "
        "WHERE run = ? AND measurement = ? ORDER BY id"
    )
    found = []
    for step, seconds, change, time, repeats, data in db.execute(
        sql, (run, measurement)
    ).fetchall():
        again = None
        for earlier in load(db, run, "AND id = ?", [repeats]):
            values = np.frombuffer(data, "<c16").reshape(earlier.values.shape)
            again = replace(earlier, time=datetime.fromisoformat(time), values=values)
        found.append(Break(step, seconds, again, change))
    return found


def _scan(db: sqlite3.Connection, run: int, step: int) -> Scan:
    sql = "SELECT detail FROM steps WHERE run = ? AND number = ?"
    detail = json.loads(db.execute(sql, (run, step)).fetchone()[0])
    return Scan(**detail | {"acquire": Acquire(**detail["acquire"])})
