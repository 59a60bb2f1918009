"""Numbers as programs and spreadsheets write them, in any country."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

_SIGNS = str.maketrans(dict.fromkeys("−–‒‐", "-") | {"’": "'"})
_EXPONENT = r"(?:[eEdD][-+]?\d+|(?<=[.,]\d\d)\d*[-+]\d{3})?"  # Fortran drops the E of E-100
_PLAIN = {mark: rf"[-+]?(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+){_EXPONENT}" for mark in ".,"}
_GROUPED = {
    mark: rf"[-+]?[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+(?:[{mark}]\d*)?"
    for mark, other in (".,", ",.")
}
_NUMBER = {mark: re.compile(f"{_PLAIN[mark]}|{_GROUPED[mark]}") for mark in ".,"}
_LONGEST = 60  # characters

NUMERAL = r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eEdD][-+]?\d+)?"
"""A regular expression for a number among words."""


def plain_signs(text: str) -> str:
    """With ASCII for typographic minus signs, fixed spaces and full-width digits."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_SIGNS)


def number(cell: str, mark: str = ".") -> float:
    """The value of a cell whose decimal mark is `mark`. NaN if it holds no number."""
    if mark == "." and "_" not in cell:
        try:
            return float(cell)
        except ValueError:
            pass
    text = plain_signs(cell).strip()
    if text.lower() in ("-inf", "-infinity", "-∞"):
        return -math.inf
    if len(text) > _LONGEST or not _NUMBER[mark].fullmatch(text):
        return math.nan
    digits = re.sub(rf"[^\d{mark}eEdD+-]", "", text).replace(",", ".")
    return float(re.sub(r"[dD]|(?<=\d)(?=[-+])", "e", digits))


def word_number(word: str) -> float:
    """The value of a number that has either decimal mark and no thousands mark."""
    return number(word.replace(",", "."))


def is_number(cell: str) -> bool:
    """Whether it is a number with either decimal mark."""
    return not (math.isnan(number(cell)) and math.isnan(number(cell, ",")))


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that most of the cells prove, if any does: "1,234" proves neither."""
    votes: Counter[str] = Counter()
    for cell in cells:
        fits = [mark for mark in ".," if not math.isnan(number(cell, mark))]
        if len(fits) == 1 and ("." in cell or "," in cell):
            votes[fits[0]] += 1
    return votes.most_common(1)[0][0] if votes else None


def seems_cut_short(words: list[str]) -> bool:
    """Whether the last of a column's final numbers has lost digits that all the others have."""
    shapes = [re.sub(r"\d", "0", re.sub(r"^[-+]?\d*|[-+]", "", word.strip())) for word in words]
    return len(shapes) > 8 and len(set(shapes[:-1])) == 1 and len(shapes[-1]) < len(shapes[0])
