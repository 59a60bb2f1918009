"""Writing one run. Each call is one transaction, committed before it returns."""

import json
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from sqlite_utils import Database

from boresight.control.clock import Clock
from boresight.control.drivers.roles import ReadBack
from boresight.control.store import readings as rows
from boresight.control.store.database import storage_error
from boresight.core.display import Value
from boresight.core.result import Figure, Result, plain
from boresight.core.version import VERSION
from boresight.planner.campaign import Campaign
from boresight.planner.instrument import Instrument
from boresight.planner.readings import Reading
from boresight.planner.scheduling import Schedule
from boresight.planner.steps import kind_of, to_json

_READING = (
    f"INSERT INTO readings (run, step, part, measurement, settings, {rows.COLUMNS}) "
    f"VALUES ({', '.join('?' * 15)})"
)


class RunLog:
    """`done` is the last step that is marked so, and `kept` counts this process's readings."""

    def __init__(self, db: Database, path: Path, clock: Clock, run: int = 0) -> None:
        self._connection: sqlite3.Connection = db.conn
        self._sql, self._path, self._clock = self._connection.execute, path, clock
        self._settings: dict[str, int] = {}
        self.run, self.kept = run, 0
        sql = "SELECT count(done), count(*) FROM steps WHERE run = ?"
        self.done, steps = self._sql(sql, (run,)).fetchone()
        self.resumed = bool(steps)

    def enqueue(self, campaigns: Sequence[Campaign], rehearsal: bool) -> list[int]:
        """Store each, with every file that it has read, as a run that has yet to begin."""
        runs = []
        with self._transaction():
            for campaign in campaigns:
                folder = campaign.document.folder
                run = self._insert(
                    "runs",
                    title=campaign.name,
                    campaign=campaign.document.name,
                    folder=folder.root and str(folder.root.resolve()),
                    state="queued",
                    simulated=rehearsal,
                    rehearsal=rehearsal,
                    software=VERSION,
                    planned=campaign.start.isoformat(),
                    started=self._now(),
                )
                runs.append(run)
                for name, content in folder.kept.items():
                    self._insert("files", run=run, name=name, content=content)
        return runs

    def begin(
        self,
        schedule: Schedule,
        instruments: Mapping[str, Instrument],
        identities: Mapping[str, str],
        simulated: bool,
    ) -> None:
        with self._transaction():
            self._sql(
                "UPDATE runs SET state = 'running', simulated = simulated OR ?, planned = ?, "
                "started = ? WHERE id = ?",
                (simulated, schedule.campaign.start.isoformat(), self._now(), self.run),
            )
            for name, instrument in instruments.items():
                self._add(
                    "instruments",
                    name=name,
                    driver=instrument.driver,
                    resource=instrument.resource,
                    identity=identities[name],
                )
            self._connection.executemany(
                "INSERT INTO steps VALUES (?, ?, ?, ?, ?, ?, NULL)",
                (
                    (
                        self.run,
                        n,
                        e.measurement,
                        kind_of(e.step),
                        to_json(e.step),
                        e.duration + e.idle,
                    )
                    for n, e in enumerate(schedule.entries, 1)
                ),
            )

    def resume(self, identities: Mapping[str, str], simulated: bool) -> list[str]:
        """Returns a warning for each instrument that is not the one that the run began with."""
        before = self._sql("SELECT name, identity FROM instruments WHERE run = ?", (self.run,))
        swapped = [
            f'The {name} was "{was}", and is now "{identities[name]}".'
            for name, was in before.fetchall()
            if identities.get(name, was) != was
        ]
        with self._transaction():
            text = f"Boresight {VERSION} went on after step {self.done}."
            self._add("events", time=self._now(), kind="resumed", text=text)
            for text in swapped:
                self._add("events", time=self._now(), kind="warning", text=text)
            self._sql(
                "UPDATE runs SET state = 'running', ended = NULL, simulated = simulated OR ? "
                "WHERE id = ?",
                (simulated, self.run),
            )
        return swapped

    def mark(self, step: int) -> None:
        """This step is done, and all before it."""
        with self._transaction():
            self._mark(step)
        self.done = step

    def configured(self, step: int | None, instrument: str, read_back: ReadBack) -> None:
        """`step` is None for settings that were sent again after a break."""
        unit = {"unit": read_back.unit} if read_back.unit else {}
        with self._transaction():
            self._settings[instrument] = self._add(
                "settings",
                step=step,
                instrument=instrument,
                read_back=json.dumps(plain({**read_back.settings, **unit})),
                parameters=",".join(read_back.parameters),
                frequency=read_back.frequency.astype("<f8").tobytes(),
                timing=read_back.timing.astype("<f8").tobytes(),
            )

    def readings(
        self, step: int, measurement: str, instrument: str, parts: Mapping[int, Reading], last: bool
    ) -> None:
        """Keep a step's readings. With the `last`, the step is marked as done, or neither is."""
        settings, done = self._settings[instrument], step if last else step - 1
        with self._transaction():
            for part, reading in parts.items():
                row = (self.run, step, part, measurement, settings, *rows.as_row(reading))
                self._sql(_READING, row)
            self._mark(done)
        self.done, self.kept = done, self.kept + len(parts)

    def broke(
        self,
        step: int,
        measurement: str,
        seconds: float,
        repeat: tuple[Reading, Reading, float, float] | None,
    ) -> None:
        """Log a break, with the earlier reading, its repeat, and their change in dB and degrees."""
        row: dict[str, Any] = {"time": self._now()}
        if repeat:
            earlier, again, row["change_db"], row["change_deg"] = repeat
            sql = "SELECT id FROM readings WHERE (run, measurement, step, time) = (?, ?, ?, ?)"
            which = (self.run, measurement, earlier.step, rows.stamp(earlier.time))
            row["repeats"] = self._sql(sql, which).fetchone()[0]
            row |= {"time": rows.stamp(again.time), "data": rows.as_row(again)[-1]}
        with self._transaction():
            self._add("breaks", step=step, measurement=measurement, seconds=seconds, **row)

    def answered(self, step: int, question: str, answer: str) -> None:
        with self._transaction():
            self._add("answers", step=step, time=self._now(), question=question, answer=answer)

    def event(self, kind: str, text: str) -> None:
        with self._transaction():
            self._add("events", time=self._now(), kind=kind, text=text)

    def end(self, state: str, text: str) -> None:
        with self._transaction():
            self._add("events", time=self._now(), kind=state, text=text)
            self._sql(
                "UPDATE runs SET state = ?, ended = ? WHERE id = ?", (state, self._now(), self.run)
            )

    def result(self, measurement: str, result: Result, truth: Mapping[str, Value]) -> None:
        """Replace a measurement's figures and verdicts. `truth` is the virtual range's."""
        with self._transaction():
            for table in ("results", "verdicts"):
                self._sql(
                    f"DELETE FROM {table} WHERE run = ? AND measurement = ?",
                    (self.run, measurement),
                )
            for figure in result.figures:
                self._figure(measurement, figure, True, truth.get(figure.key))
            headlined = {(figure.key, figure.frequency) for figure in result.figures}
            for index in range(result.spectrum.frequency.size if result.spectrum else 0):
                assert result.spectrum
                for figure in result.spectrum.at(index):
                    if (figure.key, figure.frequency) not in headlined:
                        self._figure(measurement, figure, False, None)
            for verdict in result.verdicts:
                self._add(
                    "verdicts", measurement=measurement, passed=verdict.passed, **vars(verdict)
                )

    def _figure(self, measurement: str, figure: Figure, headline: bool, truth: Value) -> None:
        value, u = plain(figure.value), plain(figure.budget.u if figure.budget else None)
        several, true = isinstance(value, list), plain(truth)
        if isinstance(true, list) and np.shape(true) != np.shape(value):
            true = None
        for index, item in enumerate(value if several else [value]):
            if isinstance(item, list):
                item = json.dumps(item)
            text = item if isinstance(item, str) else None
            self._add(
                "results",
                measurement=measurement,
                name=f"{figure.key}[{index + 1}]" if several else figure.key,
                frequency=figure.frequency,
                value=None if text is not None else item,
                text=text,
                unit=figure.unit,
                uncertainty=u[index] if isinstance(u, list) else u,
                headline=headline,
                truth=true[index] if isinstance(true, list) else true,
            )

    def taken(self, measurement: str) -> list[Reading]:
        return rows.of_measurement(self._connection, self.run, measurement)

    def last_reading(self) -> Reading | None:
        rest = "AND id = (SELECT max(id) FROM readings WHERE run = ?)"
        return next(iter(rows.load(self._connection, self.run, rest, [self.run])), None)

    def last_settings(self, instrument: str) -> ReadBack | None:
        sql = (
            "SELECT max(id) FROM settings WHERE run = ? AND instrument = ? AND ifnull(step, 0) <= ?"
        )
        number = self._sql(sql, (self.run, instrument, self.done)).fetchone()[0]
        return rows.read_back(self._connection, number) if number else None

    def next_part(self, step: int, measurement: str) -> int:
        sql = "SELECT max(part) + 1 FROM readings WHERE run = ? AND measurement = ? AND step = ?"
        return self._sql(sql, (self.run, measurement, step)).fetchone()[0] or 0

    @contextmanager
    def _transaction(self) -> Iterator[None]:
        try:
            with self._connection:
                self._sql("BEGIN IMMEDIATE")
                yield
        except sqlite3.Error as error:
            raise storage_error(error, self._path) from error

    def _mark(self, step: int) -> None:
        sql = "UPDATE steps SET done = ? WHERE run = ? AND number > ? AND number <= ?"
        self._sql(sql, (self._now(), self.run, self.done, step))

    def _add(self, table: str, /, **row: Any) -> int:
        return self._insert(table, run=self.run, **row)

    def _insert(self, table: str, /, **row: Any) -> int:
        # Table.insert would inspect the schema again for every row.
        sql = f"INSERT INTO {table} ({', '.join(row)}) VALUES ({', '.join('?' * len(row))})"
        return self._sql(sql, tuple(row.values())).lastrowid or 0

    def _now(self) -> str:
        return rows.stamp(self._clock.utc())
