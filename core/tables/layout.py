"""Finding a table in lines of text: its delimiter, its headings and where its rows begin."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from boresight.core import limits
from boresight.core.files import DataFile
from boresight.core.numerals import NUMERAL, decimal_mark, is_number, plain_signs
from boresight.core.tables.headings import heading, is_unit

_DELIMITERS = ("\t", ";", ",", "|", None)  # None is any run of spaces
_SAMPLE_LINES, _SAMPLE_CHARACTERS = 300, 60_000
_COMMENT = re.compile(r"\s*(?:#(?!N/A|VALUE!|DIV/0|REF!|NUM!|NAME\?|#+[,;\t])|[!%]|//)+")
_RULE = re.compile(r"[#\s]*(?:[-=_*+|:]{3}[-=_*+|:\s]*|```\w*)")
_QUANTITY = re.compile(rf"{NUMERAL}\s*[^\W\d_]{{0,4}}[°%]?(?:/[a-z])?")
_BRACKETED = r"(?:\s*[(\[][^()\[\]]*(?:\([^()]*\)[^()\[\]]*)?[)\]])"

Row = tuple[int, list[str]]  # the index of a line, and its cells


@dataclass(frozen=True)
class Layout:
    """Data begin at `lines[start]`. `numeric` lists the columns that hold numbers."""

    delimiter: str | None
    decimal: str
    start: int
    titles: tuple[str, ...]
    """Empty if there is no heading row."""
    numeric: tuple[int, ...]


def split(line: str, delimiter: str | None) -> list[str]:
    """The cells of one line, without quotes or padding."""
    if '"' in line:
        text = line if delimiter else " ".join(line.split())
        try:
            cells = next(csv.reader([text], delimiter=delimiter or " ", skipinitialspace=True))
            return [cell.strip() for cell in cells]
        except csv.Error:
            pass
    return [cell.strip() for cell in line.split(delimiter)]


def is_idle(line: str) -> bool:
    """Whether a line is blank, a ruled line or a comment."""
    return not line.strip(' \t,;|"\xa0') or bool(_COMMENT.match(line) or _RULE.fullmatch(line))


def holds_number(cell: str) -> bool:
    """Whether a cell is a number, perhaps with its unit."""
    return is_number(cell) or (len(cell) < 40 and bool(_QUANTITY.fullmatch(plain_signs(cell))))


def find_layout(
    file: DataFile, lines: Sequence[str], offset: int, headed: bool, decimal: str | None
) -> Layout:
    """The delimiter that makes the most numbers line up wins."""
    sample = list(_sample(file, lines))
    best: tuple[float, str | None, list[Row], tuple[int, ...]] = (0, None, [], ())
    for delimiter in _DELIMITERS:
        if delimiter is None or any(delimiter in lines[index] for index in sample):
            rows = [(index, split(lines[index], delimiter)) for index in sample]
            score, numeric = _commonest_shape(rows)
            if score > best[0]:
                best = (score, delimiter, rows, numeric)
    _, delimiter, rows, numeric = best
    if not numeric or all(len(cells) < 2 for _, cells in rows):
        raise file.error(
            "there is no table of numbers in it, and it is in no other known format. Expected "
            'headings and then rows, such as "angle_deg,level_db" and "0,-41.7".'
        )
    first = _first_data_row(rows, numeric)
    cells = [cell for _, row in rows[first : first + 100] for cell in row[:50]]
    start = rows[first][0]
    above = lines[:start] if headed else []
    titles = _titles(above, delimiter, numeric[-1] + 1, len(rows[first][1]))
    if titles and len(titles) <= numeric[-1] and not file.options.columns:
        raise file.error(
            f"this row has {numeric[-1] + 1} cells under {len(titles)} headings. With decimal "
            "commas, separate the cells by semicolons; else name each column with --columns.",
            offset + start + 1,
        )
    return Layout(delimiter, decimal or _decimal(file, cells, delimiter), start, titles, numeric)


def _sample(file: DataFile, lines: Sequence[str]) -> Iterator[int]:
    taken = characters = 0
    for index, line in enumerate(lines):
        if not is_idle(line):
            if max(map(line.count, "\t;,|")) > limits.COLUMNS or len(line) > 50 * limits.COLUMNS:
                problem = f"a table may have {limits.COLUMNS:,} columns. Export fewer."
                raise file.error(problem, index + 1)
            yield index
            taken, characters = taken + 1, characters + len(line)
            if taken == _SAMPLE_LINES or (taken > 8 and characters > _SAMPLE_CHARACTERS):
                return


def _commonest_shape(rows: Sequence[Row]) -> tuple[float, tuple[int, ...]]:
    """A score, and the places of the numbers in the rows that are most like data."""
    counts: Counter[tuple[int, ...]] = Counter()
    purity: dict[tuple[int, ...], float] = {}
    for _, cells in rows:
        places = tuple(i for i, cell in enumerate(cells) if cell and holds_number(cell))
        if places and len(cells) > 1:
            counts[places] += 1
            purity[places] = purity.get(places, 0) + len(places) / sum(map(bool, cells))
    numeric = max(counts, key=lambda places: counts[places] * len(places) ** 2, default=())
    return purity.get(numeric, 0), numeric


def _first_data_row(rows: Sequence[Row], numeric: tuple[int, ...]) -> int:
    """Faulty first rows are still rows, and must not be skipped or pass for headings."""

    def cells(row: int) -> list[str]:
        return [rows[row][1][place] for place in numeric if place < len(rows[row][1])]

    first = next(r for r in range(len(rows)) if sum(map(holds_number, cells(r))) == len(numeric))
    top = first
    while top and len(rows[top - 1][1]) == len(rows[first][1]):
        above = cells(top - 1)
        if not any(re.match(r"\W*\d", cell) for cell in above):
            first = top if _names_units(above) else first
            break
        if heading(above[0]).unit and not holds_number(above[0]):  # a wide table's headings
            break
        top -= 1
    while first and len(rows[first - 1][1]) > 1 and any(map(holds_number, cells(first - 1)[:1])):
        first -= 1
    return first


def _names_units(cells: Sequence[str]) -> bool:
    return any(heading(cell).unit or heading(cell).part for cell in cells[:50])


def _titles(lines: Sequence[str], delimiter: str | None, least: int, most: int) -> tuple[str, ...]:
    """The last of `lines` with a title for each column, joined to any row of units."""
    above = [i for i in reversed(range(len(lines))[-12:]) if _has_words(lines[i])]
    fitting = [(i, _fit(lines[i], delimiter, least, most)) for i in above]
    fitting.sort(key=lambda found: is_idle(lines[found[0]]) and not _names_units(found[1]))
    rows = [(i, cells) for i, cells in fitting if cells]
    if not rows:
        too_few = split(lines[above[0]], delimiter) if above and delimiter else []
        return tuple(too_few) if sum(map(bool, too_few)) > 1 and _names_units(too_few) else ()
    (at, titles), upper = rows[0], rows[1][1] if len(rows) > 1 else []
    if upper and rows[1][0] == at - 1 and all(map(is_unit, titles)):
        pairs = zip(upper, titles, strict=False)
        return tuple(name if heading(name).unit else f"{name} [{unit}]" for name, unit in pairs)
    return tuple(titles)


def _has_words(line: str) -> bool:
    return bool(re.search(r"\w", line)) and not _RULE.fullmatch(line) and line[:4] != "sep="


def _fit(line: str, delimiter: str | None, least: int, most: int) -> list[str]:
    """The line as `least` or more titles, if it can be split so."""
    comment = _COMMENT.match(line)
    line = line[comment.end() :] if comment else line
    cells = split(re.sub(r"(?<=[(\[]\d),(?=\d[)\]])", "", line), delimiter)  # S(1,1)
    if delimiter and len(cells) >= least and sum(map(bool, cells)) > 1:
        return cells
    words = re.findall(rf'"[^"]*"|(?:[^\s(\[]+{_BRACKETED}*)+', line[:2000])
    joined = re.sub(r"\s+(?=(?:dB\w?|deg|rad|[kMG]?Hz)\b)", "_", line).split()
    ways = [re.split(r"\s*\t\s*|\s{2,}", line.strip()), words, joined, cells]
    ways += [[cell for cell in split(line, other) if cell] for other in ",;"]
    return next(([w.strip('" ,') for w in way] for way in ways if least <= len(way) <= most), [])


def _decimal(file: DataFile, cells: list[str], delimiter: str | None) -> str:
    if file.options.decimal:
        return "," if file.options.decimal == "comma" else "."
    if mark := decimal_mark(cells):
        return mark
    doubtful = next((cell for cell in cells if "," in cell and is_number(cell)), None)
    if doubtful and delimiter != ";":
        raise file.error(
            f'"{doubtful}" could mean {doubtful.replace(",", "")} or {doubtful.replace(",", ".")}.'
            " Say which with --decimal point or --decimal comma."
        )
    return "," if doubtful else "."
