"""Touchstone 1 and 2. It is parsed here, and not by scikit-rf, so that a fault names its line."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from boresight.core import limits, units
from boresight.core.files import DataFile
from boresight.core.numerals import word_number
from boresight.core.numeric import ComplexArray, FloatArray
from boresight.core.text import one_line
from boresight.measurements.formats.contents import Contents
from boresight.measurements.formats.lines import Lines, pairs
from boresight.measurements.formats.sweeps import ordered_network
from boresight.measurements.network import Network

_EXTENSION = re.compile(r"\.[syzgh](\d{1,4})p$", re.IGNORECASE)
_OPTION_LINE = re.compile(
    r"^[ \t\"]*#(?:[ \t,;]*\b(?:[kmgt]?hz|[syzgh]|ri|ma|db|r(?:[ \t,;]+[\d.]+)+)\b){2,5}"
    r"[ \t,;\"\d]*(?:!.*)?$",
    re.IGNORECASE | re.MULTILINE,
)
_COMPLEX_REFERENCE = re.compile(r"\(([\d.]+)[-+]0\.?0*j\)")  # as Python prints 50 + 0j
_UNMEASURED = "Not measured, written as 0:"
_NO_PHASE = "Phase was not measured, and is written as 0"


@dataclass
class _Header:
    """What the option line and the keywords say, with the standard's defaults."""

    unit: float = 1e9
    kind: str = "s"
    form: str = "ma"
    references: list[float] = field(default_factory=lambda: [50.0])
    has_options: bool = False
    has_noise: bool = False
    keywords: dict[str, str] = field(default_factory=dict)
    ports: int | None = None


def recognizes(file: DataFile) -> bool:
    head = _COMPLEX_REFERENCE.sub(r"\1", file.head)
    marked = _OPTION_LINE.search(head) or re.search(r"(?i)\[number of ports\]", head)
    return bool(marked or _EXTENSION.search(file.name))


def read(file: DataFile) -> Contents:
    lines = Lines(file, comment="!")
    header = _header(lines)
    data, ports = _records(lines, header)
    declared = header.keywords.get("number of frequencies")
    if declared and word_number(declared) != len(data):
        if word_number(declared) > len(data):
            raise lines.cut_off(f"the {one_line(declared, 20)} frequencies that it declares")
        file.warn(f"it declares {one_line(declared, 20)} frequencies and holds {len(data)}.")
    references = header.references * (ports if len(header.references) == 1 else 1)
    if len(references) != ports or min(references) <= 0:
        raise file.error("it needs one reference above zero, or one for each port. Correct them.")
    s = _scattering(file, _matrices(file, data[:, 1:], ports, header), header, references)
    for to, source in re.findall(r"S(\d)(\d)", file.head.partition(_UNMEASURED)[2].split("\n")[0]):
        s[:, int(to) - 1 : int(to), int(source) - 1 : int(source)] = np.nan
    unit = file.options.unit(units.FREQUENCY)
    network = replace(
        ordered_network(file, data[:, 0] * (unit.scale if unit else header.unit), s),
        reference=references[0],
        references=tuple(references) if len(set(references)) > 1 else (),
        phased=_NO_PHASE not in file.head,
    )
    _remark(file, header, references)
    noisy = header.has_noise or "number of noise frequencies" in header.keywords
    return Contents(network, unkept=("noise parameters",) if noisy else ())


def _header(lines: Lines) -> _Header:
    header = _Header()
    while not lines.at_numbers():
        line = lines.take("its data").strip('"')
        keyword = re.match(r"\[(.*?)\](.*)", line.lower())
        if line.startswith("#"):
            if not header.has_options:
                _read_options(lines, line[1:].lower(), header)
        elif keyword:
            _read_keyword(lines, " ".join(keyword[1].split()), keyword[2].strip(" \t,;"), header)
        elif header.has_options:
            raise lines.error(f'"{one_line(line, 30)}" is not data. Start the line with "!".')
    return header


def _read_options(lines: Lines, text: str, header: _Header) -> None:
    header.has_options, references = True, []
    for word in lines.words(_COMPLEX_REFERENCE.sub(r"\1", text)):
        if unit := units.find_unit(word, units.FREQUENCY):
            header.unit = unit.scale
        elif word in ("s", "y", "z", "g", "h"):
            header.kind = word
        elif word in ("ri", "ma", "db"):
            header.form = word
        elif math.isfinite(value := word_number(word.removeprefix("r"))):
            references.append(value)
        elif word not in ("r", "ohm", "ohms"):
            problem = f'"{one_line(word, 30)}" is not an option. Write it like "# GHz S RI R 50".'
            raise lines.error(problem)
    header.references = references or header.references


def _read_keyword(lines: Lines, name: str, value: str, header: _Header) -> None:
    header.keywords[name] = value
    if name == "number of ports":
        header.ports = lines.count(word_number(value), "ports", limits.PORTS)
    elif name == "number of frequencies":
        lines.count(word_number(value), "frequencies", limits.ROWS)
    elif name == "reference":
        header.references = [word_number(word) for word in lines.words(value)]
        while len(header.references) < (header.ports or 1):
            header.references += lines.values("a reference impedance")
        if not np.isfinite(header.references).all():
            raise lines.error("expected a reference in ohms for each port. Correct the line.")
    elif name == "begin information":
        while not lines.take("[End Information]").lower().startswith("[end info"):
            pass


def _records(lines: Lines, header: _Header) -> tuple[FloatArray, int]:
    """A row for each frequency. One may take several lines, but begins on a new one."""
    rows: list[tuple[int, list[float]]] = []
    while lines.more() and lines.peek()[0] != "[":
        if lines.peek()[0] == "#":  # the standard ignores any further option line
            lines.take("")
        else:
            if header.form == "db":  # the logarithm of a parameter that is zero
                lines.lines[lines.at] = re.sub(r"(?i)-inf(inity)?\b", "-999", lines.peek())
            values = lines.values("a number")
            rows.append((lines.at, values))
    if not lines.more():
        lines.finish()
    ports = header.ports or _ports(lines.file, [len(values) for _, values in rows])
    full = header.keywords.get("matrix format", "full") == "full"
    size = 1 + (2 * ports**2 if full else ports * (ports + 1))
    records: list[list[float]] = []
    for at, (line, values) in enumerate(rows):
        if records and len(records[-1]) < size:
            records[-1] += values
        elif records and ports == 2 and _is_noise(rows, at, records[-1][0]):
            header.has_noise = True
            break
        else:
            records.append(values)
        short = len(records[-1]) < size and (at + 1 == len(rows) or (ports < 3 and size < 10))
        wrapped = at + 1 < len(rows) and len(records[-1]) + len(rows[at + 1][1]) <= size
        if len(records[-1]) > size or (short and not wrapped):
            raise lines.file.error(
                f"expected {size} numbers for a frequency of {ports} port(s), and found "
                f"{len(records[-1])}. Correct it or, if the file was cut off, copy it again.",
                line,
            )
    return np.array(records), ports


def _is_noise(rows: list[tuple[int, list[float]]], at: int, last_frequency: float) -> bool:
    first = rows[at][1]
    return len(first) == 5 and first[0] <= last_frequency and all(len(v) == 5 for _, v in rows[at:])


def _ports(file: DataFile, counts: list[int]) -> int:
    """From the data: only the line that begins a frequency has an odd count of numbers."""
    following = next((i for i, count in enumerate(counts) if i and count % 2), len(counts))
    found = math.sqrt((sum(counts[:following]) - 1) / 2)
    extension = _EXTENSION.search(file.name)
    named = int(extension[1]) if extension else 0
    repeats = counts[following : 2 * following] == counts[:following]
    if found.is_integer() and found and (not named or (repeats and found != named)):
        if named:
            file.warn(f"its name says {named} port(s), and its data have {found:.0f}.")
        named = int(found)
    if not 0 < named <= limits.PORTS:
        raise file.error(
            f"its count of ports is unclear, or above {limits.PORTS}. End its name in .s2p or "
            "the like."
        )
    return named


def _matrices(file: DataFile, data: FloatArray, ports: int, header: _Header) -> ComplexArray:
    if header.form == "ri":
        values = pairs(data).T
    else:
        size = data[:, 0::2]
        if size.max() > 300 if header.form == "db" else size.min() < 0:
            raise file.error(
                f"its numbers are not {header.form.upper()}, as its option line has it. "
                'Correct that line, like "# GHz S RI R 50".'
            )
        size = 10 ** (size / 20) if header.form == "db" else size
        values = size * np.exp(1j * np.radians(data[:, 1::2]))
    half = {"lower": np.tril_indices, "upper": np.triu_indices}.get(
        header.keywords.get("matrix format", "full")
    )
    if half:
        matrices = np.empty((len(data), ports, ports), dtype=np.complex128)
        rows, columns = half(ports)
        matrices[:, rows, columns] = matrices[:, columns, rows] = values
        return matrices
    if values.shape[1] != ports**2:
        raise file.error("[Matrix Format] is Full, Lower or Upper. Correct it.")
    by_column = ports == 2 and header.keywords.get("two-port data order") != "12_21"
    matrices = values.reshape(-1, ports, ports)
    return matrices.transpose(0, 2, 1) if by_column else matrices


def _scattering(
    file: DataFile, matrices: ComplexArray, header: _Header, references: list[float]
) -> ComplexArray:
    """From any kind of parameter. Version 1 gives the others normalized to the reference."""
    if header.kind == "s":
        return matrices
    ports = len(references)
    if header.kind in "gh" and ports != 2:
        raise file.error("G and H parameters need two ports. Export S parameters.")
    # +1 at a port whose current is the independent variable, and −1 where its voltage is.
    sign = np.resize({"z": [1], "y": [-1], "h": [1, -1], "g": [-1, 1]}[header.kind], ports)
    if "version" in header.keywords:
        scale = np.array(references) ** (-sign / 2)
        matrices = matrices * np.outer(scale, scale)
    unit = np.eye(ports)
    try:
        s = sign[:, None] * np.linalg.solve(matrices + unit, matrices - unit)
    except np.linalg.LinAlgError:
        raise file.error("its parameters have no scattering matrix. Export S.") from None
    file.note(f"its {header.kind.upper()} parameters were converted to S.")
    return np.asarray(s)


def _remark(file: DataFile, header: _Header, references: list[float]) -> None:
    if not header.has_options:
        file.warn(
            "it has no option line, so the standard's GHz, magnitude and angle, and 50 Ω were "
            'assumed. If that is wrong, add a line like "# Hz S RI R 50".'
        )
    if order := header.keywords.get("mixed-mode order"):
        file.warn(f"its ports are the mixed modes {one_line(order.upper(), 60)}, in that order.")
    own = re.search(r"(?i)!\s*port impedance\s*(\S+)", file.head)
    if own and abs(word_number(own[1]) / references[0] - 1) > 0.01:
        file.warn(
            f"its comments give a port impedance of {word_number(own[1]):.4g} Ω, and it was read "
            f"for {references[0]:g} Ω. For true impedances, export it renormalized."
        )


def unmeasured(network: Network) -> str:
    return ", ".join(f"S{i}{j}" for i, j in np.argwhere(np.isnan(network.s).any(axis=0)) + 1)


def write(network: Network, comments: Iterable[str] = (), version: int = 1) -> str:
    """Version 2 is used wherever the ports' references differ. What was not measured is 0."""
    notes = [one_line(comment, 500) for comment in comments]
    if absent := unmeasured(network):
        notes.append(f"{_UNMEASURED} {absent}")
    if not network.phased:
        notes.append(_NO_PHASE)
    ports, count = network.ports, network.frequency.size
    head, tail = [f"# Hz S RI R {network.reference:.12g}"], []
    if version == 2 or network.references:
        references = " ".join(f"{network.reference_of(port + 1):.12g}" for port in range(ports))
        head = ["[Version] 2.0", *head, f"[Number of Ports] {ports}"]
        head += ["[Two-Port Data Order] 21_12"] * (ports == 2)
        head += [f"[Number of Frequencies] {count}", f"[Reference] {references}", "[Network Data]"]
        tail = ["[End]"]
    s = np.nan_to_num(network.s)
    s = s.transpose(0, 2, 1).reshape(count, 1, -1) if ports == 2 else s
    body = [
        f"{frequency:.15g} "
        + "\n  ".join(  # each row of a matrix begins a line, which holds four values at most
            " ".join(f"{value.real:.12e} {value.imag:.12e}" for value in row[start : start + 4])
            for row in matrix
            for start in range(0, len(row), 4)
        )
        for frequency, matrix in zip(network.frequency, s, strict=True)
    ]
    return "\n".join([*(f"! {note}" for note in notes), *head, *body, *tail]) + "\n"
