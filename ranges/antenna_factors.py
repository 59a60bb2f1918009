"""Antenna factors: field strength over the voltage in 50 Ω, in dB/m."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from boresight.core import fields, units
from boresight.core.files import DataFile
from boresight.core.numeric import FloatArray
from boresight.core.tables import read_table
from boresight.core.uncertainty import Varying
from boresight.core.units import Dimension, Unit
from boresight.measurements.frequency_column import by_frequency
from boresight.measurements.network import interpolate

FACTOR = Dimension(
    "antenna factor", "12.5 dB/m", dict.fromkeys(("dB", "dB/m", "dB_m", "dB_1_m"), Unit()), True
)


@dataclass(frozen=True, eq=False)
class FactorTable:
    """A calibration certificate's free-space factors, with their standard uncertainty."""

    frequency: FloatArray
    factor_db: FloatArray
    u_db: FloatArray | None = None
    name: str = ""

    @classmethod
    def read(cls, file: DataFile) -> "FactorTable":
        """From the columns `frequency_hz`, `factor_db` and, if there is one, `u_db`."""
        table = read_table(file)
        frequency, rows = by_frequency(table)
        stem = next((stem for stem in ("antenna_factor", "af") if table.has(stem)), "factor")
        u = table.column("u", units.LEVEL)[rows] if table.has("u") else None
        return cls(frequency, table.column(stem, FACTOR)[rows], u, file.name)

    def at(self, frequency: FloatArray) -> Varying:
        """Interpolated about the 20·log f that a constant gain gives, and never extrapolated."""
        flat = self.factor_db - 20 * np.log10(self.frequency)
        value = interpolate(frequency, self.frequency, flat, self.name) + 20 * np.log10(frequency)
        u = None if self.u_db is None else np.interp(frequency, self.frequency, self.u_db)
        return Varying(value, u)


FactorFile = Annotated[FactorTable, fields.from_file(FactorTable, FactorTable.read)]
