"""Delimited tables whose column names end in their unit: `theta_deg`, `x_m`, `level_db`."""

import csv
import io
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from boresight.core.errors import InputError
from boresight.core.files import DataFile
from boresight.core.numeric import ComplexArray, FloatArray
from boresight.core.units import ANGLE, LEVEL, Dimension, Unit, find_unit


@dataclass(frozen=True)
class DataTable:
    """A table's cells, still as text, and the line of the file that each row came from."""

    name: str
    headings: tuple[str, ...]
    rows: Sequence[Sequence[str]]
    lines: Sequence[int]

    def __len__(self) -> int:
        return len(self.rows)

    def error(self, problem: str, row: int | None = None) -> InputError:
        """An error that names the file, and the line of `row`, which counts from 0."""
        return InputError(problem, self.name, "" if row is None else f"line {self.lines[row]}")

    def has_complex(self, stem: str) -> bool:
        return f"{stem}_re" in self.headings or (self.has("level") and self.has("phase"))

    def has(self, stem: str) -> bool:
        """Whether there is a column `stem`, with or without a unit after it."""
        return any(h == stem or h.startswith(f"{stem}_") for h in self.headings)

    def column(self, stem: str, dimension: Dimension) -> FloatArray:
        """The column `stem_<unit>` in SI units: `column("theta", ANGLE)` is in radians."""
        for index, heading in enumerate(self.headings):
            if heading == stem or heading.startswith(f"{stem}_"):
                name = heading[len(stem) + 1 :].replace("_per_", "/")
                unit = find_unit(name, dimension) or _any_case(name, dimension)
                if unit is not None:
                    values = self._numbers(index) * unit.scale + unit.offset
                    return 10 * np.log10(values) if unit.to_db else values
        unit_name = next(iter(dimension.units)).lower().replace("/", "_per_")
        raise self._missing(f"{stem}_{unit_name}".rstrip("_"))

    def numbers(self, heading: str) -> FloatArray:
        """The column with exactly this heading, as it stands."""
        return self._numbers(self._index(heading))

    def complex(self, stem: str) -> ComplexArray:
        """The columns `stem_re` and `stem_im`."""
        if stem in ("level", "s21") and f"{stem}_re" not in self.headings:
            size = 10 ** (self.column("level", LEVEL) / 20)
            return np.asarray(size * np.exp(1j * self.column("phase", ANGLE)))
        return self.numbers(f"{stem}_re") + 1j * self.numbers(f"{stem}_im")

    def texts(self, heading: str) -> list[str]:
        index = self._index(heading)
        return [row[index].strip() for row in self.rows]

    def _index(self, heading: str) -> int:
        if heading not in self.headings:
            raise self._missing(heading)
        return self.headings.index(heading)

    def _missing(self, heading: str) -> InputError:
        return InputError(
            f"there is no column {heading}; the columns are {', '.join(self.headings)}. "
            "Name it so, with its unit at the end.",
            self.name,
        )

    def _numbers(self, index: int) -> FloatArray:
        values = np.array([_number(row[index]) for row in self.rows])
        for bad in np.flatnonzero(~np.isfinite(values))[:1]:
            raise InputError(
                f'"{self.rows[bad][index]}" under {self.headings[index]} is not a number. '
                "Correct it or remove the row.",
                self.name,
                f"line {self.lines[bad]}",
            )
        return values


def _any_case(name: str, dimension: Dimension) -> Unit | None:
    return next((unit for known, unit in dimension.units.items() if known.lower() == name), None)


def _number(cell: str) -> float:
    try:
        return float(cell.replace("−", "-").replace(",", "."))
    except ValueError:
        return math.nan


def read_table(file: DataFile) -> DataTable:
    """A comma-, semicolon- or tab-separated table. Its heading row is the last above the data."""
    lines = [line if not line.lstrip().startswith("#") else "" for line in file.text.split("\n")]
    last = next((line for line in reversed(lines) if line.strip(" ,;\t")), "")
    delimiter = next((mark for mark in "\t;" if mark in last), ",")
    try:
        parsed = list(csv.reader(lines, delimiter=delimiter))
    except csv.Error as error:
        raise InputError(f"this is not a table ({error}). Save it as CSV.", file.name) from None
    rows = [(n, row) for n, row in enumerate(parsed, 1) if any(cell.strip() for cell in row)]
    first = next((i for i, (_, row) in enumerate(rows) if _is_data(row)), None)
    if not first:
        raise InputError(
            "expected a row of headings and then rows of numbers, such as "
            '"angle_deg,level_db" and "0,-41.7".',
            file.name,
        )
    headings = [
        re.sub(r"[\W_]+", "_", c.lower().replace("°", "deg")).strip("_") for c in rows[first - 1][1]
    ]
    while headings and not headings[-1]:
        headings.pop()
    for number, row in rows[first:]:
        if len(row) < len(headings) or any(cell.strip() for cell in row[len(headings) :]):
            raise InputError(
                f"this row has {len(row)} cells under {len(headings)} headings. "
                "If the file was cut off, copy it again.",
                file.name,
                f"line {number}",
            )
    body = rows[first:]
    return DataTable(file.name, tuple(headings), [row for _, row in body], [n for n, _ in body])


def _is_data(row: Sequence[str]) -> bool:
    cells = [cell for cell in row if cell.strip()]
    return len(cells) > 1 and 2 * sum(math.isfinite(_number(c)) for c in cells) > len(cells)


def format_table(columns: Mapping[str, Sequence[object] | FloatArray]) -> str:
    """CSV text. A text cell that a spreadsheet would run as a formula gets a leading quote."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(_cell, columns))
    writer.writerows(map(_cell, row) for row in zip(*columns.values(), strict=True))
    return out.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    if isinstance(value, float):
        return f"{value:.12g}" if math.isfinite(value) else ""
    return value
