"""Numbers as an engineer writes them."""

import math
from typing import TypeAlias

import numpy as np

from boresight.core.numeric import FloatArray

Value: TypeAlias = float | bool | str | FloatArray | tuple[float, ...] | None

_PREFIXES = {
    "Hz": ((1e9, "GHz"), (1e6, "MHz"), (1e3, "kHz"), (1.0, "Hz")),
    "m": ((0.1, "m"), (1e-4, "mm"), (0.0, "µm")),
    "s": ((0.1, "s"), (1e-4, "ms"), (1e-6, "µs"), (0.0, "ns")),
}
_SIZES = {"GHz": 1e9, "MHz": 1e6, "kHz": 1e3, "mm": 1e-3, "µm": 1e-6}
_SIZES |= {"ms": 1e-3, "µs": 1e-6, "ns": 1e-9}


def prefixed(value: float, unit: str) -> tuple[float, str]:
    """The size and name of the multiple of `unit` that suits `value`: (1e9, "GHz")."""
    name = next((name for least, name in _PREFIXES.get(unit, ()) if abs(value) >= least), unit)
    return (_SIZES.get(name, 1.0), name) if value and name != unit else (1.0, unit)


def show(value: Value, unit: str = "", expanded: Value = None) -> str:
    """A value in `unit`, rounded to two digits of its expanded uncertainty if it has one.

    >>> show(12.0132, "dBi", 0.224), show(1.3e9, "Hz")
    ('12.01 ± 0.22 dBi', '1.3 GHz')
    """
    if value is None:
        return "none"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value
    if isinstance(value, tuple | list | np.ndarray) and np.ndim(value):
        spreads = np.broadcast_to(np.asarray(expanded, dtype=float), np.shape(value))
        return ", ".join(show(v, unit, u) for v, u in zip(value, spreads, strict=True)) or "none"
    number, spread = float(np.asarray(value)), float(np.asarray(expanded, dtype=float))
    if not math.isfinite(number):
        return "none" if math.isnan(number) else "unbounded"
    size, name = prefixed(spread if abs(number) < spread < math.inf else number, unit)
    number, spread = number / size, spread / size
    if 0 < spread < math.inf:
        finest = 3 if name.startswith("dB") or name == "°" else 6
        places = min(max(1 - math.floor(math.log10(spread)), 0), finest)
        text = f"{number:z.{places}f} ± {max(spread, 10**-places):.{places}f}"
    elif name.startswith("dB") or name == "°":
        text = f"{round(number, 3 if abs(number) < 1 else 2):zg}"
    elif isinstance(value, int | np.integer) and size == 1:
        text = f"{value:,}"
    else:
        digits = 6 if unit == "Hz" else 4
        text = f"{number:,.0f}" if 1e4 <= abs(number) < 1e6 else f"{number:z.{digits}g}"
    return f"{text}{'' if name in ('', '°') else ' '}{name}"


def difference_unit(unit: str) -> str:
    """A difference of two levels is in plain decibels, whatever they were referred to."""
    return "dB" if unit.startswith("dB") else unit


def show_angle(radians: float) -> str:
    return show(math.degrees(radians), "°")


def show_duration(seconds: float) -> str:
    """Such as "45 s", "12 min 5 s" or "3 h 20 min"."""
    minutes, rest = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    if hours:
        return f"{hours} h {minutes} min"
    return f"{minutes} min {rest} s" if minutes else f"{rest} s"
