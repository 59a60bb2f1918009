"""A stored run, read from the database alone."""

import json
import os
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from boresight.control.store.database import open_database
from boresight.core.document import Document
from boresight.core.errors import InputError, suggestion
from boresight.core.files import Folder
from boresight.core.result import Result, Verdict
from boresight.planner.campaign import Campaign
from boresight.planner.measurement import Measurement, measurements
from boresight.planner.planning import plan
from boresight.planner.readings import Reading

SIMULATED = "Simulated: these figures come from the virtual range, not from an antenna."


@dataclass(frozen=True)
class Run:
    """`state` is running, finished, interrupted or failed. One that was killed stays running."""

    database: Path
    id: int
    title: str
    state: str
    simulated: bool
    software: str
    started: datetime
    ended: datetime | None

    def rows(self, table: str) -> list[dict[str, Any]]:
        """This run's rows of one of the database's tables."""
        with open_database(self.database) as db:
            return list(db.table(table).rows_where("run = ?", [self.id]))

    @cached_property
    def campaign(self) -> Campaign:
        """The campaign as it was when the run began."""
        files = {row["name"]: row["content"] for row in self.rows("files")}
        name = self._query("SELECT campaign FROM runs WHERE id = ?")[0][0]
        return Campaign.of(Document.load(name, Folder(None, files)))

    @cached_property
    def measurements(self) -> dict[str, Measurement]:
        return {measurement.name: measurement for measurement in measurements(self.campaign)}

    def progress(self) -> dict[str, tuple[int, int]]:
        """Each measurement's steps: how many are done, and how many there are."""
        sql = "SELECT measurement, count(done), count(*) FROM steps WHERE run = ? GROUP BY 1"
        return {name: (done, total) for name, done, total in self._query(sql)}

    def readings(self, measurement: str, after: int = 0) -> list[Reading]:
        """A measurement's readings in the order taken, leaving out the first `after`."""
        if measurement not in self.measurements:
            cure = suggestion(measurement, self.measurements)
            raise InputError(f'there is no measurement "{measurement}". {cure}', f"run {self.id}")
        stored = self._query(
            "SELECT label, time, dtype, data, commanded, position, tags, settings FROM readings "
            "WHERE run = ? AND measurement = ? ORDER BY id LIMIT -1 OFFSET ?",
            measurement,
            after,
        )
        layouts = {
            row["id"]: (
                np.frombuffer(row["frequency"], "<f8"),
                tuple(filter(None, row["parameters"].split(","))),
                json.loads(row["read_back"]),
            )
            for row in self.rows("settings")
        }
        readings = []
        for label, time, dtype, data, commanded, position, tags, settings in stored:
            frequency, parameters, read_back = layouts[settings]
            values = np.frombuffer(data, dtype)
            readings.append(
                Reading(
                    label,
                    datetime.fromisoformat(time),
                    values.reshape(len(parameters), -1) if parameters else values,
                    json.loads(commanded),
                    json.loads(position),
                    json.loads(tags),
                    frequency,
                    parameters,
                    read_back,
                )
            )
        return readings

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
                if done < total:
                    raise InputError(f"only {done} of its {total} steps were done.")
                results[name] = measurement.reduce(self.readings(name))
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
            )
            for row in db.table("runs").rows_where(order_by="id")
        ]


def open_run(database: str | os.PathLike[str], number: int | None = None) -> Run:
    """The run with this number, or else the latest."""
    runs = {run.id: run for run in list_runs(database)}
    if not runs:
        raise InputError("it holds no run. Make one with `boresight run`.", str(database))
    if number is not None and number not in runs:
        raise InputError(f"it has no run {number}. `boresight runs` lists them.", str(database))
    return runs[max(runs) if number is None else number]
