"""Quantities as people type them: "12 GHz", "308 ± 0.3 K", "2e4 K +- 4 %".

Values come out in SI units and radians. Levels stay in decibels, and power is in dBm.
"""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass

from boresight.core.errors import InputError
from boresight.core.numerals import plain_signs
from boresight.core.uncertainty import Uncertain


@dataclass(frozen=True)
class Unit:
    """`scale` times the typed number, plus `offset`; then 10·log10 of that if `to_db`."""

    scale: float = 1.0
    offset: float = 0.0
    to_db: bool = False


@dataclass(frozen=True, eq=False)
class Dimension:
    """A kind of quantity and the units that it may be typed in."""

    name: str
    example: str
    units: Mapping[str, Unit]
    in_db: bool = False


def _scaled(scales: Mapping[str, float]) -> dict[str, Unit]:
    return {name: Unit(scale) for names, scale in scales.items() for name in names.split("|")}


_DEGREE = math.pi / 180
_CELSIUS, _FAHRENHEIT = Unit(1, 273.15), Unit(5 / 9, 459.67 * 5 / 9)

NUMBER = Dimension("plain number", "1.6 ± 0.03", _scaled({"": 1, "%": 0.01}))
FREQUENCY = Dimension(
    "frequency", "12 GHz", _scaled({"Hz": 1, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9, "THz": 1e12})
)
LENGTH = Dimension(
    "length",
    "1.2 m",
    _scaled({"m": 1, "km": 1e3, "cm": 0.01, "mm": 1e-3, "um|μm": 1e-6})
    | _scaled({"in|inch|inches": 0.0254, "ft|feet|foot": 0.3048, "mil": 2.54e-5}),
)
ANGLE = Dimension(
    "angle",
    "90 deg",
    _scaled({"deg|°|degree|degrees": _DEGREE, "rad": 1, "mrad": 1e-3})
    | _scaled({"arcmin": _DEGREE / 60, "arcsec": _DEGREE / 3600}),
)
DURATION = Dimension(
    "duration",
    "0.5 s",
    _scaled({"s|sec": 1, "ms": 1e-3, "us|μs": 1e-6, "ns": 1e-9, "ps": 1e-12})
    | _scaled({"min": 60, "h|hour|hours": 3600, "d|day|days": 86400}),
)
TEMPERATURE = Dimension(
    "temperature",
    "295 K",
    _scaled({"K": 1, "mK": 1e-3})
    | dict.fromkeys(("°C", "degC", "C"), _CELSIUS)
    | dict.fromkeys(("°F", "degF", "F"), _FAHRENHEIT),
)
TEMPERATURE_STEP = Dimension("temperature difference", "2 K", _scaled({"K": 1, "mK": 1e-3}))
VOLTAGE = Dimension("voltage", "0.392 V", _scaled({"V": 1, "mV": 1e-3, "uV|μV": 1e-6}))
PRESSURE = Dimension(
    "pressure",
    "1013 hPa",
    _scaled({"Pa": 1, "hPa|mbar": 100, "kPa": 1e3, "bar": 1e5, "atm": 101325})
    | _scaled({"mmHg|Torr": 101325 / 760, "inHg": 3386.389, "psi": 6894.757}),
)
RESISTANCE = Dimension("resistance", "50 ohm", _scaled({"ohm|ohms|Ω": 1, "kohm|kΩ": 1e3}))
CONDUCTIVITY = Dimension(
    "conductivity", "3.5e7 S/m", _scaled({"S/m": 1, "mS/m": 1e-3, "MS/m": 1e6})
)
ANGULAR_SPEED = Dimension(
    "angular speed",
    "6 deg/s",
    _scaled({"deg/s|°/s": _DEGREE, "deg/min": _DEGREE / 60, "rad/s": 1, "rpm": 6 * _DEGREE}),
)
SPEED = Dimension(
    "speed", "50 mm/s", _scaled({"m/s": 1, "cm/s": 0.01, "mm/s": 1e-3, "mm/min": 1e-3 / 60})
)
FLUX = Dimension("flux density", "1000 Jy", _scaled({"Jy": 1e-26, "kJy": 1e-23, "sfu": 1e-22}))
FIELD = Dimension("field strength", "10 V/m", _scaled({"V/m": 1, "mV/m": 1e-3, "uV/m|μV/m": 1e-6}))
LEVEL = Dimension("level", "-10 dB", {"dB": Unit()}, in_db=True)
GAIN = Dimension(
    "gain", "16.5 dBi", {"dBi": Unit(), "dB": Unit(), "dBd": Unit(1, 2.15)}, in_db=True
)
POWER = Dimension(
    "power",
    "0 dBm",
    {"dBm": Unit(), "dBW": Unit(1, 30), "W": Unit(1e3, to_db=True), "mW": Unit(to_db=True)},
    in_db=True,
)

_NUMBER = r"[-+]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
_PART = re.compile(rf"\s*({_NUMBER})\s*([^\d\s.,+-].*?)?\s*", re.ASCII)
_PLUS_MINUS = re.compile(r"±|\+/-|\+-")
# Letter case is forgiven, except where it could turn milli into mega.
_CASE_MATTERS = frozenset({"mm", "ms", "mv", "mw", "mk", "ms/m", "mv/m"})


def find_unit(name: str, dimension: Dimension) -> Unit | None:
    """The unit of `dimension` that `name` spells, if any."""
    name = unicodedata.normalize("NFKC", name.replace("º", "°")).replace(" ", "")
    if name in dimension.units:
        return dimension.units[name]
    if name.lower() in _CASE_MATTERS:
        return None
    return next((u for known, u in dimension.units.items() if known.lower() == name.lower()), None)


def find_column_unit(name: str, dimension: Dimension) -> Unit | None:
    """The same for a heading's unit, which has lost its letter case: `mhz`, `v_per_m`."""
    name = name.replace("_per_", "/").replace("percent", "%")
    return next((unit for known, unit in dimension.units.items() if known.lower() == name), None)


def parse(typed: object, dimension: Dimension) -> Uncertain:
    """The value and standard uncertainty of a typed quantity.

    >>> parse("20 ± 0.5 °C", TEMPERATURE)
    Uncertain(value=293.15, u=0.5)
    """
    like = f'Write it like "{dimension.example}".'
    if isinstance(typed, bool) or not isinstance(typed, str | int | float):
        raise InputError(f"expected one {dimension.name}. {like}")
    text = re.sub(r"\s", " ", plain_signs(str(typed).replace("º", "°")))
    parts = [_PART.fullmatch(part) for part in _PLUS_MINUS.split(text)]
    found = [(_number(part[1]), part[2] or "") for part in parts if part]
    if len(found) != len(parts) or len(found) > 2:
        raise InputError(f'"{typed}" is not a number and a unit. {like}')
    (number, name), (spread, spread_name) = found[0], found[-1]
    if not name and spread_name != "%":
        name = spread_name
    if not name and "" not in dimension.units:
        raise InputError(f"{typed} has no unit. {like}")
    unit = _unit(name, dimension)
    value = number * unit.scale + unit.offset
    if not math.isfinite(value) or (unit.to_db and value <= 0):
        raise InputError(f'"{typed}" is not a possible {dimension.name}. {like}')
    u = None
    if len(found) == 2:
        u = _spread(spread, spread_name or name, name, value, dimension)
    return Uncertain(10 * math.log10(value) if unit.to_db else value, u)


def _spread(spread: float, name: str, value_name: str, value: float, dimension: Dimension) -> float:
    if spread < 0:
        raise InputError("an uncertainty cannot be negative. Drop the minus sign after ±.")
    unit = _unit(value_name, dimension)
    if dimension.in_db and name.lower() == "db":
        return spread
    if name == "%" and value_name != "%":
        if dimension.in_db and not unit.to_db:
            raise InputError("a percentage of decibels is ambiguous. Give the ± in dB.")
        u = abs(value) * spread / 100
    elif _unit(name, dimension).to_db != unit.to_db:
        raise InputError(f"{name} does not go with {value_name}. Give the ± in dB.")
    else:
        u = spread * _unit(name, dimension).scale
    return 10 / math.log(10) * u / value if unit.to_db else u


def _unit(name: str, dimension: Dimension) -> Unit:
    unit = find_unit(name, dimension)
    if unit is None:
        known = ", ".join(known or "none" for known in dimension.units)
        raise InputError(f'"{name}" is not a unit of {dimension.name}. Use one of: {known}.')
    return unit


def _number(text: str) -> float:
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text):
        raise InputError(
            f'"{text}" could mean {text.replace(",", "")} or {text.replace(",", ".")}. '
            "Write the one that you mean."
        )
    return float(text.replace(",", "."))
