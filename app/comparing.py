"""Comparing any two things that have results: runs, reductions and data files."""

import os
import re
from dataclasses import replace
from pathlib import Path

from boresight.control.record import Run, open_run
from boresight.core.comparison import compare_results, shared_keys
from boresight.core.errors import InputError, suggestion
from boresight.core.reading_options import ReadingOptions
from boresight.core.result import Result
from boresight.measurements.inspection import inspect
from boresight.planner.methods import reduce

Compared = Run | Result | str | os.PathLike[str]


def compare(
    first: Compared,
    second: Compared,
    *,
    database: str | os.PathLike[str] = "results.sqlite",
    measurement: str | None = None,
    options: ReadingOptions | None = None,
) -> dict[str, Result]:
    """The changes from `first` to `second`, by the name of the measurement.

    Each is a run, a result, a run's number in `database`, another database's path with perhaps
    ":NUMBER" after it, a file for `reduce` or `qualify`, or a data file, read with `options`.
    """
    (one, ours), (other, theirs) = (_results(side, database, options) for side in (first, second))
    names = (one, other) if one != other else ("first", "second")
    if measurement is not None:
        if measurement not in ours | theirs:
            cure = suggestion(measurement, filter(None, ours | theirs))
            raise InputError(f'neither has a result named "{measurement}". {cure}', "--measurement")
        ours, theirs = (
            {measurement: side[measurement]} if measurement in side else side
            for side in (ours, theirs)
        )
    changes = {name: compare_results(old, new, names) for name, old, new in _pairs(ours, theirs)}
    if not changes:
        raise InputError(
            f"{names[0]} and {names[1]} have no figure in common. Compare two results of one kind."
        )
    if measurement is not None or "" in ours | theirs:
        return changes
    left_out = tuple(
        f'"{name}" is not compared: {lacking} has no result of that name.'
        for side, lacking in ((ours, names[1]), (theirs, names[0]))
        for name, result in side.items()
        if result.figures and name not in changes
    )
    last = next(reversed(changes))
    return changes | {last: changes[last] + Result("", warnings=left_out)}


def _pairs(ours: dict[str, Result], theirs: dict[str, Result]) -> list[tuple[str, Result, Result]]:
    """By name; where no names agree, the two that have most figures in common."""
    named = [(n, r, theirs[n]) for n, r in ours.items() if n in theirs]
    if pairs := [pair for pair in named if shared_keys(*pair[1:])]:
        return pairs
    crossed = [(n or m, r, s) for n, r in ours.items() for m, s in theirs.items()]
    best = max(crossed, key=lambda pair: len(shared_keys(*pair[1:])), default=None)
    return [best] if best and shared_keys(*best[1:]) else []


def _results(
    side: Compared, database: str | os.PathLike[str], options: ReadingOptions | None
) -> tuple[str, dict[str, Result]]:
    """What to call one side, and its results by name. A lone result's name is empty."""
    if isinstance(side, Result):
        return side.title, {"": side}
    if isinstance(side, Run):
        simulated = " (simulated)" if side.simulated else ""
        known = side.database == Path(database)
        return f"{'' if known else f'{side.database.name} '}run {side.id}{simulated}", side.results
    text = os.fspath(side)
    if text.isdecimal() and not Path(text).is_file():
        return _results(open_run(database, int(text)), database, options)
    numbered = re.fullmatch(r"(.+):(\d+)", text)
    path = Path(numbered[1] if numbered else text)
    if numbered or _is_database(path):
        return _results(open_run(path, int(numbered[2]) if numbered else None), database, options)
    if path.suffix.lower() == ".toml":
        return path.name, {"": reduce(path)}
    result = inspect(path, options=options)
    return path.name, {"": replace(result, title=result.title.partition(": ")[0])}


def _is_database(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(15) == b"SQLite format 3"
    except OSError:
        return False  # its reader will say why


def as_one(changes: dict[str, Result]) -> Result:
    """One result for a page or the terminal. With several, keys and titles name their part."""
    if len(changes) == 1:
        (only,) = changes.values()
        return replace(only, title=f"Comparison: {only.title}")
    whole = Result("Comparison", tabulated=True)
    for name, part in changes.items():
        whole += replace(
            part,
            figures=tuple(replace(f, key=f"{name}.{f.key}") for f in part.figures),
            tables=tuple(replace(t, title=f"{name}: {t.title}") for t in part.tables),
            charts=tuple(replace(c, title=f"{name}: {c.title}") for c in part.charts),
        )
    return whole
