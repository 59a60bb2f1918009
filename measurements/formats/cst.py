"""CST's far-field source (.ffs) and its ASCII export of a far-field plot."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from boresight.core import limits
from boresight.core.files import DataFile
from boresight.core.numeric import FREE_SPACE_IMPEDANCE, ComplexArray, FloatArray
from boresight.core.tables import DataTable
from boresight.core.tables.cells import Cells
from boresight.measurements.formats.contents import Contents
from boresight.measurements.formats.lines import Lines, format_rows, pairs, parts
from boresight.measurements.formats.samples import (
    Samples,
    assemble,
    from_ludwig3,
    scale_tag,
    tagged,
)
from boresight.measurements.sphere import Pattern, Scale

VOLTS_SQUARED = FREE_SPACE_IMPEDANCE / (2 * math.pi)
"""|r·E|² in peak volts for a gain of 1 and a power of 1 W."""

_POWERS: tuple[Scale, ...] = ("directivity", "gain", "realized gain")  # in the file's order
_HEADING = re.compile(r"(?i)([a-z.]+\s*(?:\([^()]*\))?)\s*\[([^\[\]]*)\]")
_QUANTITIES: dict[str, Scale] = {
    "dir": "directivity",
    "gain": "gain",
    "grlz": "realized gain",
    "real": "realized gain",
}


def recognizes_source(file: DataFile) -> bool:
    return bool(re.search(r"(?i)//.*(farfield source|#\s*frequencies|#phi samples)", file.head))


def read_source(file: DataFile) -> Contents:
    lines = Lines(file, comment="//")
    if lines.values("the version", 1)[0] < 3:
        raise lines.error("only version 3 can be read. Export it again from a newer CST.")
    if "farfield" not in lines.take("the data type").lower():
        raise lines.error('only the data type "Farfield" can be read. Export that.')
    count = lines.values("the count of frequencies", 1)[0]
    count = lines.count(count, "frequencies", limits.FREQUENCIES)
    frame = [lines.values(name, 3) for name in ("the position", "the z axis", "the x axis")]
    if not np.allclose(frame[1:], [[0, 0, 1], [1, 0, 0]]):
        file.note("its directions are in its own axes, which are turned from the model's.")
    sources = lines.block(4 * count, 1).reshape(count, 4)
    contents = assemble(file, [_source(lines, source) for source in sources])
    lines.finish()
    radiated, accepted = sources[0, :2]
    if count == 1 and min(radiated, accepted) > 0 and not file.options.scale:
        return replace(contents, stated={"efficiency": radiated / accepted})
    return contents


def _source(lines: Lines, source: FloatArray) -> Samples:
    counts = [lines.count(n, "angles", limits.ROWS) for n in lines.values("two counts", 2)]
    rows = lines.block(lines.count(math.prod(counts), "directions", limits.ROWS), 6)
    known = {scale: watts for scale, watts in zip(_POWERS, source, strict=False) if watts > 1e-30}
    wanted = (lines.file.options.scale, "gain", "realized gain", "directivity")
    scale: Scale = next((scale for name in wanted for scale in known if scale == name), "relative")
    fields = pairs(rows[:, 2:]) / math.sqrt(VOLTS_SQUARED * known.get(scale, 1))
    phi, theta = np.radians(rows[:, :2].T)
    frequency = float(source[3]) if source[3] > 0 else None
    return tagged(Samples(theta, phi, fields, None, frequency, scale), lines.file.head[:2000])


def write_source(blocks: Sequence[tuple[Pattern, ComplexArray, float]]) -> str:
    """From each pattern with its fields and their mean power. A power that is unknown is −1."""
    first = blocks[0][0]
    text = [
        f"// CST Farfield Source File\n\n// Version:\n3.0\n\n// Data Type\nFarfield\n\n"
        f"// #Frequencies\n{len(blocks)}\n\n// Position\n0 0 0\n\n// zAxis\n0 0 1\n\n"
        "// xAxis\n1 0 0\n\n// Radiated/Accepted/Stimulated Power , Frequency"
        f"{'' if first.phased else f' ({scale_tag(first.scale, False)})'}\n"
    ]
    for pattern, _, mean in blocks:
        fed = {"gain": (1, 1), "realized gain": (-1, 1)}.get(pattern.scale, (-1, -1))
        radiated = 1 if pattern.scale == "directivity" else mean
        text.append("".join(f"{v:.12e}\n" for v in (radiated, *fed, pattern.frequency)) + "\n")
    for pattern, fields, _ in blocks:
        phi, theta = np.meshgrid(np.degrees(pattern.phi), np.degrees(pattern.theta), indexing="ij")
        volts = parts(*fields.transpose(0, 2, 1) * math.sqrt(VOLTS_SQUARED))
        text += [
            f"\n// >> Total #phi samples, total #theta samples\n{len(phi)} {phi.shape[1]}\n\n"
            "// >> Phi, Theta, Re(E_Theta), Im(E_Theta), Re(E_Phi), Im(E_Phi):\n",
            format_rows(np.column_stack([phi.ravel(), theta.ravel(), volts])),
        ]
    return "".join(text)


def _headings(file: DataFile) -> list[tuple[str, str]]:
    """The names and units of the eight columns of an ASCII export, without spaces."""
    for line in file.head.lower().split("\n", 20)[:20]:
        if len(line) < 1000 and line.count("abs(") == 3 and line.count("phase(") == 2:
            return _HEADING.findall(line.replace(" ", ""))
    return []


def recognizes_ascii(file: DataFile) -> bool:
    return len(_headings(file)) >= 7


def read_ascii(file: DataFile) -> Contents:
    names, units = zip(*_headings(file), strict=True)
    if names[:2] != ("theta", "phi"):
        raise file.error("its angles are not theta and phi. Export it in spherical coordinates.")
    cells = Cells(file, headed=False)
    table = DataTable(cells, cells.spread(names[:7]))
    theta, phi, total, *others = (table.numbers_at(index) for index in cells.filled[:7])
    sizes = np.array([total, others[0], others[2]])
    if "db" in units[2]:
        power = 10 ** (np.minimum(sizes, 600) / 10)
    else:  # a field is in V/m or A/m, an E-pattern in V, and anything else is a power
        power = np.abs(sizes) ** (2 if re.search(r"abs\([ehv]\b", names[2]) else 1)
    values = np.sqrt(power[1:]) * np.exp(1j * np.radians([others[1], others[3]]))
    theta, phi = np.radians([theta, phi])
    fields = _spherical(file, {names[3][4:7]: values[0], names[5][4:7]: values[1]}, theta, phi)
    scale: Scale = next(
        (s for name, s in _QUANTITIES.items() if f"({name}" in names[2]), "relative"
    )
    block = Samples(theta, phi, fields, power[0], None, scale)
    stated = power[0].any() and fields is not None
    return assemble(file, [block.scaled_to(power[0], scale, file) if stated else block])


def _spherical(
    file: DataFile, values: dict[str, ComplexArray], theta: FloatArray, phi: FloatArray
) -> ComplexArray | None:
    """E_θ and E_φ from whichever pair of components was exported."""
    if values.keys() == {"the", "phi"}:
        return np.array([values["the"], values["phi"]])
    if values.keys() == {"lef", "rig"}:
        pair = np.array([values["rig"], values["lef"]])
        # They may be built on either basis, and only Ludwig 3 is constant round the pole.
        pole = pair[:, theta == 0]
        steady = pole.shape[1] > 2 and np.abs(pole - pole[:, :1]).max() < 0.1 * np.abs(pole).max()
        return from_ludwig3(pair, phi if steady else 0 * phi, circular=True)
    for x, y in (("hor", "ver"), ("cro", "cop")):
        if values.keys() == {x, y}:
            file.note("its components were taken as Ludwig 3, with vertical or co-polar along y.")
            return from_ludwig3(np.array([values[x], values[y]]), phi)
    file.warn("its components are in a basis that is not known, so only the total is used.")
    return None
