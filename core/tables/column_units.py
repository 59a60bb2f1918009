"""A column's unit: from its heading, from the user, or from values that leave no doubt."""

import numpy as np

from boresight.core import units
from boresight.core.files import DataFile
from boresight.core.numeric import FLOOR_DB, FloatArray, field_db, power_db
from boresight.core.tables.headings import Heading
from boresight.core.units import Dimension, Unit

_OPTIONS = {
    units.ANGLE: "degrees or radians. Say which with --angle-unit deg or --angle-unit rad",
    units.FREQUENCY: "Hz, MHz or GHz. Say which with --frequency-unit",
    units.LENGTH: "m, mm or another unit. Say which with --length-unit",
}
_MOST_DB = 1000.0  # beyond this a level is a placeholder for a null, or no level at all


def in_si(file: DataFile, heading: Heading, values: FloatArray, dimension: Dimension) -> FloatArray:
    """`values`, which stand under `heading`, in SI units."""
    given = file.options.unit(dimension)
    if heading.unit:
        unit = units.find_column_unit(heading.unit, dimension)
        if unit is None:
            raise file.error(
                f"the unit of {heading.title} is not one of {dimension.name}. Use one of: "
                f"{', '.join(dimension.units)}."
            )
        # An option for a file's directions must not turn its phases too.
        unit = unit if "phase" in (heading.stem, heading.part) else given or unit
        _check_angles(file, heading, values, dimension, unit)
    else:
        unit = given or dimension.units.get("") or _evident_unit(file, heading, values, dimension)
    if np.abs(values).max() > 1e30 or (unit.to_db and values.min() <= 0):
        raise file.error(f"{heading.title} holds an impossible {dimension.name}. Correct it.")
    scaled = values * unit.scale + unit.offset
    return power_db(scaled) if unit.to_db else scaled


def _evident_unit(
    file: DataFile, heading: Heading, values: FloatArray, dimension: Dimension
) -> Unit:
    name = None
    if dimension is units.ANGLE:
        if _spans_radians(values):
            name = "rad"
        elif np.abs(values).max() > 2.2 * np.pi or not values.any():
            name = "deg"
    elif dimension is units.FREQUENCY and values.min() >= 1e6:
        name = "Hz"
    if name is None:
        cure = _OPTIONS.get(dimension, "any unit. Put the unit in the heading, or use --columns")
        raise file.error(f"{heading.title} has no unit, and could be in {cure}.")
    file.note(f"{heading.title} has no unit; its values show that it is in {name}.")
    return dimension.units[name]


def _spans_radians(values: FloatArray) -> bool:
    """Whether even steps make up a half or a whole turn of radians, as no round degrees do."""
    distinct = np.unique(values)
    if distinct.size < 4 or np.abs(distinct).max() > 2.2 * np.pi:
        return False
    span, step = np.ptp(distinct), np.median(np.diff(distinct))
    turns = np.array([span, span + step])[:, None] / (np.pi, 2 * np.pi)
    return bool(np.abs(turns - 1).min() < 1e-3)


def _check_angles(
    file: DataFile, heading: Heading, values: FloatArray, dimension: Dimension, unit: Unit
) -> None:
    if dimension is not units.ANGLE or "phase" in (heading.stem, heading.part):
        return
    if file.options.angle_unit is None:
        if unit.scale == 1 and np.abs(values).max() > 5 * np.pi:
            file.warn(f"{heading.title} looks like degrees. If it is, add --angle-unit deg.")
        elif heading.unit == "deg" and np.abs(values).max() < 7 and _spans_radians(values):
            file.warn(f"{heading.title} looks like radians. If it is, add --angle-unit rad.")


def in_decibels(
    file: DataFile, heading: Heading, values: FloatArray, dimension: Dimension
) -> FloatArray:
    """Levels in decibels, from decibels or from a ratio of fields or of powers."""
    kind = "db" if heading.in_db else file.options.level_unit or _evident_kind(heading, values)
    if kind is None:
        raise file.error(
            f"{heading.title} could be in decibels or a plain ratio. Say which with "
            "--level-unit db, --level-unit power or --level-unit field."
        )
    if not heading.unit and not file.options.level_unit:
        said = "in decibels" if kind == "db" else f"a ratio of {kind}s"
        file.note(f"{heading.title} has no unit, and was taken to be {said}.")
    if kind == "db":
        if values.max() > _MOST_DB:
            raise file.error(f"{heading.title} reaches {values.max():g}, which is not decibels.")
        unit = units.find_column_unit(heading.unit, dimension) or Unit()
        return np.maximum(values + unit.offset, FLOOR_DB)
    if values.min() < 0:
        raise file.error(f"{heading.title} is not a magnitude throughout. Try --level-unit db.")
    return field_db(values * field_scale(heading)) if kind == "field" else power_db(values)


def field_scale(heading: Heading) -> float:
    """The volts in a column's unit. A solver may give one component in mV and the next in V."""
    found = (units.find_column_unit(heading.unit, kind) for kind in (units.VOLTAGE, units.FIELD))
    return next((unit.scale for unit in found if unit), 1.0)


def _evident_kind(heading: Heading, values: FloatArray) -> str | None:
    if heading.unit in ("w", "mw"):
        return "power"
    if heading.unit.endswith(("v", "v_per_m")):
        return "field"
    if not heading.unit and values.min() < 0:
        return "db"
    if heading.unit == "linear" and any(w in heading.stem for w in ("gain", "power", "directiv")):
        return "power"
    is_ratio = heading.stem[1:].isdigit() and values.max() < 1.1  # a passive S-parameter
    return "field" if heading.part == "mag" and (heading.unit == "linear" or is_ratio) else None
