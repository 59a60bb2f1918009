"""Patterns in long tables: a row for each direction, and perhaps each frequency."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from boresight.core import limits, units
from boresight.core.display import show_angle
from boresight.core.numeric import ComplexArray, FloatArray, power_db
from boresight.core.tables import DataTable
from boresight.measurements.formats.samples import Samples, from_ludwig3
from boresight.measurements.sphere import Pattern, Scale

ANGLES = ("theta", "phi", "azimuth", "elevation", "roll", "angle")
TOTALS: dict[str, Scale] = {
    "gain": "gain",
    "realized_gain": "realized gain",
    "directivity": "directivity",
    "eirp": "eirp",
}
_READ_BACK = 0.05  # of a step: how far a positioner may stop from a grid that it was meant to be on
_PAIRS = (("theta", "phi"), ("co", "cross"), ("rhcp", "lhcp"))
_PREFIXES = ("e_", "", *(f"{stem}_" for stem in TOTALS))
_POLARIZATIONS = {"theta": 0, "th": 0, "v": 0, "vertical": 0, "phi": 1, "ph": 1, "h": 1}
_POLARIZATIONS["horizontal"] = 1


def angles(table: DataTable) -> dict[str, FloatArray]:
    return {stem: table.column(stem, units.ANGLE) for stem in ANGLES if table.has(stem)}


def turning(found: Mapping[str, FloatArray]) -> list[str]:
    """Those that change by more than an axis's read-back does at rest."""
    return [stem for stem, angle in found.items() if np.ptp(angle) > np.radians(0.25)] or [
        stem for stem, angle in found.items() if np.ptp(angle) > 0
    ]


def samples(table: DataTable, constant: Mapping[str, float] | None = None) -> list[Samples]:
    """A block for each frequency. `constant` gives any angle that has no column."""
    found = {name: np.full(len(table), value) for name, value in (constant or {}).items()}
    theta, phi = _directions(table, found | angles(table))
    if min(np.ptp(theta), np.ptp(phi)) > np.radians(0.25):
        theta, phi = _on_steps(table, theta, "θ"), _on_steps(table, phi, "φ")
    total, scale = _total(table)
    components = _components(table, phi)
    if total is None and components is None:
        names = pair_of(table) or ("level",)  # two hands, or co and cross, without phase
        total = sum(10 ** (table.column(name, units.GAIN) / 10) for name in names) + 0 * theta
        scale = level_scale(table, names[0])
    port = _polarization(table) if components is None else None
    blocks = []
    for frequency, rows in by_frequency(table):
        block = Samples(theta[rows], phi[rows], frequency=frequency, scale=scale)
        if components is not None:
            fields, own_scale, phased = components
            block = replace(block, fields=fields[:, rows], scale=own_scale, phased=phased)
            block = block if total is None else block.scaled_to(total[rows], scale, table.file)
        elif port is not None:
            block = _paired(table, block, rows, port[rows])
        else:
            block = replace(block, given_power=np.asarray(total)[rows])
        blocks.append(block)
    return blocks


def by_frequency(table: DataTable) -> list[tuple[float | None, np.ndarray]]:
    """Each frequency with the indices of its rows."""
    if not table.has("frequency"):
        return [(None, np.arange(len(table)))]
    frequency = table.column("frequency", units.FREQUENCY)
    if frequency.min() <= 0:
        raise table.error("a frequency must be above zero. Correct it.", int(frequency.argmin()))
    order = np.argsort(frequency, kind="stable")
    distinct, starts = np.unique(frequency[order], return_index=True)
    if distinct.size > limits.FREQUENCIES:
        raise table.error(f"a pattern may have {limits.FREQUENCIES:,} frequencies. Export fewer.")
    return list(zip(distinct.tolist(), np.split(order, starts[1:]), strict=True))


def _directions(table: DataTable, found: dict[str, FloatArray]) -> tuple[FloatArray, FloatArray]:
    if "angle" in found and len(known := found.keys() & {"theta", "phi"}) == 1:
        found[({"theta", "phi"} - known).pop()] = found.pop("angle")
    moving, note = set(turning(found)), table.file.note
    if moving <= {"theta", "phi"} and found.keys() & {"theta", "phi"}:
        zero = np.zeros(len(table))
        return found.get("theta", zero + np.pi / 2), found.get("phi", zero)
    if len(moving) == 1:  # a lone cut, whose plane is not known
        return found[moving.pop()], np.zeros(len(table))
    if moving == {"azimuth", "roll"}:
        note("azimuth was taken as θ and roll as φ, as on a roll-over-azimuth positioner.")
        return found["azimuth"], found["roll"]
    if moving == {"azimuth", "elevation"}:
        from_horizon = bool(np.abs(found["elevation"]).max() < np.pi / 2 + 1e-3)
        note(f"azimuth was taken as φ, and {'90° − ' * from_horizon}elevation as θ.")
        theta = np.pi / 2 - found["elevation"] if from_horizon else found["elevation"]
        return theta, found["azimuth"]
    raise table.error(
        f"the angles that change are {' and '.join(sorted(moving)) or 'none'}, which make neither "
        "a cut nor a sphere. Name them theta_deg and phi_deg with --columns."
    )


def _on_steps(table: DataTable, angle: FloatArray, name: str) -> FloatArray:
    """The even steps that were commanded, if `angle` is a read-back that scatters about them."""
    ordered = np.sort(angle)
    gaps = np.diff(ordered)
    starts = np.flatnonzero(np.append(True, gaps > gaps.max() / 2))
    counts = np.diff(starts, append=angle.size)
    scattered = np.count_nonzero(gaps > np.radians(1e-4)) > 1.5 * starts.size
    if starts.size < 3 or not scattered or counts.max() > 3 * np.median(counts):
        return angle
    stops = np.add.reduceat(ordered, starts) / counts
    step = 2 * np.pi / max(round(2 * np.pi / np.diff(stops).mean()), 1)
    commanded = np.round(2 * angle / step) * step / 2  # a grid may begin half a step from 0
    if (off := float(np.abs(commanded - angle).max())) > _READ_BACK * step:
        return angle
    table.file.note(
        f"its {name} is within {show_angle(off)} of steps of {show_angle(step)}, and was taken "
        "to be on them."
    )
    return np.asarray(commanded)


def level_scale(table: DataTable, stem: str) -> Scale:
    """What the levels under `stem` are. A heading in dBi states a gain."""
    marked = any(
        h.stem == stem and h.unit in ("dbi", "dbd", "dbic") for h in table.columns.values()
    )
    named = (scale for name, scale in TOTALS.items() if f"{stem}_".startswith(f"{name}_"))
    return next(named, "gain" if marked else "relative")


def _total(table: DataTable) -> tuple[FloatArray | None, Scale]:
    """The power of both polarizations together, if a column states it."""
    stems = {found.stem for found in table.columns.values()}
    stated = [stem for stem in TOTALS if stem in stems]
    wanted = [stem for stem in stated if TOTALS[stem] == table.file.options.scale]
    stem = table.signal if table.file.options.level else next(iter(wanted or stated), table.signal)
    if stem is None:
        return None, "relative"
    if stem == "eirp":
        return 10 ** (table.column(stem, units.POWER) / 10 - 3), "eirp"
    if len(stated) > 1 and not (wanted or table.file.options.level):
        table.file.note(f"of its levels, {TOTALS[stem]} is used; --level chooses another.")
    return 10 ** (table.column(stem, units.GAIN) / 10), level_scale(table, stem)


def pair_of(table: DataTable) -> tuple[str, ...]:
    """The stems of two columns that hold orthogonal components, unless the user chose a level."""
    stems = {found.stem for found in table.columns.values()}
    pairs = [(prefix + a, prefix + b) for prefix in _PREFIXES for a, b in _PAIRS]
    found = (pair for pair in pairs if pair != _PAIRS[0] and stems.issuperset(pair))
    return () if table.file.options.level else next(found, ())


def _components(table: DataTable, phi: FloatArray) -> tuple[ComplexArray, Scale, bool] | None:
    """E_θ and E_φ from a pair of columns, with their scale and whether they have phase."""
    if not (names := pair_of(table)):
        return None
    scale, spherical = level_scale(table, names[0]), names[0].endswith("theta")
    if not all(map(table.has_complex, names)):
        sizes = 10 ** (np.array([table.column(name, units.GAIN) for name in names]) / 20)
        return (sizes + 0j, scale, False) if spherical else None
    values = np.array([table.complex(name) for name in names])
    if not spherical:
        table.file.note("its components were taken as Ludwig 3, with co-polar along x.")
        values = from_ludwig3(values, phi, circular="hcp" in names[0])
    return values, scale, True


def _polarization(table: DataTable) -> np.ndarray | None:
    """For each row, 0 if it holds E_θ and 1 if E_φ, where a column says which."""
    if not table.has("polarization"):
        return None
    words = [word.lower().removeprefix("e").strip("_- ") for word in table.texts("polarization")]
    if len(set(words)) == 1:
        table.file.note("it holds one polarization only.")
        return None
    if set(words) <= _POLARIZATIONS.keys():
        return np.array([_POLARIZATIONS[word] for word in words])
    quarters = table.column("polarization", units.ANGLE) / (np.pi / 2)
    if np.ptp(quarters) < 0.01:
        return None
    for row in np.flatnonzero(np.minimum(np.abs(quarters), np.abs(quarters - 1)) > 0.01)[:1]:
        raise table.error("a polarization is 0° for E-theta or 90° for E-phi. Correct it.", row)
    return np.asarray(quarters > 0.5, dtype=int)


def _paired(table: DataTable, block: Samples, rows: np.ndarray, port: np.ndarray) -> Samples:
    """With the two rows of each direction made one."""
    phased = table.has_complex("level")
    values = table.complex("level") if phased else 10 ** (table.column("level", units.GAIN) / 20)
    places = np.degrees([block.theta, block.phi]).round(2).T
    _, first, place = np.unique(places, axis=0, return_index=True, return_inverse=True)
    fields, counts = np.zeros((2, first.size), dtype=np.complex128), np.zeros((2, first.size))
    np.add.at(fields, (port, place.ravel()), values[rows])
    np.add.at(counts, (port, place.ravel()), 1)
    for lone in np.flatnonzero(counts.min(axis=0) == 0)[:1]:
        raise table.error(
            "this direction has only one of its two polarizations. If the file was cut off, "
            "copy it again.",
            rows[first[lone]],
        )
    return replace(
        block, theta=block.theta[first], phi=block.phi[first], fields=fields / counts, phased=phased
    )


def columns(patterns: tuple[Pattern, ...]) -> dict[str, FloatArray]:
    """The table that `samples` reads back."""
    tables = [_columns(pattern) for pattern in patterns]
    names = [name for name in tables[0] if all(name in table for table in tables)]
    return {name: np.concatenate([table[name] for table in tables]) for name in names}


def _columns(pattern: Pattern) -> dict[str, FloatArray]:
    known = ~np.isnan(pattern.power) & (True if pattern.valid is None else pattern.valid)
    rows, across = np.nonzero(known)
    table = {"frequency_hz": np.full(rows.size, pattern.frequency)} if pattern.frequency else {}
    table["theta_deg"], table["phi_deg"] = np.degrees([pattern.theta[rows], pattern.phi[across]])
    name = {"relative": "level_db", "eirp": "eirp_dbm"}.get(pattern.scale)
    level = power_db(pattern.power[known]) + (30 if pattern.scale == "eirp" else 0)
    table[name or f"{pattern.scale.replace(' ', '_')}_dbi"] = level
    for stem, field in (("e_theta", pattern.e_theta), ("e_phi", pattern.e_phi)):
        if field is not None and pattern.phased:
            table[f"{stem}_re"], table[f"{stem}_im"] = field[known].real, field[known].imag
        elif field is not None:
            table[f"{stem}_db"] = power_db(np.abs(field[known]) ** 2)
    return table
