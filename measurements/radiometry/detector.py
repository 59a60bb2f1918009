"""What a radiometer puts out: volts from a detector, or power from a power meter."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import PlainValidator, ValidationInfo

from boresight.core import fields, units
from boresight.core.document import KeyProblem, Section
from boresight.core.errors import InputError
from boresight.core.numeric import DB_PER_NEPER, FloatArray
from boresight.core.tables import DataTable
from boresight.core.uncertainty import Uncertain

_WATTS = units.Dimension(
    "power",
    "1.2 uW",
    {
        name: units.Unit(scale)
        for name, scale in {"W": 1, "mW": 1e-3, "uW": 1e-6, "μW": 1e-6, "nW": 1e-9}.items()
    },
)


@dataclass(frozen=True)
class Output(Uncertain):
    """A reading in volts or in watts. Either is taken to be a straight line in noise power."""

    unit: str = "V"


def _watts(dbm: Any) -> Any:
    return 1e-3 * 10 ** (dbm / 10)


def _output(typed: Any, info: ValidationInfo) -> Output:
    if isinstance(typed, Output):
        return typed
    text = str(typed).lower()
    if not isinstance(typed, str) or not ("w" in text or "dbm" in text):
        volts = fields.Quantity(units.VOLTAGE, uncertain=True)(typed, info)
        assert isinstance(volts, Uncertain)
        return Output(volts.value, volts.u)
    if "db" not in text:
        power = units.parse(typed, _WATTS)
        return Output(power.value, power.u, "W")
    level = units.parse(typed, units.POWER)
    watts = _watts(level.value)
    return Output(watts, level.u and 2 * watts * level.u / DB_PER_NEPER, "W")


MeasuredOutput = Annotated[Output, PlainValidator(_output, json_schema_input_type=str)]


def output_column(table: DataTable, stem: str = "reading") -> tuple[FloatArray, str]:
    """The column `stem_v`, `stem_w` or `stem_dbm`, in volts or watts, and which of them."""
    named = [h.removeprefix(f"{stem}_") for h in table.headings if h.startswith(f"{stem}_")]
    if any(name.endswith("w") and not name.startswith("db") for name in named):
        return table.column(stem, _WATTS), "W"
    if any(name.startswith("db") for name in named):
        return _watts(table.column(stem, units.POWER)), "W"
    return table.column(stem, units.VOLTAGE), "V"


def inputs_of(section: Section | None, prefix: str = "") -> dict[str, Uncertain]:
    """Every quantity of a section and of those within it that can carry a ±, by its dotted key."""
    found: dict[str, Uncertain] = {}
    for key, value in section or ():
        name = f"{prefix}.{key}".lstrip(".")
        if isinstance(value, Uncertain):
            found[name] = value
        elif isinstance(value, Section):
            found |= inputs_of(value, name)
    return found


def values_of(inputs: Mapping[str, Uncertain]) -> dict[str, float]:
    return {name: given.value for name, given in inputs.items()}


def common_unit(readings: Iterable[tuple[str, str]]) -> str:
    """The one unit of these (key, unit) pairs."""
    first = None
    for key, unit in readings:
        first = first or (key, unit)
        if unit != first[1]:
            raise KeyProblem(
                key, f"this is in {unit} but {first[0]} is in {first[1]}. Read all on one meter."
            )
    if first is None:
        raise InputError("there is no reading. Add one.")
    return first[1]
