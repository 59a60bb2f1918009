"""Plain tables: deciding whether one is a sweep, cuts or a sphere."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from boresight.core import units
from boresight.core.cells import Cells
from boresight.core.files import DataFile
from boresight.core.headings import Heading
from boresight.core.numeric import FloatArray, wrap_angle
from boresight.core.tables import DataTable, read_table
from boresight.measurements.cut import Cut
from boresight.measurements.formats import pattern_tables, sweeps, wide
from boresight.measurements.formats.contents import Contents
from boresight.measurements.formats.lines import stated_frequency
from boresight.measurements.formats.pattern_tables import ANGLES
from boresight.measurements.formats.samples import assemble


def read(file: DataFile) -> Contents:
    table = read_table(file)
    assert isinstance(table.cells, Cells)
    cells, frequency = table.cells, stated_frequency("\n".join(table.cells.preamble[:-1]))
    table = wide.melted(table) or table
    if table.cells is cells and not _is_known(table):
        table = _guessed(table, cells)
    lengths = [h for h in table.columns.values() if h.stem in ("x", "y", "z", "position")]
    if sweeps.is_sweep(table) and not _turns(table):
        return Contents(network=sweeps.network(table))
    if not _turns(table) or any(found.unit in units.LENGTH.units for found in lengths):
        return Contents(table=table)
    if frequency and not table.has("frequency"):
        file.note("its frequency was taken from the lines above the table.")
    levels = _rival_levels(table)
    if len(levels) > 1 and len(pattern_tables.turning(pattern_tables.angles(table))) == 1:
        cuts = {title: _one_cut(table, cells, title, frequency) for title in levels}
        return Contents(cuts={title: next(iter(c.cuts.values())) for title, c in cuts.items()})
    if len(levels) > 1:
        raise table.error(f"{' or '.join(levels[:4])} could be the level. Choose with --level.")
    return _one_cut(table, cells, levels[0] if levels else None, frequency)


def _one_cut(table: DataTable, cells: Cells, level: str | None, frequency: float | None) -> Contents:
    """The pattern of the column headed `level`, or of whichever the table calls its level."""
    if level:
        table = table.with_level(level)
    blocks = pattern_tables.samples(table)
    contents = assemble(table.file, [replace(b, frequency=b.frequency or frequency) for b in blocks])
    if table.has("theta") and table.has("phi"):
        return contents
    if len(contents.cuts) == 1 and not contents.solid:  # its plane is not known
        return Contents(cuts={"": next(iter(contents.cuts.values()))})
    return contents


def _turns(table: DataTable) -> bool:
    return bool(pattern_tables.turning(pattern_tables.angles(table)))


def _is_known(table: DataTable) -> bool:
    named = any(map(table.has, (*ANGLES, "frequency")))
    return named or any(found.unit and not found.in_db for found in table.columns.values())


def _rival_levels(table: DataTable) -> list[str]:
    """Columns that could be the level, such as "E plane (dB)", where none has a known name."""
    stems = {found.stem for found in table.columns.values()}
    if table.signal or stems & pattern_tables.TOTALS.keys() or pattern_tables.has_components(table):
        return []

    def could_be(index: int, found: Heading) -> bool:
        if found.stem in (*ANGLES, "frequency", "phase", "time") or found.part in ("phase", "im"):
            return False
        return bool(np.isfinite(table.cells.numbers(index)).any())

    rivals = {h.title: h for index, h in table.columns.items() if could_be(index, h)}
    in_db = [title for title, found in rivals.items() if found.in_db]
    return in_db or list(rivals)


def _guessed(table: DataTable, cells: Cells) -> DataTable:
    """Headings for a table that has none, where its numbers leave little doubt."""
    numeric = cells.layout.numeric
    values = [table.numbers_at(index) for index in numeric[:3]]
    names: tuple[str, ...] = ()
    if len(numeric) == 2 and np.abs(values[0]).max() <= 720 and not table.file.options.frequency_unit:
        names = ("angle", "level")
    elif len(numeric) == 2:
        names = ("frequency", "s11")
    elif len(numeric) == 3:
        names = _three_columns(values)
    if not names:
        raise table.error(
            f"it is not clear what its {len(cells.filled)} columns hold. Name them with "
            "--columns, like --columns theta_deg,phi_deg,gain_dbi."
        )
    remark = table.file.warn if table.headings or "frequency" in names else table.file.note
    remark(
        f"it has no known headings, and its columns were taken as {', '.join(names)}; "
        "--columns says otherwise."
    )
    titles = dict(zip(numeric, names, strict=True))
    return DataTable(cells, [titles.get(index, "") for index in range(cells.width)])


def _three_columns(values: list[FloatArray]) -> tuple[str, ...]:
    first, second, level = values
    if first.min() >= 1e6 and np.hypot(second, level).max() < 1.05:
        return ("frequency", "s11_re", "s11_im")
    counts = [np.unique(angle).size for angle in (first, second)]
    if min(counts) < 3 or counts[0] * counts[1] > 1.5 * level.size:
        return ()
    # θ = 0 is one direction, so the level there does not change with φ.
    spreads = [np.ptp(level[a == 0]) if (a == 0).any() else np.inf for a in (first, second)]
    if spreads[0] < spreads[1] / 2 and np.isfinite(spreads[1]):
        return ("theta", "phi", "level")
    if spreads[1] < spreads[0] / 2 and np.isfinite(spreads[0]):
        return ("phi", "theta", "level")
    return ()


def cut_columns(planes: Mapping[str, tuple[Cut, ...]]) -> dict[str, FloatArray]:
    """A table with a column of levels for each plane. A cell is NaN where its plane has none."""
    cuts = [cut for plane in planes.values() for cut in plane]
    keys = {
        id(cut): np.column_stack([np.full(cut.angle.size, cut.frequency or 0), _degrees(cut)])
        for cut in cuts
    }
    rows, place = np.unique(np.vstack(list(keys.values())), axis=0, return_inverse=True)
    table = {"frequency_hz": rows[:, 0]} if rows[:, 0].all() else {}
    table["angle_deg"], start = rows[:, 1], 0
    for name, plane in planes.items():
        unit = "dbi" if plane[0].absolute else "db"
        stem = name if len(planes) > 1 else "gain" if plane[0].absolute else "level"
        column = table[f"{stem}_{unit}"] = np.full(len(rows), np.nan)
        for cut in plane:
            column[place.ravel()[start : (start := start + cut.angle.size)]] = cut.level_db
    return table


def _degrees(cut: Cut) -> FloatArray:
    return np.degrees(wrap_angle(cut.angle)).round(9)
