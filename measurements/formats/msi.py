"""MSI or Planet files: a horizontal and a vertical cut, as attenuation below the antenna's gain."""

import math
import re
from collections.abc import Mapping

import numpy as np

from boresight.core import limits, units
from boresight.core.files import DataFile
from boresight.core.numerals import NUMERAL, word_number
from boresight.core.numeric import FLOOR_DB, FloatArray
from boresight.core.text import one_line
from boresight.measurements.cut import Cut
from boresight.measurements.formats.contents import Contents
from boresight.measurements.formats.lines import Lines

PLANES = ("horizontal", "vertical")
_SECTION = re.compile(
    r"(?im)^[ \t\"]*(horizontal|vertical)(?:[ \t,;:\"]+(\d+)(?:\.0*)?)?[ \t,;\"]*$"
)
_KEY_END = re.compile(r"(?i)[\s,;:=]+|(?=[(\[])|_(?=db[id]|[kmg]hz)")  # GAIN(dBi), GAIN_dBi
_DIPOLE_DBI = units.GAIN.units["dBd"].offset
_STATED = {
    "H_WIDTH": "horizontal_hpbw_deg",
    "V_WIDTH": "vertical_hpbw_deg",
    "FRONT_TO_BACK": "front_to_back_db",
    "ELECTRICAL_TILT": "downtilt_deg",
}
_WORDS = ("NAME", "MAKE", "TILT", "POLARIZATION", "COMMENT")


def recognizes(file: DataFile) -> bool:
    return bool(_SECTION.search(file.head))


def read(file: DataFile) -> Contents:
    lines, keys, planes = Lines(file), dict[str, str](), dict[str, FloatArray]()
    while lines.more():
        if planes and lines.at_numbers():
            lines.finish()
        line = lines.take("")
        if section := _SECTION.fullmatch(line):
            if section[1].lower() in planes:
                raise lines.error("it holds this cut twice. Keep one antenna in a file.")
            planes[section[1].lower()] = _plane(lines, section[2])
        else:
            key, value = [*_KEY_END.split(line.replace('"', ""), maxsplit=1), ""][:2]
            keys.setdefault(key.upper(), value.strip(" \t,;"))
    for plane in set(PLANES) - set(planes):
        file.warn(f"it has no {plane} cut. If the file was cut off, copy it again.")
    gain, frequency = _gain(file, keys.get("GAIN", "")), _frequency(file, keys.get("FREQUENCY", ""))
    cuts = {
        name: (
            Cut.from_samples(np.radians(angle), level + (gain or 0), frequency, gain is not None),
        )
        for name in PLANES
        if name in planes
        for angle, level in [(planes[name][:, 0], _levels(file, planes[name][:, 1]))]
    }
    file.note(
        "horizontal angles run clockwise from above, and vertical ones down from the horizon."
    )
    stated = {name: _numbers(keys.get(key, "")) for key, name in _STATED.items()}
    figures = {name: abs(values[0]) for name, values in stated.items() if len(values) == 1}
    figures = {name: value for name, value in figures.items() if value}  # 0 means "not given"
    return Contents(
        cuts=cuts,
        stated=figures | ({} if gain is None else {"peak_gain_dbi": gain}),
        labels={key.lower(): one_line(keys[key]) for key in _WORDS if keys.get(key)},
    )


def _plane(lines: Lines, declared: str | None) -> FloatArray:
    """Rows of angle and attenuation. Some makers give 361 under a count of 360."""
    count = lines.count(float(declared or 0), "angles", limits.ROWS, least=0)
    rows, start = [], lines.at
    while lines.at_numbers():
        rows.append(lines.values("an angle and its attenuation", 2))
    if len(rows) < max(count, 3) and not lines.more():
        raise lines.cut_off(f"the {count} rows that line {start} declares")
    if len(rows) < 3 or np.abs(rows).max() > 1e5:
        raise lines.file.error("expected rows of an angle and its attenuation below this.", start)
    if len(rows) < count and not re.match(r"\W*[a-z]{4}", lines.peek(), re.IGNORECASE):
        lines.values("an angle and its attenuation", 2)
    if count and len(rows) not in (count, count + 1):
        lines.file.warn(f"line {start} declares {count} rows, and {len(rows)} follow it.")
    return np.array(rows)


def _levels(file: DataFile, attenuation: FloatArray) -> FloatArray:
    if np.median(attenuation) < 0 and attenuation.max() < 1:
        file.warn("its values are negative, so they were read as levels and not as attenuation.")
        attenuation = -attenuation
    elif attenuation.min() < -0.1:
        file.warn(f"its attenuation goes down to {attenuation.min():g} dB, which is above GAIN.")
    return np.clip(-attenuation, FLOOR_DB, -FLOOR_DB)


def _numbers(text: str) -> list[float]:
    found = [word_number(word) for word in re.findall(NUMERAL, text[:200])]
    return [value for value in found if abs(value) < 1e15]


def _gain(file: DataFile, text: str) -> float | None:
    values = _numbers(text)
    if not values or abs(values[0]) > 100:
        file.note("it states no gain, so its levels are relative.")
        return None
    unit = re.search(r"db([id])", text.lower())
    if not unit:
        file.note(f"GAIN {values[0]:g} is not marked dBi, so it is dBd, as the format has it.")
    return values[0] + (0 if unit and unit[1] == "i" else _DIPOLE_DBI)


def _frequency(file: DataFile, text: str) -> float | None:
    """In MHz unless marked. Of a band such as "790-862", the middle."""
    values = [abs(value) for value in _numbers(text)[:2]]
    unit = units.find_unit(next(iter(re.findall(r"(?i)[kmg]?hz", text)), "MHz"), units.FREQUENCY)
    unit = file.options.unit(units.FREQUENCY) or unit
    if not (unit and values and all(values)):
        return file.options.frequency
    return sum(values) / len(values) * unit.scale


def write(
    planes: Mapping[str, FloatArray],
    gain_dbi: float | None,
    frequency: float | None,
    keys: Mapping[str, str],
) -> str:
    """From each plane's attenuation at every degree, and further `keys` for the header."""
    header = {key.upper(): one_line(value) for key, value in keys.items()}
    if frequency:
        header["FREQUENCY"] = f"{frequency / 1e6:.12g}"
    if gain_dbi is not None and math.isfinite(gain_dbi):
        header["GAIN"] = f"{gain_dbi - _DIPOLE_DBI:.3f} dBd"  # some tools ignore the unit
    order = ("NAME", "MAKE", "FREQUENCY", *_STATED, "GAIN", *_WORDS[2:])
    lines = [f"{key} {header[key]}" for key in order if header.get(key)]
    for name, attenuation in planes.items():
        lines.append(f"{name.upper()} {attenuation.size}")
        lines += [f"{angle} {value:z.3f}" for angle, value in enumerate(attenuation)]
    return "\n".join(lines) + "\n"
