"""Networks from tables, and the ordering of any sweep."""

import re
from dataclasses import replace

import numpy as np

from boresight.core import limits, units
from boresight.core.display import show
from boresight.core.files import DataFile
from boresight.core.numeric import ComplexArray, FloatArray, field_db
from boresight.core.tables import DataTable
from boresight.measurements.network import Network

_MATCHES = ("vswr", "swr", "s11_vswr", "s11_swr", "vswr_1", "return_loss")
_REFLECTIONS = (*_MATCHES, "level")


def ordered_network(file: DataFile, frequency: FloatArray, s: ComplexArray) -> Network:
    """From rows in any order. Segmented sweeps repeat a frequency, and the repeats are averaged."""
    if frequency.min() < 0 or not frequency.any():
        raise file.error("its frequencies are not above zero. Check the first column.")
    if np.nanmax(np.abs(s), initial=0) > 1e15:
        raise file.error("its parameters are impossibly large. Check what its columns hold.")
    if not 1e3 <= frequency.max() <= 1e13:
        file.warn(
            f"its sweep ends at {show(frequency.max(), 'Hz')}. If its header names the wrong "
            "unit, give the right one with --frequency-unit."
        )
    distinct, place, counts = np.unique(frequency, return_inverse=True, return_counts=True)
    mean = np.zeros((distinct.size, *s.shape[1:]), dtype=np.complex128)
    np.add.at(mean, place, s / counts[place, None, None])
    if distinct.size < frequency.size:
        differ = (np.abs(s - mean[place]) > 0.05).any()
        (file.warn if differ else file.note)(
            f"{np.count_nonzero(counts > 1)} frequencies occur more than once, and their values "
            f"were averaged.{' They disagree: keep one sweep in a file.' if differ else ''}"
        )
    conjugate = file.options.time_sign == "minus"
    return Network(distinct, mean.conj() if conjugate else mean, name=file.name)


def is_sweep(table: DataTable) -> bool:
    named = _parameters(table) or any(table.has(stem) for stem in _MATCHES)
    return table.has("frequency") and bool(named or table.signal == "level")


def network(table: DataTable) -> Network:
    """From a frequency and S-parameters, with or without phase, or a VSWR or a return loss."""
    frequency = table.column("frequency", units.FREQUENCY)
    stems = _parameters(table) or {(1, 1): next(s for s in _REFLECTIONS if table.has(s))}
    ports = max(map(max, stems))
    if ports**2 * frequency.size > 5 * limits.ROWS:
        raise table.error("it names too many ports for its length. Keep the columns of one or two.")
    s = np.full((frequency.size, ports, ports), np.nan, dtype=np.complex128)
    phased = all(table.has_complex(stem) for stem in stems.values())
    for (to, source), stem in stems.items():
        s[:, to - 1, source - 1] = table.complex(stem) if phased else _magnitude(table, stem)
    if stems.get((1, 1)) == "level":
        table.file.warn("its level was taken to be S11. If it is not, name it with --columns.")
    table.file.note(f"its reference was taken as 50 Ω.{'' if phased else ' It has no phase.'}")
    return replace(ordered_network(table.file, frequency, s), phased=phased)


def _parameters(table: DataTable) -> dict[tuple[int, int], str]:
    found = (re.fullmatch(r"s([1-9])([1-9])", h.stem) for h in table.columns.values())
    return {(int(name[1]), int(name[2])): name[0] for name in found if name}


def _magnitude(table: DataTable, stem: str) -> FloatArray:
    if "swr" in stem:
        ratio = table.column(stem, units.NUMBER)
        if ratio.min() < 1:
            raise table.error("a VSWR is 1 or more. Correct the row.", int(ratio.argmin()))
        return (ratio - 1) / (ratio + 1)
    level = table.column(stem, units.LEVEL)
    # Analyzers disagree on the sign of a return loss.
    return 10 ** ((-level if stem == "return_loss" and np.median(level) > 0 else level) / 20)


def columns(network: Network) -> dict[str, FloatArray]:
    """The table that `network` reads back."""
    table = {"frequency_hz": network.frequency}
    for to, source in np.argwhere(~np.isnan(network.s).any(axis=0)):
        name = f"s{to + 1}{'_' if network.ports > 9 else ''}{source + 1}"
        table |= complex_columns(name, network.s[:, to, source], network.phased)
    return table


def complex_columns(name: str, values: ComplexArray, phased: bool = True) -> dict[str, FloatArray]:
    split = {f"{name}_re": values.real, f"{name}_im": values.imag} if phased else {}
    return split | {f"{name}_db": field_db(values)}
