"""The printed output of NEC-2 and its descendants: patterns, and the impedance of one source."""

import re
from dataclasses import replace

import numpy as np

from boresight.core import limits
from boresight.core.files import DataFile
from boresight.measurements.formats.contents import Contents
from boresight.measurements.formats.lines import Lines, stated_frequency
from boresight.measurements.formats.samples import Samples, assemble
from boresight.measurements.formats.sweeps import ordered_network

# Fixed columns let one number run into the next.
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d\d?\d?(?![.\d]))?")
_ROW = re.compile(r"\s*[-+]?\d*\.?\d+[\s-]")
_NULL_DB = -999.0


def recognizes(file: DataFile) -> bool:
    titles = ("- RADIATION PATTERNS -", "- ANTENNA INPUT PARAMETERS -")
    return any(title in file.text for title in titles) or "ELECTROMAGNETICS CODE" in file.head


def read(file: DataFile) -> Contents:
    lines, frequency = Lines(file), None
    blocks: list[Samples] = []
    impedance: dict[float, complex] = {}
    while lines.more():
        line = lines.take("")
        if re.match(r"FREQUENCY\s*[=:]", line):
            frequency = stated_frequency(line, "MHz")
        elif "- RADIATION PATTERNS -" in line:
            blocks += _pattern(lines, frequency)
        elif "- ANTENNA INPUT PARAMETERS -" in line:
            sources = _rows(lines, "a source", 11)[1]
            if frequency and len(sources) == 1 and sources[0][6] > 0:
                impedance[frequency] = complex(*sources[0][6:8])
    contents = assemble(file, blocks) if blocks or not impedance else Contents()
    if not impedance:
        return contents
    z = np.array(list(impedance.values()))[:, None, None]
    network = ordered_network(file, np.array(list(impedance)), (z - 50) / (z + 50))
    return replace(contents, network=network)


def _rows(lines: Lines, what: str, count: int) -> tuple[str, list[list[float]]]:
    """The headings of the next table, and its rows."""
    headings, rows = list[str](), []
    while len(headings) < 8 and not _ROW.match(lines.peek()):
        if headings and re.search(r"- [A-Z ]{14,} -|DATA CARD", lines.peek()):
            break  # an empty table
        headings.append(lines.take(f"the rows of {what}"))
    while _ROW.match(lines.peek()):
        rows.append([float(word) for word in _NUMBER.findall(lines.take(what))])
        if len(rows[-1]) != count or not all(abs(value) < limits.MAGNITUDE for value in rows[-1]):
            raise lines.error(
                f"expected {count} numbers for {what}, and found {len(rows[-1])}. If the file "
                "was cut off, copy it again."
            )
    return " ".join(headings), rows


def _pattern(lines: Lines, frequency: float | None) -> list[Samples]:
    headings, rows = _rows(lines, "a direction", 11)
    if not rows:
        return []
    if not lines.more():
        lines.file.warn("it ends within a pattern. If the file was cut off, copy it again.")
    theta, phi, _, _, total, _, _, *polar = np.array(rows).T
    fields = np.array(polar[0::2]) * np.exp(1j * np.radians(polar[1::2]))
    power = np.where(total > _NULL_DB, 10 ** (np.minimum(total, 300) / 10), 0)
    block = Samples(np.radians(theta), np.radians(phi), fields, frequency=frequency)
    return [
        block.scaled_to(power, "directivity" if "DIRECTIVE" in headings else "gain", lines.file)
    ]
