"""The little that later measurements need of a qualification, as a small TOML file."""

import json
import sqlite3
from collections.abc import Iterable
from contextlib import closing
from datetime import datetime
from pathlib import Path
from typing import Annotated, Self

import numpy as np
from pydantic import Field, TypeAdapter, model_validator

from boresight.core import fields
from boresight.core.document import Document, KeyProblem, Section
from boresight.core.errors import InputError, located
from boresight.core.files import write_file
from boresight.core.result import Result
from boresight.measurements.reduction import Curve

_NOTHING_TO_KEEP = (
    "it has no quiet-zone reflectivity. That comes from free-space-vswr, pattern-comparison or "
    "field-probe."
)


class Record(Section):
    """Write one with `boresight qualify --save`, or by hand from another lab's report."""

    date: fields.Instant
    passed: bool = True
    simulated: bool = False
    zone: fields.Length | None = None
    """The diameter that was probed."""
    reflectivity: Annotated[
        tuple[tuple[fields.Frequency, fields.LevelBelow], ...], Field(min_length=1)
    ]
    """Pairs of a frequency and the worst level there."""

    @model_validator(mode="after")
    def _ascends(self) -> Self:
        if (np.diff(self.curve.frequency) <= 0).any():
            raise KeyProblem("reflectivity", "list each frequency once, from the lowest up.")
        return self

    @property
    def curve(self) -> Curve:
        return Curve(*np.array(self.reflectivity).T)

    @classmethod
    def of(cls, result: Result, date: datetime) -> Self:
        """From the result of `boresight qualify`."""
        figures = {figure.key: figure.value for figure in result.figures}
        if result.spectrum is None or "reflectivity_db" not in figures:
            raise InputError(_NOTHING_TO_KEEP)
        pairs = zip(result.spectrum.frequency, result.spectrum["reflectivity_db"], strict=True)
        levels = _worst([list(pairs)])
        return cls.model_validate(
            {
                "date": date,
                "passed": result.passed,
                "zone": figures["zone_m"],
                "reflectivity": levels,
            }
        )

    @classmethod
    def from_database(cls, path: Path, number: int | None) -> Self:
        """From that run, or else from the latest that measured a reflectivity."""
        if not path.is_file():
            raise InputError("there is no such database. Qualify the range, or check the name.")
        try:
            with closing(sqlite3.connect(path, timeout=30)) as db:
                db.execute("PRAGMA query_only = ON")
                return cls._from_run(db, number)
        except sqlite3.Error as error:
            raise InputError(f"it cannot be read as a Boresight database ({error}).") from None

    @classmethod
    def _from_run(cls, db: sqlite3.Connection, number: int | None) -> Self:
        qualifying = "SELECT run, measurement FROM results WHERE name = 'zone_m'"
        latest = f"SELECT max(run) FROM ({qualifying}) WHERE ? IS NULL OR run = ?"
        (run,) = db.execute(latest, (number, number)).fetchone()
        if run is None:
            which = f"run {number} is not there, or " if number else ""
            raise InputError(which + _NOTHING_TO_KEEP)
        own = f"run = ? AND (run, measurement) IN ({qualifying})"
        curves: dict[str, list[tuple[float, float]]] = {}
        for measurement, frequency, level in db.execute(
            f"SELECT measurement, frequency, value FROM results WHERE {own} "
            "AND name = 'reflectivity_db' AND value NOT NULL ORDER BY frequency",
            (run,),
        ):
            curves.setdefault(measurement, []).append((frequency, level))
        started, simulated, state = db.execute(
            "SELECT started, simulated, state FROM runs WHERE id = ?", (run,)
        ).fetchone()
        (passed,) = db.execute(f"SELECT min(passed) FROM verdicts WHERE {own}", (run,)).fetchone()
        (zone,) = db.execute(
            f"SELECT min(value) FROM results WHERE {own} AND name = 'zone_m'", (run,)
        ).fetchone()
        return cls(
            date=started,
            passed=bool(passed) and state == "finished",
            simulated=simulated,
            zone=zone,
            reflectivity=_worst(curves.values()),
        )

    def to_toml(self) -> str:
        pairs = "".join(
            f'    ["{f:.12g} Hz", "{level:.3f} dB"],\n' for f, level in self.reflectivity
        )
        return (
            "# A range's qualification. Name this file under [qualification] in a campaign.\n"
            f"date = {self.date:%Y-%m-%dT%H:%M:%SZ}\n"
            f"passed = {json.dumps(self.passed)}\n"
            f"simulated = {json.dumps(self.simulated)}\n"
            + (f'zone = "{self.zone:.9g} m"\n' if self.zone else "")
            + f"reflectivity = [\n{pairs}]\n"
        )


def save_record(result: Result, source: Path, path: Path, *, overwrite: bool = False) -> Result:
    """Write the record of the `result` that came from the file `source`, and say so."""
    if path.suffix.lower() != ".toml" or path.resolve() == source.resolve():
        raise InputError("name a new file that ends in .toml.", "--save")
    document = Document.read(source)
    if "date" not in document.tables:
        raise document.error(
            "date", "a saved qualification expires, so this is needed. Add it, like 2027-03-08."
        )
    date = TypeAdapter(fields.Instant).validate_python(document.tables["date"])
    with located(document.label):
        write_file(path, Record.of(result, date).to_toml(), overwrite=overwrite)
    return Result("", notes=(f"Saved as {path}. Name it under [qualification] in a campaign.",))


def _worst(curves: Iterable[list[tuple[float, float]]]) -> tuple[tuple[float, float], ...]:
    """At every frequency of any curve, the highest of those that span it."""
    known = [np.array(curve).T for curve in curves]
    frequency = np.unique(np.concatenate([f for f, _ in known]))
    level = np.max([np.interp(frequency, f, db, -np.inf, -np.inf) for f, db in known], axis=0)
    return tuple(zip(frequency.tolist(), np.minimum(level, 0).tolist(), strict=True))
