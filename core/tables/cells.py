"""The cells of a table, by column number. NumPy parses a clean body; the rest goes cell by cell."""

import warnings
from collections.abc import Sequence
from functools import cached_property
from typing import Protocol

import numpy as np

from boresight.core import limits
from boresight.core.files import DataFile
from boresight.core.numerals import decimal_mark, number, plain_signs, seems_cut_short
from boresight.core.numeric import FloatArray
from boresight.core.tables.layout import find_layout, holds_number, is_idle, split
from boresight.core.text import one_line

_MOST_FOOTER = 20  # lines


class ColumnSource(Protocol):
    """`count` rows of a file, by column number."""

    @property
    def file(self) -> DataFile: ...
    @property
    def count(self) -> int: ...
    def line(self, row: int) -> int: ...
    def texts(self, column: int) -> list[str]: ...
    def numbers(self, column: int) -> FloatArray: ...


class Cells:
    """The rows of the table in a file, or in those of its `lines` that begin at `offset`.

    A reader that knows its format may say that they are not `headed`, and give their `decimal`.
    """

    def __init__(
        self,
        file: DataFile,
        lines: Sequence[str] | None = None,
        offset: int = 0,
        *,
        headed: bool = True,
        decimal: str | None = None,
    ) -> None:
        self.file, self._offset = file, offset
        self._lines = file.lines if lines is None else lines
        self.layout = layout = find_layout(file, self._lines, offset, headed, decimal)
        self.preamble = self._lines[: layout.start]
        self._end = self._find_end()
        if self._end - layout.start > limits.ROWS:
            raise file.error(f"a table may have {limits.ROWS:,} rows. Split it.")
        first = split(self._lines[layout.start], layout.delimiter)
        self.filled = [i for i, cell in enumerate(first) if cell or any(layout.titles[i : i + 1])]
        self._parsed = self._parse(self._lines[layout.start : self._end], first)
        if self._parsed is None:
            self._parsed = self._parse([plain_signs(self._lines[i]) for i in self._kept], first)
        self.count = len(self._rows if self._parsed is None else self._parsed)
        self._check_last_number()

    def line(self, row: int) -> int:
        return (self._kept[row] if row else self.layout.start) + self._offset + 1

    def texts(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for row in self._rows]

    def numbers(self, column: int) -> FloatArray:
        """NaN where a cell holds no number."""
        if self._parsed is not None and column in self.layout.numeric:
            return np.array(self._parsed[f"f{column}"])
        cells = self.texts(column)
        proven = None if self.file.options.decimal else decimal_mark(cells[:1000])
        mark = proven or self.layout.decimal
        return np.array([number(cell, mark) for cell in cells])

    def spread(self, names: Sequence[str]) -> list[str]:
        """A title for every column, from names for those that are not empty."""
        if len(names) > len(self.filled):
            raise self.file.error(
                f"expected the {len(names)} columns {one_line(', '.join(names))}, and found "
                f"{len(self.filled)}. Check the names, or export it again.",
                self.line(0),
            )
        named = dict(zip(self.filled, names, strict=False))
        return [named.get(index, "") for index in range(self.filled[-1] + 1)]

    def _find_end(self) -> int:
        """Past the last row. Words below it, such as a total or "END", are no part of the table."""
        key, footer = self.layout.numeric[0], []
        for index in range(len(self._lines) - 1, self.layout.start - 1, -1):
            if not is_idle(self._lines[index]):
                cells = split(self._lines[index], self.layout.delimiter)
                if key < len(cells) and holds_number(cells[key]):
                    break
                footer.append(index)
        if len(footer) > _MOST_FOOTER:
            return len(self._lines)
        if footer and self._lines[footer[-1]].strip(" ,;\t").upper() != "END":
            self.file.warn(
                f"from line {footer[-1] + self._offset + 1} on "
                f'("{one_line(self._lines[footer[-1]], 40)}") is not data, and was left out.'
            )
        return index + 1

    def _parse(self, lines: Sequence[str], first: list[str]) -> np.ndarray | None:
        """All the numeric columns at once, or None if any line is out of the ordinary."""
        if self.layout.decimal == ",":
            if self.layout.delimiter == "," or any("." in line for line in lines):
                return None
            lines = [line.replace(",", ".") for line in lines]
        numeric = set(self.layout.numeric)
        dtype = [(f"f{i}", "f8" if i in numeric else "U1") for i in range(len(first))]
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                parsed = np.loadtxt(
                    lines, dtype, None, self.layout.delimiter, ndmin=1, quotechar='"'
                )
        except ValueError:
            return None
        # A commented row whose first column is text parses as well as any other.
        if 0 not in numeric and len(parsed) != len(self._kept):
            return None
        return parsed

    @cached_property
    def _kept(self) -> list[int]:
        """The lines that are rows. Files that were joined repeat their headings."""
        above = {line for line in self.preamble[-12:] if line}
        return [
            index
            for index in range(self.layout.start, self._end)
            if not (is_idle(line := self._lines[index]) or line in above)
        ]

    @cached_property
    def _rows(self) -> list[list[str]]:
        rows = [split(self._lines[index], self.layout.delimiter) for index in self._kept]
        least = self.layout.numeric[-1] + 1
        titled = [i + 1 for i, title in enumerate(self.layout.titles) if title]
        most = max(least, self.filled[-1] + 1, *titled)
        for at, row in enumerate(rows):
            if len(row) < least or any(row[most:]):
                raise self.file.error(
                    f"this row has {len(row)} cell(s) where the others have {most}. Correct it "
                    "or, if the file was cut off, copy it again.",
                    self.line(at),
                )
        return rows

    def _check_last_number(self) -> None:
        if self._offset + self._end == len(self.file.lines):  # there is no last line end
            last = [split(line, self.layout.delimiter) for line in self._lines[-12:]]
            if seems_cut_short([cells[-1] for cells in last if cells]):
                self.file.warn_cut_short()
