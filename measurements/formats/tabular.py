"""Plain tables: deciding whether one is a sweep, cuts or a sphere."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from boresight.core.files import DataFile
from boresight.core.numeric import FloatArray, wrap_angle
from boresight.core.tables.cells import Cells
from boresight.core.tables.table import DataTable
from boresight.core.text import one_line
from boresight.measurements.cut import Cut
from boresight.measurements.formats import analyzers, pattern_tables, sweeps, wide
from boresight.measurements.formats.contents import Contents
from boresight.measurements.formats.lines import stated_frequency
from boresight.measurements.formats.pattern_tables import ANGLES
from boresight.measurements.formats.samples import assemble

_PLACES = ("x", "y", "z", "position", "distance", "height")
_MOST_PLANES = 12


def read(file: DataFile) -> Contents:
    cells = analyzers.channel(file)
    table = analyzers.table(cells)
    table = wide.melted(table) or (table if _is_known(table) else _guessed(table, cells))
    places = [i for i, h in table.columns.items() if h.stem in _PLACES]
    if any(np.ptp(np.nan_to_num(table.cells.numbers(index))) > 0 for index in places):  # a scan
        return Contents(table=table)
    turning = pattern_tables.turning(pattern_tables.angles(table))
    if not turning:
        return Contents(sweeps.network(table)) if sweeps.is_sweep(table) else Contents(table=table)
    frequency = None if table.has("frequency") else stated_frequency("\n".join(cells.preamble))
    levels = _rival_levels(table, len(turning) == 1)
    titles = [one_line(table.columns[index].title, 60) for index in levels]
    if len(levels) == 1:
        file.note(f"{titles[0]} was taken as its level.")
    if len(levels) < 2:
        return _pattern(wide.with_level(table, levels[0]) if levels else table, frequency)
    if len(turning) > 1 or len(levels) > _MOST_PLANES:
        raise table.error(f"{' or '.join(titles[:4])} could be the level. Choose with --level.")
    planes = [_pattern(wide.with_level(table, index), frequency).cuts for index in levels]
    return Contents(cuts={t: next(iter(p.values())) for t, p in zip(titles, planes, strict=True)})


def _pattern(table: DataTable, frequency: float | None) -> Contents:
    blocks = [replace(b, frequency=b.frequency or frequency) for b in pattern_tables.samples(table)]
    contents = assemble(table.file, blocks)
    if blocks[0].fields is None and table.has_complex("level"):
        contents = replace(contents, unkept=("phase",))
    located = (table.has("theta") or table.has("angle")) and table.has("phi")
    if located or contents.solid or table.file.options.plane:
        return contents
    return replace(contents, patterns=(), cuts={"": next(iter(contents.cuts.values()))})


def _is_known(table: DataTable) -> bool:
    named = any(map(table.has, (*ANGLES, "frequency")))
    return named or any(found.unit and not found.in_db for found in table.columns.values())


def _rival_levels(table: DataTable, is_cut: bool) -> list[int]:
    """Columns that could be the level, such as "E plane (dB)", where none has a known name."""
    pair = pattern_tables.pair_of(table)
    apart = is_cut and pair and "theta" not in pair[0] and not table.has_complex(pair[0])
    if table.signal or any(map(table.has, pattern_tables.TOTALS)) or (pair and not apart):
        return []
    rivals = [
        index
        for index, found in table.columns.items()
        if found.stem not in (*ANGLES, "frequency", "phase", "time")
        and found.part in ("", "mag")
        and np.isfinite(table.cells.numbers(index)).any()
    ]
    return [index for index in rivals if table.columns[index].in_db] or rivals


def _guessed(table: DataTable, cells: Cells) -> DataTable:
    """Headings for a table that has none, where its numbers leave little doubt."""
    numeric = cells.layout.numeric
    values = [table.numbers_at(index) for index in numeric[:3]]
    names: tuple[str, ...] = ()
    if (
        len(numeric) == 2
        and np.abs(values[0]).max() <= 720
        and not table.file.options.frequency_unit
    ):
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
    return DataTable(cells, [titles.get(index, "") for index in range(numeric[-1] + 1)])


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
