"""Which runs are left to do, and whether they are still the runs that were begun."""

import itertools
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from boresight.control.record import Run, list_runs, open_run
from boresight.control.store.database import open_database
from boresight.core.document import Document
from boresight.core.errors import InputError
from boresight.core.files import Folder
from boresight.planner.campaign import Campaign
from boresight.planner.scheduling import Schedule, schedule
from boresight.planner.steps import to_json

_CURE = "Undo that, add --as-stored to go on as it began, or start a new run."


def outstanding(database: Path, number: int | None) -> tuple[Run, list[Run]]:
    """The run that is meant, and what is left of it and of the queue behind it."""
    first = open_run(database, number)
    later = (run for run in list_runs(database) if run.id > first.id)
    queue = itertools.takewhile(lambda run: run.state == "queued", later)
    return first, [run for run in (first, *queue) if run.state != "finished"]


def schedule_of(run: Run, as_stored: bool) -> Schedule:
    """The steps that were stored, worked out again, on the bench as its file now describes it."""
    stored = run.campaign.document
    document = Document.load(stored.name, Folder(run.folder, stored.folder.kept))
    if not as_stored and run.folder and (run.folder / stored.name).is_file():
        now = Document.load(stored.name, Folder(run.folder))
        _refuse_if_changed(run, stored, now)
        document = now
    campaign = Campaign.of(document)
    if run.state == "queued":
        return schedule(campaign)
    steps = schedule(campaign.starting(run.planned))
    with open_database(run.database) as db:
        kept = db.execute("SELECT detail FROM steps WHERE run = ? ORDER BY number", (run.id,))
        for number, (row, entry) in enumerate(itertools.zip_longest(kept, steps.entries), 1):
            if row is None or entry is None or row[0] != to_json(entry.step):
                raise InputError(
                    f"its step {number} is not the one that this Boresight would make. Resume it "
                    f"with Boresight {run.software}, or start a new run.",
                    f"run {run.id}",
                )
    return steps


def _refuse_if_changed(run: Run, stored: Document, now: Document) -> None:
    """Comments and layout may change, and so may whatever cannot alter a step or a result."""
    for key in _differences(stored.tables, now.tables, ()):
        if not _is_harmless(key):
            problem = f"this has changed since run {run.id} began. {_CURE}"
            raise now.error(".".join(key), problem)
    for name, content in stored.folder.kept.items():
        if name == stored.name or name in now.folder.kept:
            continue
        assert run.folder
        if not (run.folder / name).is_file():
            now.folder.kept[name] = content
        elif now.folder.read(name).content != content:
            raise InputError(
                f"it has changed since run {run.id} began. {_CURE}", now.folder.label(name)
            )


def _differences(old: Any, new: Any, key: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    if isinstance(old, Mapping) or isinstance(new, Mapping):
        old, new = (table if isinstance(table, Mapping) else {} for table in (old, new))
        for name in {**old, **new}:
            yield from _differences(old.get(name), new.get(name), (*key, name))
    elif key == ("measure",) and isinstance(old, list) and len(old) == len(new or ()):
        for number, entries in enumerate(zip(old, new, strict=True), 1):
            yield from _differences(*entries, (f"measure[{number}]",))
    elif old != new:
        yield key


def _is_harmless(key: tuple[str, ...]) -> bool:
    """The keys that an error's cure may ask for."""
    match key:
        case ("instruments", _, name):
            return name in (
                "resource",
                "generator",
                "backend",
                "timeout",
                "baud_rate",
                "transcript",
            )
        case ("axes", _, "tolerance") | ("safety", "stall" | "retries"):
            return True
    return False
