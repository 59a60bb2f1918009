"""A cursor on the lines of a file whose layout is fixed. Its errors name the line."""

import math
import re
import warnings

import numpy as np

from boresight.core import limits, units
from boresight.core.files import DataFile
from boresight.core.numerals import NUMERAL, number, plain_signs, seems_cut_short, word_number
from boresight.core.numeric import FloatArray
from boresight.core.text import one_line

_ROW = re.compile(r"^[ \t]*[-+]?\d[-+\d.,;eEdD \t]*$", re.MULTILINE)
_FREQUENCY = re.compile(
    rf"freq\w*[ .]*(?:[\[(](?P<before>[kMGT]?Hz)[\])])?[\s:=,;\"']*(?P<value>{NUMERAL})"
    r"[\s,;\"]*\(?(?P<after>[kMGT]?Hz)?",
    re.IGNORECASE,
)


class Lines:
    """Numbers may be parted by spaces, tabs, semicolons or commas, and have decimal commas."""

    def __init__(self, file: DataFile, comment: str | None = None) -> None:
        self.file, self.at = file, 0
        self.lines = file.lines if file.text.isascii() else list(map(plain_signs, file.lines))
        if comment:
            self.lines = [line.partition(comment)[0] for line in self.lines]
        rows = "\n".join(_ROW.findall("\n".join(line[:300] for line in self.lines[:2000])))
        said = file.options.decimal
        self._decimal_comma = said == "comma" if said else "." not in rows and "," in rows

    def words(self, line: str) -> list[str]:
        line = line.replace(",", "." if self._decimal_comma else " ")
        return line.replace(";", " ").replace('"', " ").split()

    def more(self) -> bool:
        """Move past blank lines, and say whether any line is left."""
        while self.at < len(self.lines) and not self.lines[self.at].strip(" \t,;"):
            self.at += 1
        return self.at < len(self.lines)

    def peek(self) -> str:
        """The next line that is not blank, or "" at the end."""
        return self.lines[self.at].strip() if self.more() else ""

    def take(self, what: str) -> str:
        if not self.more():
            raise self.cut_off(what)
        self.at += 1
        return self.lines[self.at - 1].strip()

    def at_numbers(self) -> bool:
        """Whether the next line begins with a number."""
        return any(math.isfinite(number(word)) for word in self.words(self.peek()[:80])[:1])

    def values(self, what: str, *counts: int) -> list[float]:
        """The numbers on the next line, of which there must be one of `counts`, if any is given."""
        words = self.words(self.take(what))
        values = [number(word) for word in words]
        for word, value in zip(words, values, strict=True):
            if not abs(value) < limits.MAGNITUDE:
                raise self.error(f'expected {what}, and found "{one_line(word, 30)}". Correct it.')
        if counts and len(values) not in counts:
            raise self.error(
                f"expected {counts[0]} number(s) for {what}, and found {len(values)}. Correct the "
                "line or, if the file was cut off, copy it again."
            )
        return values

    def count(self, value: float, what: str, most: int, least: int = 1) -> int:
        """A count that the line just taken declares."""
        if not least <= value <= most or value != int(value):
            raise self.error(
                f"it declares {value:g} {what}, and from {least} to {most:,} can be read. "
                "Check the line, or export fewer."
            )
        return int(value)

    def block(self, rows: int, width: int) -> FloatArray:
        """The next `rows` lines of `width` numbers each."""
        self.more()
        if rows > len(self.lines) - self.at:
            raise self.cut_off(f"the {rows:,} rows that begin at line {self.at + 1}")
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                values = np.loadtxt(self.lines[self.at : self.at + rows], comments=None, ndmin=2)
            if values.shape == (rows, width) and (np.abs(values) < limits.MAGNITUDE).all():
                self.at += rows
                return values
        except ValueError:
            pass
        return np.array([self.values("a row of data", width) for _ in range(rows)])

    def finish(self) -> None:
        """Refuse rows beyond those declared, and doubt a last line that stops short."""
        last = [self.words(line) for line in self.lines[-12:]]
        if self.at_numbers():
            raise self.file.error(
                "there are more rows than its header declares. Export it again.", self.at + 1
            )
        if self.more():
            self.file.warn(f"from line {self.at + 1} on is not data, and was left out.")
        elif last[-1] and seems_cut_short([words[-1] for words in last if words]):
            self.file.warn_cut_short()

    def error(self, problem: str) -> Exception:
        """An error about the line just taken."""
        return self.file.error(problem, self.at)

    def cut_off(self, what: str) -> Exception:
        last = max((n for n, line in enumerate(self.lines, 1) if line.strip()), default=1)
        return self.file.error(
            f"the file ends here, short of {what}. It was cut off: copy it again.", last
        )


def stated_frequency(text: str, bare_unit: str | None = None) -> float | None:
    """The frequency in words such as "Freq [GHz]: 1.5" or "Frequency=2450(MHz)"."""
    for found in _FREQUENCY.finditer(text[:20_000]):
        unit = units.find_unit(
            found["after"] or found["before"] or bare_unit or "", units.FREQUENCY
        )
        if unit and 0 < (frequency := word_number(found["value"]) * unit.scale) < limits.MAGNITUDE:
            return frequency
    return None


def format_rows(values: FloatArray) -> str:
    """Lines of numbers to ten digits, each line ended."""
    return (" ".join(["% .9E"] * values.shape[1]) + "\n") * len(values) % tuple(values.ravel())


def pairs(values: FloatArray) -> np.ndarray:
    """Columns of real and imaginary parts in turn, as complex rows `[column, row]`."""
    return (values[:, 0::2] + 1j * values[:, 1::2]).T


def parts(*fields: np.ndarray) -> FloatArray:
    """The inverse of `pairs`."""
    return np.column_stack([p.ravel() for field in fields for p in (field.real, field.imag)])
