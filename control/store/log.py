"""Writing one run. Each call is one transaction, committed before it returns."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
from sqlite_utils import Database

from boresight.control.clock import Clock
from boresight.control.drivers.roles import ReadBack
from boresight.control.store.database import guarded
from boresight.core.numeric import ComplexArray, FloatArray
from boresight.core.result import Figure, Result, plain
from boresight.core.version import VERSION
from boresight.planner.instrument import Instrument
from boresight.planner.scheduling import Schedule
from boresight.planner.steps import Acquire, kind_of, to_json


class RunLog:
    def __init__(self, db: Database, path: Path, clock: Clock) -> None:
        self._db, self._path, self._clock = db, path, clock
        self._settings: dict[str, int] = {}
        self.run = 0

    def begin(
        self,
        schedule: Schedule,
        instruments: Mapping[str, Instrument],
        identities: Mapping[str, str],
        simulated: bool,
    ) -> None:
        document = schedule.campaign.document
        with self._transaction():
            self.run = self._insert(
                "runs",
                title=schedule.campaign.name,
                campaign=document.name,
                state="running",
                simulated=simulated,
                software=VERSION,
                started=self._now(),
            )
            for name, content in document.folder.kept.items():
                self._add("files", name=name, content=content)
            for name, instrument in instruments.items():
                self._add(
                    "instruments",
                    name=name,
                    driver=instrument.driver,
                    resource=instrument.resource,
                    identity=identities[name],
                )
            self._db.conn.executemany(
                "INSERT INTO steps VALUES (?, ?, ?, ?, ?, ?, NULL)",
                (
                    (self.run, n, e.measurement, kind_of(e.step), to_json(e.step), e.duration)
                    for n, e in enumerate(schedule.entries, 1)
                ),
            )

    def done(self, step: int) -> None:
        with self._transaction():
            self._mark(step)

    def configured(self, step: int, instrument: str, read_back: ReadBack) -> None:
        with self._transaction():
            self._settings[instrument] = self._add(
                "settings",
                step=step,
                instrument=instrument,
                read_back=json.dumps(read_back.settings),
                parameters=",".join(read_back.parameters),
                frequency=read_back.frequency.astype("<f8").tobytes(),
            )
            self._mark(step)

    def reading(
        self,
        step: int,
        measurement: str,
        acquire: Acquire,
        time: datetime,
        values: ComplexArray | FloatArray,
        commanded: Mapping[str, float],
        position: Mapping[str, float],
    ) -> None:
        dtype = "<c16" if np.iscomplexobj(values) else "<f8"
        with self._transaction():
            self._add(
                "readings",
                step=step,
                measurement=measurement,
                label=acquire.label,
                tags=json.dumps(acquire.tags),
                time=_stamp(time),
                commanded=json.dumps(commanded),
                position=json.dumps(position),
                settings=self._settings[acquire.instrument],
                dtype=dtype,
                data=values.astype(dtype).tobytes(),
            )
            self._mark(step)

    def answered(self, step: int, question: str, answer: str) -> None:
        with self._transaction():
            self._add("answers", step=step, time=self._now(), question=question, answer=answer)

    def event(self, kind: str, text: str) -> None:
        with self._transaction():
            self._add("events", time=self._now(), kind=kind, text=text)

    def end(self, state: str, text: str) -> None:
        with self._transaction():
            self._add("events", time=self._now(), kind=state, text=text)
            self._db.execute(
                "UPDATE runs SET state = ?, ended = ? WHERE id = ?", (state, self._now(), self.run)
            )

    def result(self, measurement: str, result: Result, truth: Mapping[str, float]) -> None:
        """Replace a measurement's figures and verdicts. `truth` is the virtual range's."""
        with self._transaction():
            for table in ("results", "verdicts"):
                self._db.execute(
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

    def _figure(
        self, measurement: str, figure: Figure, headline: bool, truth: float | None
    ) -> None:
        value, u = plain(figure.value), plain(figure.budget.u if figure.budget else None)
        several = isinstance(value, list)
        for index, item in enumerate(value if several else [value]):
            self._add(
                "results",
                measurement=measurement,
                name=f"{figure.key}[{index + 1}]" if several else figure.key,
                frequency=figure.frequency,
                value=None if isinstance(item, str | list) else item,
                text=json.dumps(item)
                if isinstance(item, list)
                else item
                if isinstance(item, str)
                else None,
                unit=figure.unit,
                uncertainty=u[index] if isinstance(u, list) else u,
                headline=headline,
                truth=truth,
            )

    @contextmanager
    def _transaction(self) -> Iterator[None]:
        with guarded(self._path), self._db.atomic():
            yield

    def _mark(self, step: int) -> None:
        self._db.execute(
            "UPDATE steps SET done = ? WHERE run = ? AND number = ?", (self._now(), self.run, step)
        )

    def _add(self, table: str, /, **row: Any) -> int:
        return self._insert(table, run=self.run, **row)

    def _insert(self, table: str, /, **row: Any) -> int:
        # Table.insert would inspect the schema again for every reading.
        sql = f"INSERT INTO {table} ({', '.join(row)}) VALUES ({', '.join('?' * len(row))})"
        return self._db.execute(sql, tuple(row.values())).lastrowid or 0

    def _now(self) -> str:
        return _stamp(self._clock.utc())


def _stamp(time: datetime) -> str:
    return time.isoformat(timespec="milliseconds")
