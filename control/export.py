"""A stored run as CSV and Touchstone files."""

import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from boresight.control.record import Run
from boresight.core.errors import InputError
from boresight.core.files import write_file
from boresight.core.numeric import field_db
from boresight.core.tables import format_table
from boresight.measurements.formats import touchstone
from boresight.planner.readings import Reading, labelled, mean_network

FORMATS = ("csv", "touchstone")


def export(
    run: Run, folder: Path, formats: Sequence[str] = FORMATS, *, overwrite: bool = False
) -> list[Path]:
    """Write the results, and each measurement's readings, into `folder`.

    A simulated run's files say so in their names, which is the one mark that CSV can carry.
    """
    stem = f"run{run.id}{'-simulated' if run.simulated else ''}"
    files: dict[Path, str] = {}
    for name, text in _files(run, formats):
        path = folder / re.sub(r"[^-.\w]+", "_", f"{stem}-{name}")
        while str(path).lower() in (str(taken).lower() for taken in files):
            path = path.with_stem(f"{path.stem}_")
        files[path] = text
    for path in files:
        if path.exists() and not overwrite:
            raise InputError("it exists already. Choose another --out, or add --force.", str(path))
    return [write_file(path, text, overwrite=True) for path, text in files.items()]


def _files(run: Run, formats: Sequence[str]) -> Iterator[tuple[str, str]]:
    if "csv" in formats:
        rows = run.rows("results")
        names = {"frequency": "frequency_hz", "uncertainty": "standard_uncertainty"}
        keys = ("measurement", "name", "frequency", "value", "text", "unit", "uncertainty")
        yield "results.csv", format_table({names.get(k, k): [row[k] for row in rows] for k in keys})
    for name in run.measurements:
        readings = run.readings(name)
        for label in dict.fromkeys(reading.label for reading in readings):
            group = labelled(readings, label)
            if "csv" in formats:
                yield f"{name}-{label}.csv", _table(run, group)
            still = all((r.commanded, r.tags) == (group[0].commanded, group[0].tags) for r in group)
            if "touchstone" in formats and group[0].parameters and still:
                network = mean_network(group, label)
                origin = "simulated on the virtual range" if run.simulated else "measured"
                note = f"{run.title}: {name}, {label}, mean of {len(group)} sweep(s), {origin}"
                yield f"{name}-{label}.s{network.ports}p", touchstone.write(network, [note])


def _table(run: Run, readings: Sequence[Reading]) -> str:
    """A row for each frequency of each sweep, or for each sample of a meter."""
    counts = [reading.values.shape[-1] for reading in readings]

    def spread(values: Sequence[object]) -> list[object]:
        return [value for value, count in zip(values, counts, strict=True) for _ in range(count)]

    columns = {"time": spread([reading.time.isoformat() for reading in readings])}
    for name, axis in run.campaign.axes.items():
        if name in readings[-1].position:
            unit, scale = ("m", 1.0) if axis.linear else ("deg", 180 / math.pi)
            columns[f"{name}_{unit}"] = spread(
                [r.position.get(name, math.nan) * scale for r in readings]
            )
    for tag in readings[0].tags:
        columns[tag] = spread([reading.tags.get(tag, "") for reading in readings])
    if not readings[0].parameters:
        columns["reading_v"] = np.concatenate([reading.values for reading in readings]).tolist()
        return format_table(columns)
    columns["frequency_hz"] = np.concatenate([reading.frequency for reading in readings]).tolist()
    for name in readings[0].parameters:
        trace = np.concatenate([reading.parameter(name) for reading in readings])
        for ending, part in (("re", trace.real), ("im", trace.imag), ("db", field_db(trace))):
            columns[f"{name.lower()}_{ending}"] = part.tolist()
    return format_table(columns)
