"""The signal as a linear antenna turns about the line of sight, and the wave that explains it."""

from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from boresight.core import fields, units
from boresight.core.errors import InputError
from boresight.core.files import DataFile
from boresight.core.numeric import FloatArray
from boresight.core.tables import read_table
from boresight.core.uncertainty import Uncertain, few_readings
from boresight.measurements.components import Components
from boresight.measurements.polarization import ellipse
from boresight.measurements.reduction import Accuracy

_ANGLES = ("angle", "polarization", "roll")


@dataclass(frozen=True, eq=False)
class Roll:
    """`angle` runs from the test antenna's x axis toward its y axis. The largest `signal` is 1."""

    angle: FloatArray
    signal: np.ndarray
    phased: bool
    frequency: float | None = None
    name: str = ""

    @classmethod
    def of(
        cls,
        angle: FloatArray,
        signal: np.ndarray,
        phased: bool,
        frequency: float | None = None,
        name: str = "",
    ) -> "Roll":
        roll = cls(angle, signal / max(np.abs(signal).max(), 1e-300), phased, frequency, name)
        basis = roll._basis
        if len(basis) < basis.shape[1] or np.linalg.cond(basis) > 30 or not signal.any():
            raise InputError(
                "its angles do not fix an ellipse. Measure a signal at three or more angles that "
                "are spread over half a turn.",
                name,
            )
        return roll

    @property
    def _basis(self) -> FloatArray:
        if self.phased:
            return np.column_stack([np.cos(self.angle), np.sin(self.angle)])
        return np.column_stack([self.angle**0, np.cos(2 * self.angle), np.sin(2 * self.angle)])

    def fit(self) -> "RollFit":
        basis, size = self._basis, np.abs(self.signal)
        # Noise on a field is twice the field times as large on its power.
        weight = np.ones(size.size) if self.phased else 1 / (2 * size.clip(1e-3))
        data = self.signal if self.phased else size**2
        solve = np.linalg.pinv(basis * weight[:, None]) * weight
        terms = solve @ data
        spare = (size.size - basis.shape[1]) * (2 if self.phased else 1)
        left = np.linalg.norm((basis @ terms - data) * weight)
        scatter = float(left / np.sqrt(spare)) * few_readings(spare) if spare else None
        return RollFit(self, terms, np.linalg.qr((solve / weight).T).R.T, scatter)


@dataclass(frozen=True, eq=False)
class RollFit:
    """`terms` of cos α and sin α in the field or, without phase, of 1, cos 2α and sin 2α in power.

    `mixing` turns independent errors of one reading's size into errors of the terms.
    """

    roll: Roll
    terms: np.ndarray
    mixing: FloatArray
    scatter: float | None

    def inputs(self, name: str, accuracy: Accuracy) -> dict[str, Uncertain]:
        """For `propagate`. `components` takes them back."""
        count = 4 if self.roll.phased else 3
        errors = {f"scatter@{name}{i}": self.scatter for i in range(count)}
        errors |= {f"angle@{name}": accuracy.angle, "linearity": accuracy.linearity}
        return {key: Uncertain(0.0, u) for key, u in errors.items()}

    def components(self, name: str, x: Any, left: bool = True) -> Components:
        """The field at 0° and 90°. Without phase, the sense has to be given as `left`."""
        errors = np.array([x[f"scatter@{name}{i}"] for i in range(4 if self.roll.phased else 3)])
        if self.roll.phased:
            point = ellipse.stokes(*(self.terms + self.mixing @ (errors[:2] + 1j * errors[2:])))
            left = bool(point[2] > 0)
        else:
            mean, cos, sin = self.terms + self.mixing @ errors
            point = np.array([cos, sin, np.sqrt(max(mean**2 - cos**2 - sin**2, 0))])
        ratio = ellipse.axial_ratio_db(point) * (1 + x["linearity"] / 10)
        return ellipse.from_ellipse(ratio, ellipse.tilt(point) + x[f"angle@{name}"], left)

    def curve(self, angle: FloatArray) -> FloatArray:
        """The fitted power at any angles."""
        values = Roll(angle, angle, self.roll.phased)._basis @ self.terms
        return np.asarray(np.abs(values) ** 2 if self.roll.phased else values.clip(0))


def read_rolls(file: DataFile) -> tuple[Roll, ...]:
    """From `angle_deg`, `level_db` and perhaps `phase_deg` and `frequency_hz`."""
    table = read_table(file)
    angle = table.column(next(filter(table.has, _ANGLES), "angle"), units.ANGLE)
    phased = table.has_complex("level")
    signal = table.complex("level") if phased else 10 ** (table.column("level", units.LEVEL) / 20)
    if not table.has("frequency"):
        return (Roll.of(angle, signal, phased, None, file.name),)
    frequency = table.column("frequency", units.FREQUENCY)
    return tuple(
        Roll.of(angle[frequency == f], signal[frequency == f], phased, float(f), file.name)
        for f in np.unique(frequency)
    )


RollsFile = Annotated[tuple[Roll, ...], fields.from_file(tuple, read_rolls)]
