"""How much a wall's absorber reflects, against frequency and angle of incidence."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BeforeValidator, model_validator

from boresight.core import fields, units
from boresight.core.document import KeyProblem, Section
from boresight.core.files import DataFile
from boresight.core.numeric import SPEED_OF_LIGHT, FloatArray
from boresight.core.tables import read_table

BEST_DB = -55.0  # however thick it is
_ONE_WAVELENGTH_DB, _DB_PER_E_FOLD = -26.515, -13.374
# The share of its decibels at normal incidence that a pyramid keeps. A rough guide only.
_OBLIQUE_ANGLE = np.radians([0, 45, 60, 70, 80, 90])
_OBLIQUE_SHARE = np.array([1.0, 0.91, 0.73, 0.51, 0.24, 0.0])


def pyramid_db(wavelengths: ArrayLike, incidence: float = 0.0) -> FloatArray:
    """Reflectivity of typical pyramids so many `wavelengths` thick, `incidence` off the normal."""
    normal = _ONE_WAVELENGTH_DB + _DB_PER_E_FOLD * np.log(np.maximum(wavelengths, 1e-9))
    return np.asarray(np.clip(normal, BEST_DB, 0) * _oblique_share(incidence))


def pyramid_wavelengths(reflectivity_db: float, incidence: float = 0.0) -> float | None:
    """The thickness at which `pyramid_db` reaches a level, or None if none does."""
    share = _oblique_share(incidence)
    if reflectivity_db < BEST_DB * share or not share:
        return None
    return float(np.exp((min(reflectivity_db, 0) / share - _ONE_WAVELENGTH_DB) / _DB_PER_E_FOLD))


def _oblique_share(incidence: float) -> float:
    return float(np.interp(abs(incidence), _OBLIQUE_ANGLE, _OBLIQUE_SHARE))


@dataclass(frozen=True, eq=False)
class VendorTable:
    """For each angle of `incidence`, rising frequencies and the reflectivity in dB at them."""

    name: str
    incidence: FloatArray
    curves: tuple[tuple[FloatArray, FloatArray], ...]

    @classmethod
    def read(cls, file: DataFile) -> Self:
        table = read_table(file)
        frequency = table.column("frequency", units.FREQUENCY)
        level = table.column("reflectivity", units.LEVEL)
        angle = table.column("incidence", units.ANGLE) if table.has("incidence") else 0 * level
        repeated = np.ones(level.size, dtype=bool)
        repeated[np.unique([frequency, angle], axis=1, return_index=True)[1]] = False
        for wrong, problem in (
            (frequency <= 0, "a frequency is above zero. Correct it."),
            ((angle < 0) | (angle >= np.pi / 2), "incidence runs from 0° (head-on) to below 90°."),
            ((level > 0) & (level.min() < 0), "the other levels are negative. Add a minus sign."),
            (repeated, "this frequency and angle are listed already. Remove one of the rows."),
        ):
            if wrong.any():
                raise table.error(problem, int(wrong.argmax()))
        order = np.argsort(frequency)
        frequency, angle = frequency[order], angle[order]
        level = -np.abs(level[order])  # many data sheets print the loss, without its sign
        angles = np.unique(angle)
        curves = tuple((frequency[angle == a], level[angle == a]) for a in angles)
        return cls(file.name, angles, curves)

    @property
    def band(self) -> tuple[float, float]:
        """The frequencies that it covers at its smallest angle."""
        return float(self.curves[0][0][0]), float(self.curves[0][0][-1])

    def reflectivity_db(self, frequency: FloatArray, incidence: float) -> FloatArray:
        """Held above the table's frequencies; below them and past its angles, like a pyramid."""
        rows = []
        for known, level in self.curves:
            thinner = _DB_PER_E_FOLD * np.log(np.minimum(frequency / known[0], 1))
            rows.append(np.minimum(np.interp(np.log(frequency), np.log(known), level) + thinner, 0))
        angle = min(abs(incidence), float(self.incidence[-1]))
        weights = [np.interp(angle, self.incidence, unit) for unit in np.eye(len(rows))]
        beyond = _oblique_share(incidence) / _oblique_share(angle)
        return np.asarray(np.tensordot(weights, rows, 1) * beyond)


class Absorber(Section):
    """What lines one wall. It may be typed as a thickness, a table's file name, or "metal"."""

    thickness: Annotated[fields.Offset, fields.NOT_NEGATIVE] = 0.0
    """From the wall to the tips. Without a table, typical pyramids this thick are assumed."""
    table: Annotated[VendorTable, fields.from_file(VendorTable, VendorTable.read)] | None = None
    """A CSV file of `frequency_hz`, `reflectivity_db` and, if you have it, `incidence_deg`."""

    @property
    def bare(self) -> bool:
        return self.table is None and not self.thickness

    def reflectivity_db(self, frequency: ArrayLike, incidence: float = 0.0) -> FloatArray:
        """Against a metal plate, `incidence` radians off the normal, in either polarization."""
        frequency = np.asarray(frequency, dtype=np.float64)
        if self.table:
            return self.table.reflectivity_db(frequency, incidence)
        return pyramid_db(self.thickness * frequency / SPEED_OF_LIGHT, incidence)


def _as_keys(typed: Any) -> Any:
    if isinstance(typed, Mapping | Absorber):
        return typed
    named = str(typed).lower().endswith((".csv", ".tsv", ".txt", ".xlsx"))
    return {} if typed == "metal" else {"table" if named else "thickness": typed}


_Typed = Annotated[Absorber, BeforeValidator(_as_keys, json_schema_input_type=Absorber | str)]


class Lining(Section):
    """Each wall's absorber. Left and right are as seen from the source."""

    all: _Typed | None = None
    """For every wall that is not named."""
    left: _Typed | None = None
    right: _Typed | None = None
    floor: _Typed | None = None
    ceiling: _Typed | None = None
    back: _Typed | None = None
    """Behind the quiet zone."""
    front: _Typed | None = None
    """Behind the source."""

    @model_validator(mode="after")
    def _covers_every_wall(self) -> Self:
        for wall, absorber in self:
            if absorber is None and self.all is None and wall != "all":
                raise KeyProblem(wall, 'this wall has none. Name it, or add all = "0.3 m".')
        return self

    def on(self, wall: str) -> Absorber:
        absorber: Absorber = getattr(self, wall if getattr(self, wall) else "all")
        return absorber


def _on_all_walls(typed: Any) -> Any:
    one = isinstance(typed, Mapping) and typed and typed.keys() <= Absorber.model_fields.keys()
    return {"all": typed} if one or not isinstance(typed, Mapping | Lining) else typed


TypedLining = Annotated[
    Lining, BeforeValidator(_on_all_walls, json_schema_input_type=Lining | Absorber | str)
]
