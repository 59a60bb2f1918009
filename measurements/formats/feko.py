"""FEKO .ffe files: blocks of keys, quoted column names and rows."""

import re
from dataclasses import replace

from boresight.core import limits
from boresight.core.files import DataFile
from boresight.core.numerals import word_number
from boresight.core.tables import DataTable
from boresight.core.tables.cells import Cells
from boresight.measurements.formats.contents import Contents
from boresight.measurements.formats.lines import Lines, stated_frequency
from boresight.measurements.formats.pattern_tables import samples
from boresight.measurements.formats.samples import Samples, assemble


def recognizes(file: DataFile) -> bool:
    return bool(re.search(r"(?im)^\W*#(#\s*file type|\s*no\. of \S+ samples)\s*:", file.head))


def read(file: DataFile) -> Contents:
    kind = re.search(r"(?i)##\s*file type\s*:(.*)", file.head)
    if kind and "far" not in kind[1].lower():
        raise file.error("this FEKO file holds no far field. Export a far-field request as .ffe.")
    lines, blocks = Lines(file, comment="**"), list[Samples]()
    while lines.more():
        blocks += _block(lines)
    return assemble(file, blocks)


def _block(lines: Lines) -> list[Samples]:
    file, header = lines.file, list[str]()
    while not lines.at_numbers():
        header.append(lines.take("its rows"))
    declared = 1
    for count in re.findall(r"(?i)no\. of \S+ samples\s*:\s*([^\s,;]+)", "\n".join(header)):
        declared *= lines.count(word_number(count), "samples", limits.ROWS)
    lines.count(declared, "directions", limits.ROWS)
    names = next((found for line in header if len(found := re.findall(r'"(.*?)"', line)) > 2), [])
    if [name.lower().strip("' ") for name in names[:2]] != ["theta", "phi"]:
        raise lines.error('expected the columns "Theta" and "Phi". Export it in those coordinates.')
    if any("rcs" in name.lower() for name in names):
        raise lines.error("this is a radar cross-section. Export an antenna's far field instead.")
    start = lines.at
    while lines.more() and lines.peek()[0] != "#":
        lines.at += 1
    cells = Cells(file, lines.lines[start : lines.at], start, headed=False)
    if cells.count < declared and not lines.more():
        raise lines.cut_off(f"the {declared:,} rows that begin at line {start + 1}")
    if cells.count != declared > 1:
        file.warn(f"the block at line {start + 1} declares {declared} rows and has {cells.count}.")
    titles = ["theta deg", "phi deg"]
    titles += [
        name if name.lower().startswith(("re(", "im(")) else f"{name} dB" for name in names[2:]
    ]
    frequency = stated_frequency("\n".join(header), "Hz")
    table = DataTable(cells, cells.spread(titles))
    return [replace(block, frequency=frequency) for block in samples(table)]
