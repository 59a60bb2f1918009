"""Wide tables, with a column for each frequency or plane, made long."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from boresight.core import units
from boresight.core.files import DataFile
from boresight.core.numerals import NUMERAL, plain_signs, word_number
from boresight.core.numeric import FloatArray
from boresight.core.tables import DataTable
from boresight.core.tables.headings import heading
from boresight.measurements.formats.pattern_tables import ANGLES

_UNIT = r"[kMGT]?Hz|deg(?:rees?)?|°|rad"
_NAME = r"freq\w*|f|theta|phi|θ|φ|az(?:imuth)?|el(?:evation)?"
_SETTING = re.compile(
    rf"(?<![a-z\d.,])(?:(?P<name>{_NAME})[\s_]*[=:]?[\s'\"]*)?(?P<value>{NUMERAL})"
    rf"[\s_]*(?:(?(name)[(\[]?)(?P<unit>{_UNIT})[)\]]?)?'?",
    re.IGNORECASE,
)
_PARTNERS = {"theta": "phi", "phi": "theta", "azimuth": "elevation", "elevation": "azimuth"}

Setting = tuple[str, float]  # the title of a long column, and the value that goes in it


@dataclass(frozen=True, eq=False)
class _Melted:
    """Long columns, as `DataTable` needs them, with the wide table's lines."""

    file: DataFile
    values: Sequence[FloatArray]
    rows: np.ndarray
    wide: DataTable

    @property
    def count(self) -> int:
        return self.rows.size

    def line(self, row: int) -> int:
        return self.wide.cells.line(int(self.rows[row]))

    def numbers(self, column: int) -> FloatArray:
        return self.values[column].copy()

    def texts(self, column: int) -> list[str]:
        return [f"{value:g}" for value in self.values[column]]


def melted(table: DataTable) -> DataTable | None:
    """The long table, if the headings carry values such as "2.4 GHz", "phi=90" or just "90"."""
    titles = {index: found.title for index, found in table.columns.items()}
    corner = _corner(table)
    parsed = {index: _settings(table, title, corner[1]) for index, title in titles.items()}
    groups: dict[tuple[Setting, ...], dict[str, int]] = {}
    chosen = (table.file.options.level or "").lower()
    picked = [index for index, title in titles.items() if title.lower() == chosen]
    for index, (quantity, settings) in parsed.items():
        wanted = index in picked or not picked
        if (
            settings
            and wanted
            and groups.setdefault(settings, {}).setdefault(quantity, index) != index
        ):
            raise table.error(
                f'"{titles[index]}" is at the same frequency and angle as an earlier column. '
                "Choose one by its heading with --level."
            )
    if not groups:
        return None
    fixed = {index: titles[index] for index, (_, settings) in parsed.items() if not settings}
    fixed = {i: t for i, t in fixed.items() if heading(t).stem in (*ANGLES, "frequency")}
    return _melt(table, fixed or {0: corner[0]}, groups)


def with_level(table: DataTable, index: int) -> DataTable:
    """The table's angles and frequency with one column as their level, less its empty cells."""
    found = table.columns[index]
    fixed = {i: h.title for i, h in table.columns.items() if h.stem in (*ANGLES, "frequency")}
    return _melt(table, fixed, {(): {f"level {found.part} {found.unit}": index}})


def _corner(table: DataTable) -> tuple[str, str]:
    """The title of the first column, and what bare numbers in the headings are: "theta\\phi"."""
    first = table.columns.get(0, heading("theta"))
    names = [word for word in first.stem.split("_") if word in (*ANGLES, "frequency")] or ["theta"]
    if names[0] == "frequency":
        across = "angle"
    elif table.file.options.frequency_unit:
        across = "frequency"
    else:
        across = _PARTNERS.get(names[0], "frequency")
    across = names[1] if len(names) > 1 else across
    shared = "frequency" not in (across, names[0])
    return f"{names[0]} {first.unit}", f"{across} {first.unit if shared else ''}"


def _settings(table: DataTable, title: str, bare: str) -> tuple[str, tuple[Setting, ...]]:
    """What a column holds, and the values in its title."""
    title = plain_signs(title[:300]).replace("[]", "")
    settings, rest = [], title
    for found in _SETTING.finditer(title):
        unit = (found["unit"] or "").replace("°", "deg")
        if found["name"] or unit or found[0].strip() == title.strip():
            if unit.lower().endswith("hz") or (found["name"] or "").lower().startswith("f"):
                name = f"frequency {unit}"
            elif found["name"]:
                name = f"{found['name']} {unit or 'deg'}"
            else:
                stem = bare.split()[0]
                name = f"{'phi' if stem == 'frequency' else stem} {unit}" if unit else bare
            settings.append((name, word_number(found["value"])))
            rest = rest.replace(found[0], " ", 1)
    rest = re.sub(r"\S+='[^']*'", "", rest)  # a solver's other variables
    quantity = str(heading(rest)) or "level"
    return quantity, tuple(map(_in_one_unit, settings))


def _in_one_unit(setting: Setting) -> Setting:
    """So that "900 MHz" and "1.8 GHz" share a column."""
    found = heading(setting[0])
    unit = units.find_column_unit(found.unit, units.FREQUENCY)
    return ("frequency Hz", setting[1] * unit.scale) if unit else setting


def _melt(
    table: DataTable, fixed: dict[int, str], groups: dict[tuple[Setting, ...], dict[str, int]]
) -> DataTable:
    first = next(iter(groups))
    names, quantities = [name for name, _ in first], list(groups[first])
    for settings, group in groups.items():
        if [name for name, _ in settings] != names or group.keys() != set(quantities):
            raise table.error(
                "its headings differ in more than their frequency or angle. Make them alike, or "
                "choose one with --level."
            )
    count = len(table)
    values = [np.tile(table.numbers_at(index), len(groups)) for index in fixed]
    values += [np.repeat([s[at][1] for s in groups], count) for at in range(len(names))]
    values += [
        np.concatenate([table.numbers_at(group[quantity], gaps=True) for group in groups.values()])
        for quantity in quantities
    ]
    whole = np.flatnonzero(~np.isnan(values).any(axis=0))
    if not whole.size:
        raise table.error("it has no complete row. Fill in its empty cells.")
    titles = [*fixed.values(), *names, *quantities]
    if names:
        table.file.note(f"it is a wide table, and was read as the columns {', '.join(titles)}.")
    file = table.file
    if _picks_column(table):
        file = replace(file, options=replace(file.options, level=None))
    return DataTable(_Melted(file, [v[whole] for v in values], whole % count, table), titles)


def _picks_column(table: DataTable) -> bool:
    chosen = (table.file.options.level or "").lower()
    return any(found.title.lower() == chosen for found in table.columns.values())
