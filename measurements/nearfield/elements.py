"""Which elements of an array stand out from the rest, in a back-projected field."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from boresight.core import fields
from boresight.core.display import show, show_angle
from boresight.core.document import Section
from boresight.core.numeric import ComplexArray, FloatArray, field_db
from boresight.core.result import Figure, Result, Table
from boresight.measurements.nearfield.scan import Scan

_Count = Annotated[int, Field(ge=1, le=1000)]
_COLUMNS = {
    "column": "Column",
    "row": "Row",
    "level_db": "Level against the taper",
    "phase_deg": "Phase against the beam",
}


class ElementGrid(Section):
    """A rectangular array. Columns and rows count from 1, at the lowest coordinate of each axis."""

    columns: _Count
    rows: _Count
    spacing: Annotated[
        tuple[fields.Length, ...], fields.ONE_OR_MORE, Field(min_length=1, max_length=2)
    ]
    """Between elements: one length, or that of the columns and that of the rows."""
    tolerance: fields.Loss = 4.0
    """How far an element's level may lie from the smooth taper that fits the rest."""
    phase_tolerance: fields.AngleStep = math.radians(35)

    @property
    def sides(self) -> FloatArray:
        return np.array([self.columns * self.spacing[0], self.rows * self.spacing[-1]])

    def diagnose(
        self, plane: Scan, co: ComplexArray, centre: FloatArray
    ) -> tuple[Result, FloatArray]:
        """The findings, and the places `[coordinate, element]` of the faulty elements."""
        from scipy.ndimage import map_coordinates

        index = np.mgrid[: self.columns, : self.rows].reshape(2, -1).T
        unit = (index + 0.5) / [self.columns, self.rows] - 0.5
        places = centre + unit * self.sides
        cells = (places - [plane.u[0], plane.v[0]]) / plane.steps
        found = map_coordinates(co, cells.T, order=5)
        level = field_db(found / np.abs(found).max())
        level -= _smooth(level, unit)
        phase = np.angle(found / found.sum())
        phase -= _smooth(phase, unit)

        excess = np.maximum(
            np.abs(level) / (self.tolerance or 1e-9), np.abs(phase) / self.phase_tolerance
        )
        faulty = [int(i) for i in np.argsort(-excess) if excess[i] > 1]
        rows = tuple(
            (int(index[i, 0]) + 1, int(index[i, 1]) + 1, float(level[i]), math.degrees(phase[i]))
            for i in faulty
        )
        column, row = rows[0][:2] if rows else (None, None)
        figures = (
            Figure("faulty_elements", "Faulty elements", len(rows)),
            Figure("faulty_column", "Column of the worst", column),
            Figure("faulty_row", "Row of the worst", row),
        )
        note = (
            f"An element is called faulty beyond {show(self.tolerance, 'dB')} or "
            f"{show_angle(self.phase_tolerance)}. Its neighbours' fields overlap it, so a dead one "
            "is a dip and not a null."
        )
        tables = (Table("Faulty elements", _COLUMNS, rows),) if rows else ()
        result = Result("", figures, (), self._doubts(plane), (note,), tables=tables)
        return result, places[faulty].T

    def _doubts(self, plane: Scan) -> tuple[str, ...]:
        closest = min(self.spacing) / plane.wavelength
        if closest >= 0.45:
            return ()
        return (
            f"The elements are {closest:.2f} wavelengths apart, and back-projection resolves half "
            "a wavelength, so one fault can hide. Measure at a higher frequency.",
        )


def _smooth(values: FloatArray, unit: FloatArray) -> FloatArray:
    """The paraboloid of least absolute error, which a few wild values do not pull aside."""
    curved = [np.unique(axis).size > 4 for axis in unit.T]
    terms = np.column_stack([np.ones(len(unit)), unit, unit[:, curved] ** 2])
    terms = terms if len(unit) >= 2 * terms.shape[1] else terms[:, :1]
    weight = np.ones(len(unit))
    for _ in range(30):
        best = terms @ np.linalg.lstsq(terms * weight[:, None], values * weight)[0]
        weight = 1 / np.sqrt(np.abs(values - best) + 1e-3)
    return np.asarray(best)
