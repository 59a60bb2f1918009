"""The shape that every method's arithmetic takes."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Annotated, Any, Self

import numpy as np
from pydantic import ValidatorFunctionWrapHandler, WrapValidator

from boresight.core import fields
from boresight.core.document import Section
from boresight.core.numeric import FloatArray, Real
from boresight.core.result import Result


@dataclass(frozen=True, eq=False)
class Curve:
    """An error that varies with `frequency`, which ascends. Beyond its ends it stays level."""

    frequency: FloatArray
    values: FloatArray


def value_at(stated: Curve | float | None, frequency: Real | None) -> Real | None:
    if not isinstance(stated, Curve):
        return stated
    if frequency is None:
        return float(stated.values.max())
    return np.interp(frequency, stated.frequency, stated.values)


def _or_curve(typed: Any, check: ValidatorFunctionWrapHandler) -> Any:
    return typed if isinstance(typed, Curve) else check(typed)


OR_CURVE = WrapValidator(_or_curve)
_Fraction = Annotated[fields.Number, fields.NOT_NEGATIVE]
_Spread = Annotated[fields.Angle, fields.NOT_NEGATIVE]


class Accuracy(Section):
    """`[accuracy]`: what the lab knows of its own errors, each as one standard uncertainty.

    A key left out appears in budgets as not stated. From Python, `reflectivity` and the three
    `distance` keys may each be a `Curve`; read those through `at` or `term`.
    """

    linearity: fields.Loss | None = None
    """Receiver error for each 10 dB between two levels."""
    drift: fields.Loss | None = None
    """Change of the instruments' level between two readings that are compared."""
    cable_flex: fields.Loss | None = None
    """Change of level when cables are moved and connectors made again."""
    reflection: _Fraction | None = None
    """Error of a corrected reflection coefficient's magnitude, such as 0.005."""
    phase: _Spread | None = None
    """Error of one phase reading, cable flex included."""
    angle: _Spread | None = None
    """Error of one read-back angle."""
    alignment: fields.Loss | None = None
    """Error of one link's level from pointing, placing and rolling the antennas."""
    cross_polarization: fields.LevelBelow | None = None
    """Level of the source's own cross-polar field, where it is not corrected."""
    reflectivity: Annotated[fields.LevelBelow, OR_CURVE] | None = None
    """Level of the range's stray signals below the direct one."""
    distance: Annotated[fields.Loss, OR_CURVE] | None = None
    """Error of gain that the finite range and the source's taper leave uncorrected."""
    distance_sidelobe: Annotated[fields.Loss, OR_CURVE] | None = None
    """Error of the first sidelobe's level from the same two causes."""
    distance_beamwidth: Annotated[_Fraction, OR_CURVE] | None = None
    """Error of the beamwidth from the same two causes, as a share of it, such as "0.5 %"."""

    def term(self, key: str, frequency: Real | None = None) -> Real | None:
        """One key at each frequency. Without a frequency, a curve gives its worst value."""
        return value_at(getattr(self, key), frequency)

    def at(self, frequency: float | None) -> Self:
        """With every curve replaced by its value at one frequency."""
        curves = (key for key, stated in self if isinstance(stated, Curve))
        return self.model_copy(update={key: self.term(key, frequency) for key in curves})

    def linearity_db(self, difference_db: Real) -> Real | None:
        """The uncertainty of a measured `difference_db` between two levels."""
        return scaled(self.linearity, np.abs(difference_db) / 10)

    def stray_field(self, frequency: Real | None = None) -> Real | None:
        """The standard deviation that strays of unknown phase add to a field, over its peak."""
        return unknown_phase(self.term("reflectivity", frequency))


def unknown_phase(level_db: Real | None) -> Real | None:
    """The standard deviation that a field this far below another, in any phase, gives it."""
    return None if level_db is None else 10 ** (level_db / 20) / 2**0.5


def scaled(u: Real | None, sensitivity: Real) -> Real | None:
    """An uncertainty's share of a figure. What was not stated stays so."""
    return None if u is None else u * sensitivity


class Reduction(Section):
    """A method's inputs. Its fields are the keys of the file that `boresight reduce` reads."""

    @abstractmethod
    def reduce(self) -> Result:
        """The figures that follow from these inputs."""
