"""Sweeps and cuts from plain tables."""

import numpy as np

from boresight.core import units
from boresight.core.errors import InputError
from boresight.core.numeric import field_db
from boresight.core.tables import DataTable
from boresight.measurements.cut import Cut
from boresight.measurements.network import Network
from boresight.measurements.sphere import Pattern

_ANGLES = ("angle", "azimuth", "elevation", "roll", "theta", "phi")


def network(table: DataTable) -> Network:
    """From `frequency_hz`, `s11_re`, `s11_im` and any further parameters of two ports."""
    frequency, first = np.unique(table.column("frequency", units.FREQUENCY), return_index=True)
    if frequency.size != len(table):
        raise InputError("a frequency occurs twice. Keep one sweep in a file.", table.name)
    ports = 2 if table.has("s21") or table.has("s22") else 1
    s = np.full((frequency.size, ports, ports), np.nan, dtype=np.complex128)
    for to, source in np.ndindex(ports, ports):
        if table.has(name := f"s{to + 1}{source + 1}"):
            s[:, to, source] = table.complex(name)[first]
    return Network(frequency, s, name=table.name)


def cuts(table: DataTable) -> tuple[Cut, ...]:
    """From an angle, `level_db` or `gain_dbi` or a complex `s21`, and perhaps `frequency_hz`."""
    angles = {stem: table.column(stem, units.ANGLE) for stem in _ANGLES if table.has(stem)}
    angles = angles or {"angle": table.column("angle", units.ANGLE)}
    turning = [stem for stem, angle in angles.items() if np.ptp(angle) > 0] or list(angles)[:1]
    if len(turning) > 1:
        raise InputError(
            f"both {turning[0]} and {turning[1]} change, so this is not one cut. "
            "Keep the rows of one cut.",
            table.name,
        )
    angle = angles[turning[0]]
    absolute = "gain_dbi" in table.headings
    if absolute:
        level = table.numbers("gain_dbi")
    elif "s21_re" in table.headings:
        level = field_db(table.complex("s21"))
    elif "level_dbm" in table.headings:
        level = table.numbers("level_dbm")
    else:
        level = table.column("level", units.LEVEL)
    if not table.has("frequency"):
        return (Cut.from_samples(angle, level, absolute=absolute),)
    frequency = table.column("frequency", units.FREQUENCY)
    return tuple(
        Cut.from_samples(angle[frequency == f], level[frequency == f], float(f), absolute)
        for f in np.unique(frequency)
    )


def patterns(table: DataTable) -> tuple[Pattern, ...]:
    """From theta, phi and either both complex fields, `gain_dbi` or `level_db`."""
    theta, phi = (table.column(stem, units.ANGLE) for stem in ("theta", "phi"))
    known = table.has("frequency")
    frequency = table.column("frequency", units.FREQUENCY) if known else np.zeros(len(table))
    found = []
    for f in np.unique(frequency):
        rows = frequency == f
        if table.has("e_theta"):
            values = {stem: table.complex(stem)[rows] for stem in ("e_theta", "e_phi")}
        elif table.has("gain"):
            values = {"power": 10 ** (table.column("gain", units.GAIN)[rows] / 10), "scale": "gain"}
        else:
            values = {"power": 10 ** (table.column("level", units.LEVEL)[rows] / 10)}
        found.append(
            Pattern.from_samples(
                theta[rows], phi[rows], frequency=float(f) or None, name=table.name, **values
            )
        )
    return tuple(found)
