"""Readings at several places and frequencies, from a table with one row for each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from pydantic import PlainValidator

from boresight.core import fields, units
from boresight.core.display import show
from boresight.core.document import KeyProblem
from boresight.core.errors import InputError
from boresight.core.files import DataFile
from boresight.core.numeric import SPEED_OF_LIGHT, ComplexArray, FloatArray
from boresight.core.tables import DataTable, read_table
from boresight.core.units import Dimension, Unit
from boresight.measurements.frequency_column import frequencies

SIGNAL = Dimension(
    "receiver level",
    "-31 dB",
    {"dB": Unit(), "dBm": Unit()} | dict.fromkeys(("dBuV", "dBμV"), Unit(1, -106.9897)),
    in_db=True,
)
Signal = Annotated[float, fields.setting(SIGNAL)]


@dataclass(frozen=True, eq=False)
class Samples:
    """`values[i, j]` is the voltage at `places[i]` and `frequency[j]`. NaN was not measured.

    A place is a row of coordinates. `frequency` is [0] until a table without any is given one.
    `cross` is the cross-polar voltage, where that was read too.
    """

    places: FloatArray
    frequency: FloatArray
    values: ComplexArray
    phased: bool = True
    name: str = ""
    cross: ComplexArray | None = None

    @property
    def wavelength(self) -> FloatArray:
        return SPEED_OF_LIGHT / self.frequency

    def tuned(self, frequency: float | None) -> "Samples":
        """With the typed `frequency`, which a table without that column needs."""
        if self.frequency[0]:
            if frequency is None:
                return self
            kept = np.isclose(self.frequency, frequency, rtol=1e-6)
            if not kept.any():
                raise KeyProblem(
                    "frequency",
                    f"{self.name} has no readings at {show(frequency, 'Hz')}. "
                    "Choose one of its frequencies, or remove this key to use them all.",
                )
            cross = None if self.cross is None else self.cross[:, kept]
            return replace(
                self, frequency=self.frequency[kept], values=self.values[:, kept], cross=cross
            )
        if frequency is None:
            raise KeyProblem(
                "frequency",
                f"this is needed, as {self.name} has no column frequency_hz. "
                'Add it, like frequency = "3 GHz".',
            )
        return replace(self, frequency=np.array([frequency]))

    def moving(self) -> "Samples":
        """These samples, unless they are all alike, which would read as a perfect range."""
        if (self.values == self.values[0]).all(axis=0).any():
            raise InputError(
                "the reading is the same at every position. Check that the probe moved and the "
                "receiver followed it, and save the levels with more digits.",
                self.name,
            )
        return self

    def complete(self, fewest: int) -> "Samples":
        """These samples, if there are `fewest` places and a signal at each at every frequency."""
        for place, column in np.argwhere(~(np.abs(self.values) > 0))[:1]:
            at = ", ".join(f"{coordinate:g}" for coordinate in self.places[place])
            raise InputError(
                f"the position ({at}) is missing at {show(self.frequency[column], 'Hz')}, or "
                "reads zero. Measure it, or remove that position at every frequency.",
                self.name,
            )
        if len(self.places) < fewest:
            raise InputError(
                f"it has {len(self.places)} positions, and this method needs at least {fewest}. "
                "Measure more.",
                self.name,
            )
        return self


def voltages(table: DataTable) -> tuple[ComplexArray, bool]:
    """A table's signal, and whether it has a phase."""
    for stem in ("s21", "level"):
        if table.has_complex(stem):
            return table.complex(stem), True
    return from_db(table, "level"), False


def from_db(table: DataTable, stem: str) -> ComplexArray:
    dimension = SIGNAL if f"{stem}_dbuv" in table.headings else units.LEVEL
    level = table.column(stem, dimension)
    for row in np.flatnonzero(np.abs(level) > 400)[:1]:
        raise table.error(f"{level[row]:g} dB is not a possible level. Correct it.", int(row))
    return np.asarray(10 ** (level / 20), dtype=np.complex128)


def gather(
    table: DataTable, coordinates: Sequence[FloatArray], values: ComplexArray, phased: bool = False
) -> Samples:
    """A table's rows sorted by place and frequency."""
    tuning = frequencies(table) if table.has("frequency") else np.zeros(len(table))
    frequency, column = np.unique(tuning, return_inverse=True)
    places, row = np.unique(np.column_stack(coordinates).round(9), axis=0, return_inverse=True)
    first = np.unique(row * frequency.size + column, return_index=True)[1]
    for again in np.setdiff1d(np.arange(len(table)), first)[:1]:
        raise table.error(
            "this position occurs twice at one frequency. Keep one pass, and one polarization, "
            "in a file.",
            int(again),
        )
    if len(places) * frequency.size > 20 * len(table):
        raise table.error(
            "its positions differ from one frequency to the next. Give each the same positions."
        )

    def laid_out(cells: ComplexArray) -> ComplexArray:
        grid = np.full((len(places), frequency.size), np.nan, dtype=np.complex128)
        grid[row, column] = cells
        return grid

    cross = laid_out(from_db(table, "cross")) if table.has("cross") else None
    return Samples(places, frequency, laid_out(values), phased, table.name, cross)


def samples_by(stem: str, dimension: Dimension) -> PlainValidator:
    """A key that names a table of levels against the column `stem`."""

    def read(file: DataFile) -> Samples:
        table = read_table(file)
        return gather(table, [table.column(stem, dimension)], *voltages(table))

    return fields.from_file(Samples, read)


def _read_in_space(file: DataFile) -> Samples:
    """From any of `x_m`, `y_m` and `z_m`. A lone `position_m` is taken as x."""
    table = read_table(file)
    stems = ["x" if table.has("x") or not table.has("position") else "position", "y", "z"]
    if not any(map(table.has, stems)):
        raise table.error("it has no positions. Add position_m, or any of x_m, y_m and z_m.")
    coordinates = [
        table.column(stem, units.LENGTH) if table.has(stem) else np.zeros(len(table))
        for stem in stems
    ]
    return gather(table, coordinates, *voltages(table))


LineFile = Annotated[Samples, samples_by("position", units.LENGTH)]
SpaceFile = Annotated[Samples, fields.from_file(Samples, _read_in_space)]
