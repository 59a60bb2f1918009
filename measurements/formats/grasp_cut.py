"""GRASP .cut files: polar or conical cuts, each with a line of text and a line of seven numbers."""

import re
from dataclasses import dataclass

import numpy as np

from boresight.core import limits
from boresight.core.files import DataFile
from boresight.core.numerals import NUMERAL
from boresight.core.numeric import ComplexArray, FloatArray
from boresight.measurements.formats.contents import Contents
from boresight.measurements.formats.lines import Lines, format_rows, pairs, parts, stated_frequency
from boresight.measurements.formats.samples import (
    Samples,
    assemble,
    from_ludwig3,
    scale_tag,
    tagged,
)
from boresight.measurements.sphere import Pattern

_WHOLE = r"[-+]?\d+(?:[.,]0*(?:[eE][-+]?\d+)?)?"
_GAP = r"[ \t,;]+"
_CONTROL = re.compile(
    rf"^[ \t]*(?:{NUMERAL}{_GAP}){{4}}{_WHOLE}{_GAP}[12](?:[.,]0*)?{_GAP}[23](?:[.,]0*)?[ \t,;]*$",
    re.MULTILINE,
)


@dataclass(frozen=True, eq=False)
class _Cut:
    text: str
    kind: tuple[float, ...]  # ICOMP and ICUT
    constant: float
    theta: FloatArray
    phi: FloatArray
    values: ComplexArray


def recognizes(file: DataFile) -> bool:
    """One of its first lines is a control line, and the next is not, as in a table it would be."""
    controls = [bool(_CONTROL.match(line[:300])) for line in file.head.split("\n", 6)[:6]]
    return sum(controls) == 1 or (any(controls) and file.name.lower().endswith(".cut"))


def read(file: DataFile) -> Contents:
    lines, sets = Lines(file), list[list[_Cut]]()
    while lines.more():
        cut = _cut(lines)
        latest = sets[-1] if sets else []
        # Another frequency shows only as the first cut coming round again.
        if latest and cut.kind == latest[0].kind and cut.constant != latest[0].constant:
            latest.append(cut)
        else:
            sets.append([cut])
    lines.finish()
    if len(sets) > 1 and sets[-1][0].kind == sets[0][0].kind and len(sets[-1]) < len(sets[0]):
        file.warn("its last set of cuts is shorter than its first. It may have been cut off.")
    return assemble(file, [_samples(file, cuts) for cuts in sets])


def _cut(lines: Lines) -> _Cut:
    text = ""
    for _ in range(4):
        if not _CONTROL.match(lines.peek()[:300]):
            if lines.at_numbers() and not re.search(r"[a-cf-z:/]", lines.peek(), re.IGNORECASE):
                break
            text += lines.take("a cut's line of seven numbers") + " "
    start, step, count, constant, *kind, components = lines.values("a cut's first line", 7)
    size = lines.count(count, "points", limits.ROWS)
    lines.count(kind[1], "as ICUT", 2)
    if abs(kind[0]) not in (1, 2, 3, 4, 9):
        raise lines.error(
            f"ICOMP {kind[0]:g} gives only ratios of components. Export it with ICOMP 1, 2 or 3."
        )
    width = 2 * lines.count(components, "components", 3, least=2)
    values = pairs(lines.block(size, width))
    if np.abs(values[2:]).max(initial=0) > 0.01 * np.abs(values).max():
        lines.file.warn("it has a radial component, as a near field has. That was left out.")
    angles = np.radians([start + step * np.arange(size), np.full(size, constant)])
    theta, phi = angles if kind[1] == 1 else angles[::-1]
    return _Cut(text, tuple(kind), constant, theta, phi, values[:2])


def _samples(file: DataFile, cuts: list[_Cut]) -> Samples:
    theta, phi, values = (
        np.concatenate([getattr(cut, name) for cut in cuts], axis=-1)
        for name in ("theta", "phi", "values")
    )
    basis, text = abs(cuts[0].kind[0]), cuts[0].text
    if cuts[0].kind[0] < 0:
        file.warn("ICOMP is negative: its polarization is in a frame that the file does not give.")
    power, fields = None, None
    if basis in (4, 9):  # the axes of the ellipse, or the total and a ratio
        power = (np.abs(values[: 2 if basis == 4 else 1]) ** 2).sum(axis=0)
    elif basis == 1:
        fields = values
    else:
        fields = from_ludwig3(values, phi, circular=basis == 2)
    return tagged(Samples(theta, phi, fields, power, stated_frequency(text), "gain"), text)


def write(pattern: Pattern, fields: ComplexArray) -> str:
    """E_θ and E_φ as polar cuts on even steps of θ, or as conical ones if there are one or two."""
    theta, phi = np.degrees(pattern.theta), np.degrees(pattern.phi)
    conical = theta.size < 3 < phi.size and np.ptp(np.diff(phi)) < 1e-6
    along, fixed, fields = (phi, theta, fields) if conical else (theta, phi, fields.swapaxes(1, 2))
    frequency = f"Frequency = {pattern.frequency:.12g} Hz, " if pattern.frequency else ""
    step = np.ptp(along) / max(along.size - 1, 1)
    return "".join(
        f"Field data in cuts, {frequency}{scale_tag(pattern.scale, pattern.phased)}\n"
        f"{along[0]: .10E} {step: .10E} {along.size} {constant: .10E} 1 {1 + conical} 2\n"
        + format_rows(parts(*fields[:, at]))
        for at, constant in enumerate(fixed)
    )
