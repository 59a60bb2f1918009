"""A standard antenna's gain: one typed value, a table against frequency, or a formula."""

import re
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import PlainValidator, ValidationInfo

from boresight.core import fields, units
from boresight.core.files import DataFile
from boresight.core.numeric import FloatArray
from boresight.core.tables import read_table
from boresight.core.uncertainty import Uncertain, Varying
from boresight.measurements.frequency_column import by_frequency
from boresight.measurements.horns import Horn
from boresight.measurements.network import interpolate


@dataclass(frozen=True, eq=False)
class GainTable:
    """Gain in dBi, mismatch excluded, and its standard uncertainty in dB."""

    frequency: FloatArray
    gain_dbi: FloatArray
    u_db: FloatArray | None = None
    name: str = ""

    @classmethod
    def read(cls, file: DataFile) -> "GainTable":
        """From the columns `frequency_hz`, `gain_dbi` and, if there is one, `u_db`."""
        table = read_table(file)
        frequency, rows = by_frequency(table)
        u = table.column("u", units.LEVEL)[rows] if table.has("u") else None
        return cls(frequency, table.column("gain", units.GAIN)[rows], u, file.name)


def gain_at(gain: Uncertain | GainTable, frequency: FloatArray) -> Varying:
    """A standard's gain at each frequency. A table is never extrapolated."""
    if isinstance(gain, Uncertain):
        return Varying(np.full(frequency.shape, gain.value), gain.u)
    u = None if gain.u_db is None else np.interp(frequency, gain.frequency, gain.u_db)
    return Varying(interpolate(frequency, gain.frequency, gain.gain_dbi, gain.name), u)


def horn_table(horn: Horn) -> GainTable:
    """Over the band in which the horn's formula holds."""
    frequency = np.geomspace(*horn.band, 400)
    u = np.full(frequency.shape, horn.u)
    return GainTable(frequency, horn.gain_dbi(frequency), u, "the horn's formula")


# Tuned to each frequency. The uncertainty allows for its thickness and for a good balun's loss.
HALF_WAVE_DIPOLE = GainTable(
    np.array([1.0, 1e13]), np.full(2, 2.151), np.full(2, 0.1), "half-wave dipole"
)


def names_a_file(typed: object) -> bool:
    """As against a typed quantity."""
    suffixed = re.search(r"\.[a-zA-Z]\w{1,4}$", str(typed))
    return isinstance(typed, DataFile | dict) or bool(suffixed)


def _standard_gain(typed: Any, info: ValidationInfo) -> object:
    if isinstance(typed, GainTable):
        return typed
    if isinstance(typed, Horn) or (isinstance(typed, dict) and "file" not in typed):
        return horn_table(Horn.model_validate(typed, context=info.context))
    if names_a_file(typed):
        return GainTable.read(fields.data_file(typed, info))
    if str(typed).lower() in ("dipole", HALF_WAVE_DIPOLE.name):
        return HALF_WAVE_DIPOLE
    return fields.Quantity(units.GAIN, uncertain=True)(typed, info)


StandardGain = Annotated[
    Uncertain | GainTable,
    PlainValidator(_standard_gain, json_schema_input_type=str | dict[str, Any]),
]
"""A typed gain, a table's file, "half-wave dipole", or the keys of a `Horn`."""
