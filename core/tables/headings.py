"""Column headings, however they are spelt: "Freq (GHz)", "Theta [deg.]", "dB(S(1,1))"."""

import re
import unicodedata
from dataclasses import dataclass, field
from functools import lru_cache

from boresight.core import units

# Each line is the word that Boresight uses, and then others that mean the same.
_SYNONYMS = """
    frequency freq freqs frequencies frequenz fréquence frequence frecuencia частота 频率 周波数
    angle angles ang winkel ángulo angulo угол 角度
    level pegel niveau nivel уровень 电平
    gain gewinn ganancia усиление 增益
    realized realised rlzd
    directivity dir
    theta θ ϑ thetha
    phi φ ϕ
    azimuth az azi azim azimut азимут 方位角 方位
    elevation el elev 俯仰角
    position pos 位置
    distance dist abstand расстояние 距离
    power pwr
    co copol copolar
    cross cx xpol crosspol crosspolar
    rhcp rhc
    lhcp lhc
    polarization polarisation pol
    e_theta etheta eth eθ retheta
    e_phi ephi eph eφ rephi
    e_x ex
    e_y ey
    e_z ez
    re real
    im imag imaginary
    mag magn magnitude amp ampl amplitude abs logmag betrag амплитуда 幅度 幅值
    phase ph phs pha arg cang фаза 相位
    linear lin
    deg degs degree degrees grad град 度
    rad radian radians рад
    db дб
    hz гц
    mhz мгц
    ghz ггц
    m metre metres meter meters м
    mm мм
"""
_MEANING = {word: line.split()[0] for line in _SYNONYMS.splitlines() for word in line.split()}
_IDLE = frozenset({"part", "total", "tot", "axis", "log", "measured", "value", "of"})
_PARTS = ("re", "im", "mag", "phase")
_UNITS = {"percent", "linear"} | {
    name.lower().replace("/", "_per_")
    for dimension in vars(units).values()
    if isinstance(dimension, units.Dimension)
    for name in dimension.units
}
_DIRECTIONS = frozenset({"theta", "phi", "azimuth", "elevation", "roll"})
# Words that are run together, as in "RealizedGainTotal" or "AngleDeg", are taken apart.
_JOINABLE = {word for word in (*_MEANING, *_IDLE, "dbi", "dbm", "khz") if len(word) > 1}


@dataclass(frozen=True)
class Heading:
    """What a column holds, which `part` of a complex value it is, and its unit, in lower case."""

    stem: str
    part: str = ""
    unit: str = ""
    title: str = field(default="", compare=False)
    """As the file has it."""

    def __str__(self) -> str:
        return "_".join(filter(None, (self.stem, self.part, self.unit)))

    @property
    def in_db(self) -> bool:
        return _is_db(self.unit)


@lru_cache(maxsize=4096)
def heading(title: str) -> Heading:
    """The meaning of a title. The name that it prints as has the same meaning."""
    words = _words(title[:200])
    unit = _take_unit(words)
    if "angle" in words and len(words) > 1:
        if any(re.fullmatch(r"s\d+|e_\w+|phase", word) for word in words):
            words[words.index("angle")] = "phase"
        elif _DIRECTIONS.intersection(words):
            words.remove("angle")
    part = next((word for word in _PARTS if word in words), "")
    stem = "_".join(word for word in words if word != part and word not in _IDLE)
    if stem in ("f", "stimulus") and unit.endswith("hz"):
        stem = "frequency"
    if not stem and part == "phase":
        stem, part = "phase", ""
    if not stem and (part or _is_db(unit)):
        stem = "level"
    if unit in ("deg", "rad") and re.fullmatch(r"s\d+|e_\w+", stem):
        part = "phase"
    if not stem and unit:
        stem = "frequency" if unit.endswith("hz") else "angle" if unit in ("deg", "rad") else ""
    if part == "mag" and _is_db(unit):
        part = ""
    return Heading(stem or ("" if unit else "_".join(words)), part, unit, title.strip())


def is_unit(cell: str) -> bool:
    """Whether a cell of a second heading row holds only a unit, such as "(dB)"."""
    words = _words(cell[:200])
    return not words or (len(words) == 1 and (words[0] in _UNITS or _is_db(words[0])))


def _is_db(word: str) -> bool:
    return bool(re.fullmatch(r"db(?:[a-z]{0,2}|mw)(?:_per_\w+)?", word))


def _words(title: str) -> list[str]:
    text = unicodedata.normalize("NFKC", title.replace("º", "°")).lower().replace("μ", "u")
    text = re.sub(r"(?<![a-z])s[(\[]?\s*(\d+)\s*,?\s*(\d+)\b[)\]]?", r"s\1\2", text)
    text = re.sub(r"\bst\((\w+),?\1\)", "s11", text)  # HFSS's terminal, seen from itself
    # An analyzer's trace number, a solver's run number, and "(U)" for no unit.
    text = re.sub(r"trc\d+_(?=s\d\d)|(?<=s\d\d) \(\d+\)|\(u\)", " ", text)
    text = re.sub(r"\b(re|im|db|mag|ang)(s\d\d)\b", r"\1 \2", text)
    text = re.sub(r"°(?![cf]\b)", " deg ", text).replace("°", " deg").replace("%", " percent ")
    text = re.sub(r"(?<![a-z])(v|mv|uv|s|db[a-z]*)\s*/\s*([mk])\b", r"\1 per \2", text)
    text = re.sub(r"\bin (?=[a-z]+\W*$)", "", text)  # "angle in degrees"
    words = [
        _MEANING.get(piece, piece)
        for word in re.findall(r"[^\W_]+", text)
        for piece in _pieces(word) or (word,)
    ]
    joined = re.sub(r"\be (theta|phi|[xyz])\b", r"e_\1", " ".join(words))
    return joined.replace(" per ", "_per_").split()


@lru_cache(maxsize=4096)
def _pieces(word: str) -> tuple[str, ...] | None:
    """`word` as a run of known words, if it is one."""
    if word in _JOINABLE:
        return (word,)
    for end in range(len(word) - 2, 1, -1):
        if word[:end] in _JOINABLE and (rest := _pieces(word[end:])):
            return (word[:end], *rest)
    return None


def _take_unit(words: list[str]) -> str:
    """Remove the unit. Decibels and degrees may stand anywhere, and other units only last."""
    last = ""
    if words and words[-1] in _UNITS and (len(words) > 1 or words[-1].endswith("hz")):
        last = words.pop()
    for word in words:
        if _is_db(word) or word in ("deg", "rad", "linear"):
            words.remove(word)
            return last if _is_db(last) else word
    return last
