"""Touchstone files. scikit-rf parses them, after a pass that can name a faulty line."""

import io
import math
import re
import warnings
from collections.abc import Iterable

import numpy as np

from boresight.core.errors import InputError
from boresight.core.files import DataFile
from boresight.measurements.network import Network

_EXTENSION = re.compile(r"\.s(\d+)p$", re.IGNORECASE)
_OPTIONS = re.compile(r"^\s*#\s*[kmg]?hz\s+[syzgh]\s", re.IGNORECASE | re.MULTILINE)


def recognizes(file: DataFile) -> bool:
    return bool(_EXTENSION.search(file.name) or _OPTIONS.search(file.text))


def read(file: DataFile) -> Network:
    # Not skrf.Network, which tries to unpickle a file before it reads it as text.
    from skrf.io.touchstone import Touchstone

    lines = [line.partition("!")[0].strip() for line in file.text.split("\n")]
    version_2 = any(line.lower().startswith("[version]") for line in lines)
    rows = _rows(lines, file.name)
    stream = io.StringIO("\n".join(lines))
    stream.name = "data.ts" if version_2 else f"data.s{_ports(rows, file.name)}p"
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            parsed = Touchstone(stream)
        frequency, s = parsed.get_sparameter_arrays()
    except Exception as error:  # the parser has no error type of its own
        raise InputError(
            f"this is not valid Touchstone ({error}). Export it again.", file.name
        ) from None
    reference = np.unique(parsed.z0)
    if reference.size != 1 or not reference[0].real > 0:
        raise InputError("its ports need one real reference. Export it for 50 ohm.", file.name)
    if np.any(np.diff(frequency) <= 0) or not np.isfinite(s).all():
        raise InputError("its frequencies do not rise. Keep one sweep in a file.", file.name)
    return Network(frequency, s, float(reference[0].real), file.name)


def _rows(lines: list[str], name: str) -> list[tuple[int, int]]:
    """The line number and count of numbers of each data line."""
    rows = []
    for number, line in enumerate(lines, 1):
        if line and line[0] not in "#[":
            for word in (words := line.split()):
                if not _is_number(word):
                    problem = f'"{word}" is not a number. Correct it, or start the line with "!".'
                    raise InputError(problem, name, f"line {number}")
            rows.append((number, len(words)))
    if not rows:
        raise InputError("it holds no data. Export the sweep again.", name)
    return rows


def _is_number(word: str) -> bool:
    try:
        return math.isfinite(float(word))
    except ValueError:
        return False


def _ports(rows: list[tuple[int, int]], name: str) -> int:
    named = _EXTENSION.search(name)
    ports = int(named[1]) if named else {3: 1, 9: 2}.get(rows[0][1], 0)
    if not ports:
        raise InputError("its port count is unclear. End its name in .s3p or the like.", name)
    expected = 1 + 2 * ports**2
    for number, count in rows if ports <= 2 else ():
        noise_parameters = ports == 2 and count == 5 and rows[-2:][0][1] == 5
        if count != expected and not noise_parameters:
            raise InputError(
                f"expected {expected} numbers for {ports} port(s) and found {count}. "
                "If the file was cut off, copy it again.",
                name,
                f"line {number}",
            )
    return ports


def write(network: Network, comments: Iterable[str] = ()) -> str:
    """Version 1 text for one or two ports. A parameter that was not measured is written as 0."""
    notes = [line for comment in comments for line in comment.splitlines()]
    absent = np.argwhere(np.isnan(network.s).any(axis=0)) + 1
    if absent.size:
        notes.append("Not measured, written as 0: " + ", ".join(f"S{i}{j}" for i, j in absent))
    columns = np.nan_to_num(network.s).transpose(0, 2, 1).reshape(network.frequency.size, -1)
    lines = [f"! {note}" for note in notes] + [f"# Hz S RI R {network.reference:g}"]
    for frequency, row in zip(network.frequency, columns, strict=True):
        lines.append(
            " ".join([f"{frequency:.15g}", *(f"{v.real:.12e} {v.imag:.12e}" for v in row)])
        )
    return "\n".join(lines) + "\n"
