"""A standard antenna's certified gain: one typed value, or a table against frequency."""

import re
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import PlainValidator, ValidationInfo

from boresight.core import fields, units
from boresight.core.errors import InputError
from boresight.core.files import DataFile
from boresight.core.numeric import FloatArray
from boresight.core.tables import read_table
from boresight.core.uncertainty import Uncertain, Varying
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
        frequency, rows = np.unique(table.column("frequency", units.FREQUENCY), return_index=True)
        if rows.size != len(table):
            raise InputError("a frequency occurs twice. Keep one row for each.", file.name)
        u = table.column("u", units.LEVEL)[rows] if table.has("u") else None
        return cls(frequency, table.column("gain", units.GAIN)[rows], u, file.name)


def gain_at(gain: Uncertain | GainTable, frequency: FloatArray) -> Varying:
    """A standard's gain at each frequency. A table is never extrapolated."""
    if isinstance(gain, Uncertain):
        return Varying(np.full(frequency.shape, gain.value), gain.u)
    u = None if gain.u_db is None else np.interp(frequency, gain.frequency, gain.u_db)
    return Varying(interpolate(frequency, gain.frequency, gain.gain_dbi, gain.name), u)


def _standard_gain(typed: Any, info: ValidationInfo) -> Uncertain | GainTable:
    if isinstance(typed, GainTable):
        return typed
    if isinstance(typed, DataFile | dict) or re.search(r"\.[a-zA-Z]{3,4}$", str(typed)):
        return GainTable.read(fields.data_file(typed, info))
    gain = fields.Quantity(units.GAIN, uncertain=True)(typed, info)
    assert isinstance(gain, Uncertain)
    return gain


StandardGain = Annotated[
    Uncertain | GainTable, PlainValidator(_standard_gain, json_schema_input_type=str)
]
