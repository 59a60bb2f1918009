"""A survey of how far a planar scanner's probe runs from a true plane."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from boresight.core import fields, units
from boresight.core.errors import InputError
from boresight.core.files import DataFile
from boresight.core.numeric import FloatArray
from boresight.core.tables import read_table


@dataclass(frozen=True, eq=False)
class Survey:
    """The probe's `z` at `places[point, x and y]`, which need lie on no grid."""

    places: FloatArray
    z: FloatArray
    name: str = ""

    @classmethod
    def read(cls, file: DataFile) -> "Survey":
        table = read_table(file)
        x, y, z = (table.column(name, units.LENGTH) for name in "xyz")
        places = np.column_stack([x, y])
        if np.linalg.matrix_rank(places - places.mean(axis=0)) < 2:
            raise table.error("its points lie on one line. Survey the whole plane.")
        return cls(places, z, file.name)

    def on(self, x: FloatArray, y: FloatArray) -> FloatArray:
        """On a grid, about their mean."""
        from scipy.interpolate import griddata

        grid = np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1)
        middle = grid.mean(axis=(0, 1))
        # Drawn in a little, so that rounding leaves no point outside a survey of the same extent.
        z = griddata(self.places, self.z, middle + (grid - middle) * (1 - 1e-4), method="cubic")
        if np.isnan(z).any():
            raise InputError("it does not cover the whole scan. Survey a larger area.", self.name)
        return np.asarray(z - z.mean())


SurveyFile = Annotated[Survey, fields.from_file(Survey, Survey.read)]
