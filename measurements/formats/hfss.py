"""HFSS .ffd files: fields on an even grid, with φ changing fastest and no angles in the rows."""

import math
import re
from collections.abc import Sequence

import numpy as np

from boresight.core import limits
from boresight.core.files import DataFile
from boresight.core.numerals import NUMERAL, word_number
from boresight.core.numeric import ComplexArray, FloatArray
from boresight.measurements.formats.contents import Contents
from boresight.measurements.formats.cst import VOLTS_SQUARED
from boresight.measurements.formats.lines import Lines, format_rows, pairs, parts, stated_frequency
from boresight.measurements.formats.samples import Samples, assemble
from boresight.measurements.sphere import Pattern

_GAP = r"[ \t,;]+"
_AXIS = rf"[ \t]*{NUMERAL}{_GAP}{NUMERAL}{_GAP}\d+(?:\.0*)?[ \t,;]*\n\s*"
_START = re.compile(rf"\s*(?:{_AXIS}){{2}}(?:freq|(?:{NUMERAL}[ \t;]+){{3}}\S)", re.IGNORECASE)


def recognizes(file: DataFile) -> bool:
    return bool(_START.match(file.head[:1000])) or file.name.lower().endswith(".ffd")


def read(file: DataFile) -> Contents:
    lines = Lines(file)
    axes = [_axis(lines, name) for name in ("theta", "phi")]
    size = lines.count(axes[0][2] * axes[1][2], "directions", limits.ROWS)
    count = 1
    if lines.peek().lower().startswith("frequencies"):
        declared = word_number(lines.words(lines.take(""))[-1])
        count = lines.count(declared, "frequencies", limits.FREQUENCIES)
    blocks = []
    for _ in range(count):
        named = lines.peek().lower().startswith("freq")
        frequency = stated_frequency(lines.take(""), "Hz") if named else None
        fields = pairs(lines.block(size, 4)) / math.sqrt(VOLTS_SQUARED)
        theta, phi = np.meshgrid(*(np.radians(np.linspace(*axis)) for axis in axes), indexing="ij")
        blocks.append(Samples(theta.ravel(), phi.ravel(), fields, frequency=frequency))
    lines.finish()
    file.note("it does not store the power fed in, so a --scale takes that as 1 W.")
    return assemble(file, blocks)


def _axis(lines: Lines, name: str) -> tuple[float, float, int]:
    start, stop, count = lines.values(f"the start, stop and count of {name}", 3)
    return start, stop, lines.count(count, "angles", limits.ROWS)


def write(blocks: Sequence[tuple[Pattern, ComplexArray]]) -> str:
    """From patterns on one even grid, with their fields. The volts are those for 1 W."""

    def axis(angles: FloatArray) -> str:
        return f"{math.degrees(angles[0]):.12g} {math.degrees(angles[-1]):.12g} {angles.size}\n"

    first = blocks[0][0]
    text = [
        axis(first.theta),
        axis(first.phi),
        f"Frequencies {len(blocks)}\n" * bool(first.frequency),
    ]
    for pattern, fields in blocks:
        text.append(f"Frequency {pattern.frequency:.15e}\n" if pattern.frequency else "")
        text.append(format_rows(parts(*fields * math.sqrt(VOLTS_SQUARED))))
    return "".join(text)
