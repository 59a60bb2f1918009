"""Which elements of an array stand out from the rest, in a back-projected field."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from boresight.core import fields
from boresight.core.display import show, show_angle
from boresight.core.document import Section
from boresight.core.numeric import DB_PER_NEPER, BoolArray, ComplexArray, FloatArray, field_db
from boresight.core.result import Figure, Result, Table
from boresight.measurements.nearfield.scan import Scan

_Count = Annotated[int, Field(ge=1, le=1000)]
_DEAD = 0.32  # of its due field: below this an element's phase means nothing
_MOST_FAULTS = 200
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
        self, plane: Scan, co: ComplexArray, centre: FloatArray, beam: FloatArray
    ) -> tuple[Result, FloatArray]:
        """The findings, and the places `[coordinate, element]` of the faulty elements.

        `co` is the softened field on `plane`, less the slope of phase of the direction `beam`.
        """
        from scipy.ndimage import map_coordinates

        index = np.mgrid[: self.columns, : self.rows].reshape(2, -1).T
        unit = (index + 0.5) / [self.columns, self.rows] - 0.5
        places = centre + unit * self.sides
        cells = (places - [plane.u[0], plane.v[0]]) / plane.steps
        faults = self._faults(map_coordinates(co, cells.T, order=5), unit, plane.k, beam)
        rows = tuple(
            (
                *(index[i] + 1).tolist(),
                float(field_db(drive)),
                math.degrees(np.angle(drive)) if abs(drive) > _DEAD else None,
            )
            for i, drive in faults.items()
        )
        column, row = rows[0][:2] if rows else (None, None)
        figures = (
            Figure("faulty_elements", "Faulty elements", len(rows)),
            Figure("faulty_column", "Column of the worst", column),
            Figure("faulty_row", "Row of the worst", row),
        )
        note = (
            f"An element is called faulty beyond {show(self.tolerance, 'dB')} or "
            f"{show_angle(self.phase_tolerance)}. Any level under about -10 dB means a dead one."
        )
        leading = tuple(figure.key for figure in figures)
        tables = (Table("Faulty elements", _COLUMNS, rows),) if rows else ()
        result = Result(
            "", figures, (), self._doubts(plane), (note,), tables=tables, leading=leading
        )
        return result, places[list(faults)].T

    def _faults(
        self, found: ComplexArray, unit: FloatArray, k: float, beam: FloatArray
    ) -> dict[int, complex]:
        """Each faulty element's drive over what is due, the one that shows most first.

        A fault is blurred onto its neighbours, so each is subtracted before the next is sought.
        """
        from scipy.signal import fftconvolve

        shape = self.columns, self.rows
        apart = np.mgrid[1 - shape[0] : shape[0], 1 - shape[1] : shape[1]].T.swapaxes(0, 1)
        apart = apart * self.sides / shape
        x = k * np.maximum(np.linalg.norm(apart, axis=-1), 1e-4 / k)
        blur = 3 * (np.sinc(x / np.pi) - np.cos(x)) / x**2 * np.exp(1j * k * apart @ beam)

        def blurred(drives: ComplexArray) -> ComplexArray:
            return np.ravel(fftconvolve(drives.reshape(shape), blur, "same"))

        chosen: list[int] = []
        change, spread = np.zeros_like(found), np.ones_like(found)
        while True:
            for _ in range(2):
                due = _taper((found - blurred(change)) / spread, unit)
                spread = blurred(due) / due
                left = found - due * spread
                i, j = np.unravel_index(np.array(chosen, int), shape)
                among = blur[i[:, None] - i + shape[0] - 1, j[:, None] - j + shape[1] - 1]
                change[chosen] = np.linalg.lstsq(among, left[chosen], rcond=0.05)[0]
            left -= blurred(change)
            suspect = np.abs(left) * self._beyond(1 + left / due)
            suspect[chosen] = 0
            if not suspect.any() or len(chosen) >= min(found.size // 2, _MOST_FAULTS):
                break
            chosen.append(int(np.argmax(suspect)))
        drives = 1 + change / due
        return {i: complex(drives[i]) for i in chosen if self._beyond(drives[i])}

    def _beyond(self, drive: ComplexArray) -> BoolArray:
        wrong_level = np.abs(field_db(drive)) > self.tolerance
        return np.asarray(wrong_level | (np.abs(np.angle(drive)) > self.phase_tolerance))

    def _doubts(self, plane: Scan) -> tuple[str, ...]:
        closest = min(self.spacing) / plane.wavelength
        if closest >= 0.45:
            return ()
        return (
            f"The elements are {closest:.2f} wavelengths apart, and back-projection resolves half "
            "a wavelength, so one fault can hide. Measure at a higher frequency.",
        )


def _taper(found: ComplexArray, unit: FloatArray) -> ComplexArray:
    """The smooth level and phase that most of the elements follow."""
    counts = np.array([np.unique(axis).size for axis in unit.T])
    terms = np.ones((len(unit), 1))
    for power, least_along, least_in_all in ((1, 3, 4), (2, 4, 6), (4, 8, 32)):
        if len(unit) >= least_in_all:
            terms = np.column_stack([terms, unit[:, counts >= least_along] ** power])
    mean = found.mean()
    logarithm = field_db(found / mean) / DB_PER_NEPER + 1j * np.angle(found / mean)
    return np.asarray(mean * np.exp(terms @ least_absolute(terms, logarithm)))


def least_absolute(terms: FloatArray, values: np.ndarray) -> np.ndarray:
    """The weights of the columns of `terms` that fit `values`, unmoved by a few wild ones."""
    weight = np.ones(len(terms))
    for _ in range(15):
        best = np.linalg.lstsq(terms * weight[:, None], values * weight)[0]
        weight = 1 / np.sqrt(np.abs(values - terms @ best) + 1e-2)
    return np.asarray(best)
