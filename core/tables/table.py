"""A table whose columns are asked for by plain names: `theta` in radians, `s21` as complex."""

from collections.abc import Sequence

import numpy as np

from boresight.core import limits, units
from boresight.core.errors import InputError
from boresight.core.files import DataFile
from boresight.core.numeric import FLOOR_DB, ComplexArray, FloatArray, field_db
from boresight.core.tables.cells import Cells, ColumnSource
from boresight.core.tables.column_units import field_scale, in_decibels, in_si
from boresight.core.tables.headings import Heading, heading
from boresight.core.text import one_line
from boresight.core.units import Dimension

# What a table may call its received signal, best first.
_SIGNALS = ("level", "s21", "s12", "power", "signal", "rssi", "gain", "realized_gain")


class DataTable:
    """Columns found by meaning, whatever their order, spelling and unit.

    "level" and "s21" both name the received signal, and "phase" names its phase.
    """

    def __init__(self, cells: ColumnSource, titles: Sequence[str]) -> None:
        self.cells, self.file, self.name = cells, cells.file, cells.file.name
        found = map(heading, titles)
        self.columns: dict[int, Heading] = {i: h for i, h in enumerate(found) if str(h)}
        self.headings = tuple(map(str, self.columns.values()))

    def __len__(self) -> int:
        return self.cells.count

    def error(self, problem: str, row: int | None = None) -> InputError:
        """An error that names the file, and the line of `row`, which counts from 0."""
        return self.file.error(problem, None if row is None else self.cells.line(int(row)))

    def has(self, stem: str) -> bool:
        """Whether there is a column `stem`, with or without a unit or a part after it."""
        if stem == "level":
            return self.signal is not None
        if stem == "phase" and self.has_complex("level"):
            return True
        name = str(heading(stem))
        return any(name in (str(h), h.stem, f"{h.stem}_{h.part}") for h in self.columns.values())

    def has_complex(self, stem: str) -> bool:
        stem = self._stem(stem)
        return (
            bool(self._all(stem, "re") and self._all(stem, "im")) or self._phase(stem) is not None
        )

    def column(self, stem: str, dimension: Dimension) -> FloatArray:
        """A column in SI units, or in decibels: `column("theta", ANGLE)` is in radians."""
        wanted = heading(stem)
        if dimension in (units.LEVEL, units.GAIN):
            return self._decibels(self._stem(stem), dimension)
        if stem == "phase" and not self._all("phase", "") and self.has_complex("level"):
            return np.angle(self.complex("level"))
        for index, found in self.columns.items():  # a unit that only `dimension` knows
            if not found.unit and found.stem.startswith(f"{wanted}_"):
                unit = found.stem.removeprefix(f"{wanted}_")
                if units.find_column_unit(unit, dimension):
                    return self._in_si(index, dimension, Heading(stem, "", unit, found.title))
        index = self._one(self._all(wanted.stem, wanted.part), _example(stem, dimension))
        return self._in_si(index, dimension, self.columns[index])

    def numbers(self, name: str) -> FloatArray:
        """The column with this heading, as it stands."""
        return self.numbers_at(self._named(name))

    def texts(self, name: str) -> list[str]:
        return self.cells.texts(self._named(name))

    def complex(self, stem: str) -> ComplexArray:
        """From real and imaginary parts, or from a phase with a magnitude or decibels."""
        stem = self._stem(stem)
        phase = self._phase(stem)
        if phase is None or self._all(stem, "re"):
            parts = (self._one(self._all(stem, p), f"{stem}_{p}") for p in ("re", "im"))
            re, im = (self.numbers_at(index) * field_scale(self.columns[index]) for index in parts)
            return re + 1j * im
        turn = np.exp(1j * self._in_si(phase, units.ANGLE, self.columns[phase]))
        return np.asarray(10 ** (self._decibels(stem, units.LEVEL) / 20) * turn)

    @property
    def signal(self) -> str | None:
        """The stem of the columns that hold the received signal."""
        if self.file.options.level:
            return self.columns[self._named(self.file.options.level)].stem
        stems = {found.stem for found in self.columns.values()}
        return next((stem for stem in _SIGNALS if stem in stems), None)

    def numbers_at(self, index: int, gaps: bool = False) -> FloatArray:
        """The column with this index. With `gaps`, an empty cell or "NaN" gives NaN."""
        values = self.cells.numbers(index)
        if not (np.abs(values) < limits.MAGNITUDE).all():
            if self.columns.get(index, Heading("")).in_db:
                values[values <= -limits.MAGNITUDE] = FLOOR_DB  # the logarithm of a perfect null
            texts = self.cells.texts(index)
            for row in np.flatnonzero(~(np.abs(values) < limits.MAGNITUDE)):
                if not (gaps and texts[row].lower() in ("", "nan")):
                    raise self._not_a_number(index, int(row))
        return values

    def values_at(self, index: int) -> list[float] | list[str]:
        """The column with this index: numbers if it has any, and else its words."""
        if np.isnan(self.cells.numbers(index)).all():
            return self.cells.texts(index)
        return list(self.numbers_at(index, gaps=True).tolist())

    def _stem(self, stem: str) -> str:
        if stem == "level" or (stem == "s21" and not self.has("s21")):
            return self.signal or stem
        return heading(stem).stem

    def _all(self, stem: str, *parts: str) -> list[int]:
        return [i for i, h in self.columns.items() if h.stem == stem and h.part in parts]

    def _named(self, name: str) -> int:
        exact = [i for i, h in self.columns.items() if h.title.lower() == name.lower()]
        alike = [i for i, h in self.columns.items() if h == heading(name)]
        unitless = self._all(heading(name).stem, heading(name).part) * (not heading(name).unit)
        return self._one(exact or alike or unitless, name)

    def _one(self, indices: list[int], name: str) -> int:
        titles = ", ".join(one_line(h.title, 30) for h in list(self.columns.values())[:12])
        if not indices:
            present = f"the columns are {titles}" if titles else "it has no headings"
            raise self.error(
                f"there is no column {name}; {present}. Head the column so, or name each "
                "column with --columns."
            )
        first = self.columns[indices[0]]
        rivals = [self.columns[i].title for i in indices if self.columns[i] == first]
        if len(rivals) > 1:
            raise self.error(
                f"both {rivals[0]} and {rivals[1]} could be {name}. Choose with --level, or "
                'name each column with --columns, giving "-" for one to skip.'
            )
        return indices[0]

    def _phase(self, stem: str) -> int | None:
        """Its own phase column, or a plain one that follows its magnitude or goes with a signal."""
        sizes, plain = self._all(stem, "", "mag"), self._all("phase", "")
        following = [index for index in plain if index - 1 in sizes]
        found = self._all(stem, "phase") or following or (plain if stem == self.signal else [])
        return found[0] if sizes and found else None

    def _decibels(self, stem: str, dimension: Dimension) -> FloatArray:
        sizes = sorted(self._all(stem, "", "mag"), key=lambda i: not self.columns[i].in_db)
        if self.file.options.level and (chosen := self._named(self.file.options.level)) in sizes:
            sizes = [chosen]
        if self._all(stem, "re") and not (sizes and self.columns[sizes[0]].in_db):
            return field_db(self.complex(stem))
        index = self._one(sizes, _example(stem, dimension))
        typed = self._typed_units(index, dimension)
        if typed is not None:
            return typed
        return in_decibels(self.file, self.columns[index], self.numbers_at(index), dimension)

    def _in_si(self, index: int, dimension: Dimension, found: Heading) -> FloatArray:
        typed = self._typed_units(index, dimension)
        return (
            in_si(self.file, found, self.numbers_at(index), dimension) if typed is None else typed
        )

    def _typed_units(self, index: int, dimension: Dimension) -> FloatArray | None:
        """A column whose cells each carry a unit, such as "2.4 GHz"."""
        if not np.isnan(self.cells.numbers(index)).all():
            return None
        values = np.empty(len(self))
        for row, cell in enumerate(self.cells.texts(index)):
            try:
                values[row] = units.parse(cell, dimension).value
            except InputError:
                raise self._not_a_number(index, row) from None
        return values

    def _not_a_number(self, index: int, row: int) -> InputError:
        cell = one_line(self.cells.texts(index)[row], 40)
        title = self.columns[index].title if index in self.columns else f"column {index + 1}"
        what = f'"{cell}"' if cell else "the empty cell"
        return self.error(
            f"{what} under {one_line(title, 40)} is not a number. Correct it or remove the row.",
            row,
        )


def _example(stem: str, dimension: Dimension) -> str:
    unit = next(iter(dimension.units)).lower().replace("/", "_per_")
    return f"{stem}_{unit}".rstrip("_")


def read_table(file: DataFile) -> DataTable:
    """The table in a CSV, TSV, spaced or xlsx file, below any titles."""
    return titled(Cells(file))


def titled(cells: Cells) -> DataTable:
    """Under the user's headings, or else its own."""
    given = cells.file.options.columns
    return DataTable(cells, cells.spread(given) if given else cells.layout.titles)
