"""Exports of ASYSOL ranges: a row for each polarization, step angle (θ) and scan angle (φ)."""

import math
import re
from dataclasses import replace
from pathlib import PurePath

from boresight.core.files import DataFile
from boresight.core.numerals import NUMERAL, word_number
from boresight.core.tables import DataTable
from boresight.core.tables.cells import Cells
from boresight.measurements.formats.contents import Contents
from boresight.measurements.formats.pattern_tables import samples
from boresight.measurements.formats.samples import assemble
from boresight.measurements.sphere import Scale

_HEADINGS = re.compile(r"(?i)\W*pol\..*step.*scan")
_AXIS = re.compile(r"(?i)\W*(?:pol\.|step|scan) axis(.*)")


def _heading_line(file: DataFile) -> int | None:
    head = file.head.split("\n", 60)[:60]
    return max((at for at, line in enumerate(head) if _HEADINGS.match(line[:200])), default=None)


def recognizes(file: DataFile) -> bool:
    return _heading_line(file) is not None


def read(file: DataFile) -> Contents:
    at = _heading_line(file) or 0
    cells = Cells(file, file.lines[at + 1 :], at + 1, headed=False, decimal=_decimal(file, at))
    polar = "real" not in file.lines[at].lower()
    names = ["polarization deg", "theta deg", "phi deg"]
    names += ["level dB", "phase deg"] if polar else ["level re", "level im"]
    table = DataTable(cells, cells.spread(names))
    declared = _declared_rows(file.lines[:at])
    if declared and declared != len(table):
        file.warn(
            f"its header declares {declared:,} rows, and it ends after {len(table):,}, at line "
            f"{cells.line(len(table) - 1)}."
        )
    stem = PurePath(file.name).stem.lower()
    named = re.search(r"(?<!\d)(\d{6})$", stem)
    frequency = file.options.frequency or (float(named[1]) * 1e6 if named else None)
    if named and not file.options.frequency:
        file.note(f"its frequency is {int(named[1])} MHz by its name; --frequency says otherwise.")
    scale: Scale = "directivity" if "_dir" in stem else "gain" if "gain" in stem else "relative"
    if scale == "relative" and not re.search(r"ff(?![a-z])", stem):
        file.warn("its name does not mark it as a far field, and it was read as one.")
    blocks = [replace(block, frequency=frequency or None, scale=scale) for block in samples(table)]
    return assemble(file, blocks)


def _decimal(file: DataFile, at: int) -> str:
    """These exports have no thousands mark, so "6,781" is not in doubt."""
    return "." if "." in "".join(file.lines[at + 1 : at + 6]) else ","


def _declared_rows(header: list[str]) -> int | None:
    counts = []
    for axis in filter(None, map(_AXIS.match, header)):
        values = [word_number(word) for word in re.findall(NUMERAL, axis[1])[:3]]
        if len(values) == 3 and abs(values[2]) > 1e-6 and all(abs(v) < 1e6 for v in values):
            counts.append(round(abs((values[1] - values[0]) / values[2])) + 1)
    return math.prod(counts) if len(counts) == 3 else None
