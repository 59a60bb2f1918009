"""Types for the keys of a `Section`.

A setting such as `Length` is a float in SI units. A `Measured…` type is an `Uncertain`, and is
used wherever a ± would reach a result.
"""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BeforeValidator, PlainValidator, ValidationInfo

from boresight.core import units
from boresight.core.document import named_file
from boresight.core.errors import InputError
from boresight.core.files import DataFile
from boresight.core.uncertainty import Uncertain
from boresight.core.units import Dimension

T = TypeVar("T")


@dataclass(frozen=True)
class Quantity:
    """Reads one key as a quantity of a dimension."""

    dimension: Dimension
    uncertain: bool

    def __call__(self, typed: Any, info: ValidationInfo) -> Uncertain | float:
        if isinstance(typed, Uncertain):
            quantity = typed
        elif info.context is None and isinstance(typed, int | float):
            quantity = Uncertain(float(typed))
        else:
            quantity = units.parse(typed, self.dimension)
        if self.uncertain:
            return quantity
        if quantity.u is not None:
            raise InputError("this is a setting, and its ± would reach no result. Remove the ±.")
        return quantity.value


def setting(dimension: Dimension) -> PlainValidator:
    return PlainValidator(Quantity(dimension, False), json_schema_input_type=str | float)


def measured(dimension: Dimension) -> PlainValidator:
    return PlainValidator(Quantity(dimension, True), json_schema_input_type=str | float)


def such_that(holds: Callable[[float], bool], problem: str) -> AfterValidator:
    """Refuse, with `problem`, a quantity for which `holds` is false."""

    def check(quantity: Any) -> Any:
        if not holds(quantity.value if isinstance(quantity, Uncertain) else quantity):
            raise InputError(problem)
        return quantity

    return AfterValidator(check)


def data_file(typed: Any, info: ValidationInfo) -> DataFile:
    """The file that a key names, relative to the document that names it."""
    return named_file(typed, info.context)


def from_file(kind: type[T], read: Callable[[DataFile], T]) -> PlainValidator:
    """A key that names a file to `read`. From Python it may be the `kind` itself."""

    def load(typed: Any, info: ValidationInfo) -> T:
        return typed if isinstance(typed, kind) else read(data_file(typed, info))

    return PlainValidator(load, json_schema_input_type=str | dict[str, Any])


def _instant(typed: Any) -> datetime:
    if isinstance(typed, str):
        try:
            typed = datetime.fromisoformat(typed)
        except ValueError:
            typed = None
    if isinstance(typed, datetime):
        return typed.astimezone(UTC) if typed.tzinfo else typed.replace(tzinfo=UTC)
    if isinstance(typed, date):
        return datetime(typed.year, typed.month, typed.day, tzinfo=UTC)
    raise InputError("expected a date and time, like 2027-03-08T22:00:00Z.")


ONE_OR_MORE = BeforeValidator(lambda typed: typed if isinstance(typed, list | tuple) else [typed])
POSITIVE = such_that(lambda value: value > 0, "this must be above zero.")
NOT_NEGATIVE = such_that(lambda value: value >= 0, "this cannot be negative. Drop the minus sign.")
_ABOVE_ABSOLUTE_ZERO = such_that(lambda value: value >= 0, "this is below absolute zero.")
_A_VSWR = such_that(lambda value: value >= 1, "a VSWR is 1 or more.")
_BELOW_CARRIER = such_that(
    lambda value: value <= 0, 'this is a level below the peak. Write it negative, like "-30 dB".'
)

Frequency = Annotated[float, setting(units.FREQUENCY), POSITIVE]
Length = Annotated[float, setting(units.LENGTH), POSITIVE]
Offset = Annotated[float, setting(units.LENGTH)]
Angle = Annotated[float, setting(units.ANGLE)]
AngleStep = Annotated[float, setting(units.ANGLE), POSITIVE]
Duration = Annotated[float, setting(units.DURATION), NOT_NEGATIVE]
Level = Annotated[float, setting(units.LEVEL)]
LevelBelow = Annotated[float, setting(units.LEVEL), _BELOW_CARRIER]
Loss = Annotated[float, setting(units.LEVEL), NOT_NEGATIVE]
Gain = Annotated[float, setting(units.GAIN)]
Power = Annotated[float, setting(units.POWER)]
Temperature = Annotated[float, setting(units.TEMPERATURE), _ABOVE_ABSOLUTE_ZERO]
Conductivity = Annotated[float, setting(units.CONDUCTIVITY), POSITIVE]
Number = Annotated[float, setting(units.NUMBER)]
Vswr = Annotated[float, setting(units.NUMBER), _A_VSWR]
Instant = Annotated[datetime, PlainValidator(_instant, json_schema_input_type=str)]

MeasuredLength = Annotated[Uncertain, measured(units.LENGTH), POSITIVE]
MeasuredAngle = Annotated[Uncertain, measured(units.ANGLE)]
MeasuredLevel = Annotated[Uncertain, measured(units.LEVEL)]
MeasuredLoss = Annotated[Uncertain, measured(units.LEVEL), NOT_NEGATIVE]
MeasuredGain = Annotated[Uncertain, measured(units.GAIN)]
MeasuredTemperature = Annotated[Uncertain, measured(units.TEMPERATURE), _ABOVE_ABSOLUTE_ZERO]
MeasuredVoltage = Annotated[Uncertain, measured(units.VOLTAGE)]
MeasuredPressure = Annotated[Uncertain, measured(units.PRESSURE), POSITIVE]
MeasuredNumber = Annotated[Uncertain, measured(units.NUMBER)]
MeasuredVswr = Annotated[Uncertain, measured(units.NUMBER), _A_VSWR]
