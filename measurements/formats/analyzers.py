"""Analyzers' CSV exports whose headings alone do not say what the columns hold."""

import re
from collections.abc import Sequence

import numpy as np

from boresight.core.files import DataFile
from boresight.core.tables.cells import Cells
from boresight.core.tables.table import DataTable, titled
from boresight.measurements.formats.samples import chosen_blocks

_TRACE_COLUMN = re.compile(r"(?i)(freq|logmag|linmag|phase|real|imag|v?swr)(\d+)(?:\.(\w+))?")
_PARTS = {"logmag": "dB", "linmag": "linear mag"}


def channel(file: DataFile) -> Cells:
    """The file's table. A PNA gives each channel one of its own, from BEGIN to END."""
    starts = []
    if "BEGIN CH" in file.head:
        starts = [at for at, line in enumerate(file.lines) if line.startswith("BEGIN CH")]
    if len(starts) < 2:
        return Cells(file)
    start, end = chosen_blocks(file, list(zip(starts, [*starts[1:], None], strict=True)))[0]
    if file.options.block is None:
        file.warn(
            f"it holds {len(starts)} channels, and the first is used. Choose another with --block."
        )
    return Cells(file, file.lines[start:end], start)


def table(cells: Cells) -> DataTable:
    """Under the user's headings, those that an analyzer's comments give, or else its own."""
    if not cells.file.options.columns:
        for titles in (_fieldfox, _anritsu, _ena):
            if found := titles(cells):
                return DataTable(cells, found)
    return titled(cells)


def _comment(cells: Cells, key: str) -> list[str]:
    """The values after `key` in a comment above the table."""
    found = re.search(rf"(?im)^!\s*{key}(.*)", "\n".join(cells.preamble))
    return [word.strip() for word in re.split("[,;\t]", found[1]) if word.strip()] if found else []


def _fieldfox(cells: Cells) -> Sequence[str]:
    """The traces' names and their units are on lines of their own."""
    names, unit = _comment(cells, "DATA (?=Freq)"), _comment(cells, "DATA UNIT")
    if len(names) != len(cells.filled) or len(unit) != 1:
        return ()
    frequency = " ".join(["frequency", *_comment(cells, "FREQ UNIT")])
    traces = (name if name.endswith(unit[0]) else f"{name} {unit[0]}" for name in names[1:])
    return cells.spread([frequency, *traces])


def _anritsu(cells: Cells) -> Sequence[str]:
    """Each trace has numbered columns, its frequency among them, and a comment names it."""
    found = [_TRACE_COLUMN.fullmatch(title) for title in cells.layout.titles]
    axes = [at for at, column in enumerate(found) if column and column[1].lower() == "freq"]
    if not axes or cells.layout.titles[0] != "PNT":
        return ()
    names, titles = _comment(cells, "PARAMETER:"), [""] * len(found)
    if len(names) != len(axes) or any(
        not np.array_equal(cells.numbers(at), cells.numbers(axes[0])) for at in axes[1:]
    ):
        raise cells.file.error(
            "its traces are not named, or differ in frequency. Name the columns of one with "
            "--columns, like --columns=-,frequency_ghz,s11_db."
        )
    for at, column in enumerate(found):
        if column and at >= axes[0] and at not in axes[1:]:
            name = "" if at == axes[0] else names[np.searchsorted(axes, at) - 1]
            titles[at] = f"{name} {_PARTS.get(column[1].lower(), column[1])} {column[3] or ''}"
    return titles


def _ena(cells: Cells) -> Sequence[str]:
    """It says neither parameter nor format. Only decibels are below zero, with no second value."""
    if cells.layout.titles != ("Frequency", "Formatted Data", "Formatted Data"):
        return ()
    level = cells.numbers(1)
    if cells.numbers(2).any() or np.median(level) >= 0 or level.max() > 3:
        raise cells.file.error(
            "it does not say what its trace is. Name the columns with --columns, like "
            "--columns frequency_hz,s11_re,s11_im."
        )
    return ("frequency Hz", "level dB")
