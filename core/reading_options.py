"""What a user can say about a data file that the file itself leaves open."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from boresight.core import units
from boresight.core.errors import InputError, located, suggestion

_CHOICES = {
    "decimal": ("point", "comma"),
    "level_unit": ("db", "power", "field"),
    "scale": ("relative", "directivity", "gain", "realized gain"),
    "time_sign": ("plus", "minus"),
}
_DIMENSIONS = {
    "angle_unit": units.ANGLE,
    "frequency_unit": units.FREQUENCY,
    "length_unit": units.LENGTH,
}


@dataclass(frozen=True)
class ReadingOptions:
    """Each is an option of `inspect`, and a key beside `file` in a TOML file's inline table."""

    format: str | None = None
    """The format, where it is not recognized."""
    encoding: str | None = None
    sheet: str | None = None
    """The name of a workbook's sheet."""
    decimal: str | None = None
    columns: tuple[str, ...] = ()
    """Headings for a table's columns from left to right, in place of its own. "-" skips one."""
    level: str | None = None
    """The heading of the column that holds the level, where several could."""
    block: int | None = None
    """Which of a file's patterns to take, counted from 1."""
    plane: str | None = None
    """The one cut to take: "horizontal", "phi=90", "theta=90"."""
    angle_unit: str | None = None
    frequency_unit: str | None = None
    length_unit: str | None = None
    level_unit: str | None = None
    frequency: float | None = None
    """The frequency of a file that states none, or the one to take from among several."""
    scale: str | None = None
    """What a pattern's levels are."""
    time_sign: str | None = None
    """The sign in the file's time factor, exp(±jωt)."""

    def __post_init__(self) -> None:
        for key, choices in _CHOICES.items():
            if (word := getattr(self, key)) not in (None, *choices):
                raise InputError(f'"{word}" is not known. {suggestion(word, choices)}', key)
        for key, dimension in _DIMENSIONS.items():
            if (word := getattr(self, key)) and units.find_unit(word, dimension) is None:
                raise InputError(f'"{word}" is not known. {suggestion(word, dimension.units)}', key)
        if self.frequency is not None and not self.frequency > 0:
            raise InputError("this must be above zero.", "frequency")
        if self.block is not None and not (type(self.block) is int and self.block > 0):
            raise InputError("expected a whole number from 1 upward.", "block")
        try:
            "".encode(self.encoding or "utf-8")
        except (LookupError, ValueError):
            problem = f'"{self.encoding}" is not known. Use a name such as utf-8 or cp1250.'
            raise InputError(problem, "encoding") from None

    @classmethod
    def parse(cls, typed: Mapping[str, Any]) -> "ReadingOptions":
        """From words as a user types them, on the command line or in TOML."""
        known = [field.name for field in fields(cls)]
        options: dict[str, Any] = {}
        for key, value in typed.items():
            if key not in known:
                raise InputError(f"this key is not known. {suggestion(key, ['file', *known])}", key)
            if value is None:
                continue
            if key == "frequency":
                with located(key):
                    options[key] = units.parse(value, units.FREQUENCY).value
            elif key == "block":
                options[key] = value
            elif key == "plane":
                options[key] = str(value).lower().replace(" ", "")
            elif key == "columns":
                names = value if isinstance(value, list | tuple) else str(value).split(",")
                options[key] = tuple(str(name).strip() for name in names)
            else:
                options[key] = str(value).lower() if key in _CHOICES else str(value)
        return cls(**options)

    def unit(self, dimension: units.Dimension) -> units.Unit | None:
        """The unit that the user gave for bare numbers of this dimension."""
        name = next((getattr(self, k) for k, d in _DIMENSIONS.items() if d is dimension), None)
        return units.find_unit(name, dimension) if name else None
