"""A stored run, read from the database alone."""

import os
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any

from boresight.control.live import Beacon, Live
from boresight.control.store import readings as stored
from boresight.control.store.database import open_database
from boresight.core.document import Document
from boresight.core.errors import InputError, suggestion
from boresight.core.files import Folder
from boresight.core.result import Result, Verdict
from boresight.planner.campaign import Campaign
from boresight.planner.drift import Break
from boresight.planner.measurement import Measurement, measurements, rounds
from boresight.planner.planning import plan
from boresight.planner.readings import Reading

SIMULATED = "Simulated: these figures come from the virtual range, not from an antenna."


@dataclass(frozen=True)
class Run:
    """`state` is queued, running, finished, interrupted or failed.

    One that was killed stays running, and has no `live()`. A `rehearsal` made its own virtual
    range. `planned` is the campaign's start, and `folder` where its file was.
    """

    database: Path
    id: int
    title: str
    state: str
    simulated: bool
    software: str
    started: datetime
    ended: datetime | None
    rehearsal: bool
    planned: datetime
    folder: Path | None

    def rows(self, table: str) -> list[dict[str, Any]]:
        """This run's rows of one of the database's tables."""
        with open_database(self.database) as db:
            return list(db.table(table).rows_where("run = ?", [self.id]))

    @cached_property
    def campaign(self) -> Campaign:
        """The campaign as it was when the run began."""
        files = {row["name"]: row["content"] for row in self.rows("files")}
        name = self._query("SELECT campaign FROM runs WHERE id = ?")[0][0]
        return Campaign.of(Document.load(name, Folder(None, files))).starting(self.planned)

    @cached_property
    def measurements(self) -> dict[str, Measurement]:
        return {m.name: m for m in rounds(self.campaign, measurements(self.campaign))}

    def progress(self) -> dict[str, tuple[int, int]]:
        """Each measurement's steps, in the order that they run: how many are done, of how many."""
        sql = "SELECT measurement, count(done), count(*) FROM steps WHERE run = ? GROUP BY 1"
        sql += " ORDER BY min(number)"
        return {name: (done, total) for name, done, total in self._query(sql)}

    def readings(self, measurement: str, after: int = 0) -> list[Reading]:
        """A measurement's readings in the order taken, leaving out the first `after`."""
        if measurement not in self.measurements:
            cure = suggestion(measurement, self.measurements)
            raise InputError(f'there is no measurement "{measurement}". {cure}', f"run {self.id}")
        with open_database(self.database) as db:
            return stored.of_measurement(db.conn, self.id, measurement, after)

    def corrected(self, measurement: str) -> list[Reading]:
        """As its reduction gets them: without drift, at their stops and in written order."""
        readings, breaks = self.readings(measurement), self._breaks(measurement)
        return self.measurements[measurement].corrected(readings, breaks).readings

    def live(self) -> Live | None:
        """How the run is getting on, or None if no process has it."""
        return Beacon(self.database, self.id).read()

    @property
    def condition(self) -> str:
        """`state`, with "cut off" for a run whose process is gone."""
        return "cut off" if self.state == "running" and self.live() is None else self.state

    def ask_to_stop(self) -> bool:
        """Have the process that has the run stop it, as Ctrl-C would. False if there is none."""
        return Beacon(self.database, self.id).ask_to_stop()

    def last_active(self) -> datetime:
        """The latest time in its record."""
        tables = ("readings", "answers", "events", "breaks")
        times = " UNION ".join(f"SELECT max(time) FROM {table} WHERE run = ?1" for table in tables)
        found = self._query(f"{times} UNION SELECT max(done) FROM steps WHERE run = ?1")
        return max([self.started, *(datetime.fromisoformat(time) for (time,) in found if time)])

    def refreshed(self) -> "Run":
        """With its state read again, and the results that were worked out already."""
        again = open_run(self.database, self.id)
        vars(again).update(vars(self) | vars(again))
        return again

    @cached_property
    def plan(self) -> Result:
        """The range's figures, with the verdicts that were shown before the run."""
        fields = ("label", "actual", "bound", "required", "unit", "advice", "frequency", "u")
        rows = [row for row in self.rows("verdicts") if row["measurement"] == "plan"]
        verdicts = tuple(Verdict(*(row[key] for key in fields)) for row in rows)
        return replace(plan(self.campaign), verdicts=verdicts)

    @cached_property
    def results(self) -> dict[str, Result]:
        """Each measurement's result, worked out afresh from its readings.

        One that is unfinished or cannot be reduced has no figures, and a warning that says why.
        """
        results, progress = {}, self.progress()
        for name, measurement in self.measurements.items():
            done, total = progress.get(name, (0, 0))
            try:
                if not total:
                    raise InputError("it has not begun.")
                if done < total:
                    raise InputError(f"only {done} of its {total} steps were done.")
                results[name] = measurement.reduce(self.readings(name), self._breaks(name))
            except InputError as error:
                results[name] = Result(
                    measurement.procedure.method, warnings=(f"No result: {error}",)
                )
        return results

    def truth(self, measurement: str) -> dict[str, float]:
        """The virtual range's hidden values of a measurement's figures. Empty for a real run."""
        sql = "SELECT name, truth FROM results WHERE run = ? AND measurement = ? AND truth NOT NULL"
        return dict(self._query(sql, measurement))

    @property
    def passed(self) -> bool:
        """Whether no verdict failed, of the plan or of any measurement."""
        return all(result.passed is not False for result in (self.plan, *self.results.values()))

    def to_json(self) -> dict[str, Any]:
        """What `--json` prints. Each key is a measurement's name, a dot and a figure's key."""
        head = {
            "run": self.id,
            "state": self.state,
            "simulated": self.simulated,
            "passed": self.passed,
        }
        out: dict[str, Any] = {"results": head, "uncertainty": {}}
        out["warnings"] = [SIMULATED] if self.simulated else []
        for name, result in {"plan": self.plan, **self.results}.items():
            part = result.to_json()
            if truth := self.truth(name):
                part["results"]["truth"] = truth
            for key in ("results", "uncertainty"):
                out[key] |= {f"{name}.{figure}": value for figure, value in part[key].items()}
            out["warnings"] += [f"{name}: {warning}" for warning in part["warnings"]]
        return out

    def _breaks(self, measurement: str) -> list[Break]:
        with open_database(self.database) as db:
            return stored.breaks(db.conn, self.id, measurement)

    def _query(self, sql: str, *more: object) -> list[Any]:
        with open_database(self.database) as db:
            return db.execute(sql, (self.id, *more)).fetchall()


def list_runs(database: str | os.PathLike[str]) -> list[Run]:
    """Every run in a database, oldest first."""
    with open_database(database) as db:
        return [
            Run(
                Path(database),
                row["id"],
                row["title"],
                row["state"],
                bool(row["simulated"]),
                row["software"],
                datetime.fromisoformat(row["started"]),
                row["ended"] and datetime.fromisoformat(row["ended"]),
                bool(row["rehearsal"]),
                datetime.fromisoformat(row["planned"]),
                row["folder"] and Path(row["folder"]),
            )
            for row in db.table("runs").rows_where(order_by="id")
        ]


def open_run(database: str | os.PathLike[str], number: int | None = None) -> Run:
    """The run with this number, or else the latest that has begun."""
    runs = {run.id: run for run in list_runs(database)}
    if not runs:
        raise InputError("it holds no run. Make one with `boresight run`.", str(database))
    if number is not None and number not in runs:
        raise InputError(f"it has no run {number}. `boresight runs` lists them.", str(database))
    begun = [run.id for run in runs.values() if run.state != "queued"]
    return runs[max(begun, default=min(runs)) if number is None else number]
