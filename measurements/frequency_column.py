"""The frequency column of a user's table, checked."""

import numpy as np

from boresight.core import units
from boresight.core.numeric import FloatArray
from boresight.core.tables import DataTable


def frequencies(table: DataTable) -> FloatArray:
    frequency = table.column("frequency", units.FREQUENCY)
    for row in np.flatnonzero(frequency <= 0)[:1]:
        raise table.error("a frequency must be above zero. Correct it.", int(row))
    return frequency


def by_frequency(table: DataTable) -> tuple[FloatArray, np.ndarray]:
    """A table's frequencies in rising order, and the row of each."""
    frequency, rows = np.unique(frequencies(table), return_index=True)
    for again in np.setdiff1d(np.arange(len(table)), rows)[:1]:
        raise table.error("this frequency occurs twice. Keep one row for each.", int(again))
    return frequency, rows
