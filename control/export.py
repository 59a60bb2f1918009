"""A stored run as tables, sweeps and pattern files."""

import math
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from boresight.control.record import SIMULATED, Run
from boresight.core.errors import InputError, suggestion
from boresight.core.files import Remarks, write_files
from boresight.core.numeric import FloatArray
from boresight.core.tables import format_table, format_workbook
from boresight.measurements.conversion.targets import of_products, render
from boresight.measurements.formats import touchstone
from boresight.measurements.formats.sweeps import complex_columns
from boresight.planner.readings import Reading, labelled, mean_network

DEFAULT_FORMATS = ("csv", "touchstone")
FORMATS = (*DEFAULT_FORMATS, "xlsx", "msi", "cut", "sph", "ffs", "ffd")

Columns = dict[str, list[object]]


def export(
    run: Run,
    folder: str | os.PathLike[str],
    formats: Sequence[str] = DEFAULT_FORMATS,
    *,
    overwrite: bool = False,
    remarks: Remarks | None = None,
) -> list[Path]:
    """Write the results, the readings and the patterns into `folder`: all of them, or none.

    A simulated run's files say so in their names, which is the one mark that every format can
    carry. What a format loses is added to `remarks`.
    """
    for name in set(formats) - set(FORMATS):
        raise InputError(f'"{name}" is not a format. {suggestion(name, FORMATS)}')
    stem = f"run{run.id}{'-simulated' if run.simulated else ''}"
    files: dict[Path, str | bytes] = {}
    for name, content in _files(run, formats, remarks or Remarks()):
        path = Path(folder, re.sub(r"[^-.\w]+", "_", f"{stem}-{name}"))
        while str(path).lower() in (str(taken).lower() for taken in files):
            path = path.with_stem(f"{path.stem}_")
        files[path] = content
    return write_files(files, overwrite=overwrite)


def _files(run: Run, formats: Sequence[str], remarks: Remarks) -> Iterator[tuple[str, str | bytes]]:
    tables = {"results": _results(run)}
    for name in run.measurements:
        readings = run.readings(name)
        for label in dict.fromkeys(reading.label for reading in readings):
            group = labelled(readings, label)
            if {"csv", "xlsx"} & set(formats):
                tables[f"{name}-{label}"] = _table(run, group)
            still = all((r.commanded, r.tags) == (group[0].commanded, group[0].tags) for r in group)
            if "touchstone" in formats and group[0].parameters and still and not group[0].passage:
                network = mean_network(group, label)
                origin = "simulated on the virtual range" if run.simulated else "measured"
                note = f"{run.title}: {name}, {label}, mean of {len(group)} sweep(s), {origin}"
                yield f"{name}-{label}.s{network.ports}p", touchstone.write(network, [note])
    if "csv" in formats:
        yield from ((f"{name}.csv", format_table(table)) for name, table in tables.items())
    if "xlsx" in formats:
        yield "all.xlsx", format_workbook({**tables, "about": _about(run)})
    yield from _patterns(run, [f for f in formats if f not in ("touchstone", "xlsx")], remarks)


def _patterns(
    run: Run, formats: Sequence[str], remarks: Remarks
) -> Iterator[tuple[str, str | bytes]]:
    """What the reductions made of the readings: cuts, spheres and transformed far fields."""
    for name, result in run.results.items() if formats else ():
        if (contents := of_products(result.products)) is None:
            continue
        for ending in formats:
            own, label = Remarks(), f"{name}-far-field.{ending}"
            try:
                yield label, render(contents, f".{ending}", own)
            except InputError as error:
                own.warnings.append(f"Not written: {error.problem}")
            remarks.warnings += [f"{label}: {warning}" for warning in dict.fromkeys(own.warnings)]


def _results(run: Run) -> Columns:
    rows = run.rows("results")
    names = {"frequency": "frequency_hz", "uncertainty": "standard_uncertainty"}
    keys = ("measurement", "name", "frequency", "value", "text", "unit", "uncertainty")
    return {names.get(key, key): [row[key] for row in rows] for key in keys}


def _about(run: Run) -> Columns:
    facts = {"title": run.title, "started": run.started.isoformat(), "state": run.state}
    facts |= {"software": run.software} | ({"note": SIMULATED} if run.simulated else {})
    return {"item": list(facts), "text": list(facts.values())}


def _table(run: Run, readings: Sequence[Reading]) -> Columns:
    """A row for each frequency of each sweep, or for each sample of a meter."""
    counts = [reading.values.shape[-1] for reading in readings]

    def spread(values: Sequence[object]) -> list[object]:
        return [value for value, count in zip(values, counts, strict=True) for _ in range(count)]

    columns = {"time": spread([reading.time.isoformat() for reading in readings])}
    for name, axis in run.campaign.axes.items():
        if name in readings[-1].position:
            unit, scale = ("m", 1.0) if axis.linear else ("deg", 180 / math.pi)
            places = np.concatenate([_places(reading, name) for reading in readings])
            columns[f"{name}_{unit}"] = (places * scale).tolist()
    marks = [{**reading.state, **reading.tags} for reading in readings]
    for tag in dict.fromkeys(tag for mark in marks for tag in mark):
        columns.setdefault(tag, spread([mark.get(tag, "") for mark in marks]))
    if not readings[0].parameters:
        values = np.concatenate([reading.values for reading in readings])
        return columns | {f"reading_{readings[0].unit.lower()}": values.tolist()}
    columns["frequency_hz"] = np.concatenate([reading.frequency for reading in readings]).tolist()
    for name in readings[0].parameters:
        trace = np.concatenate([reading.parameter(name) for reading in readings])
        columns |= {k: v.tolist() for k, v in complex_columns(name.lower(), trace).items()}
    return columns


def _places(reading: Reading, axis: str) -> FloatArray:
    """Where an axis was for each value. One that scans is somewhere else for each."""
    if reading.passage and reading.passage.scan.axis == axis:
        return np.asarray(np.atleast_2d(reading.passage.where()).mean(axis=0))
    return np.full(reading.values.shape[-1], reading.position.get(axis, math.nan))
