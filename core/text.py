"""Text as people save it: any byte-order mark, a Windows code page or GB18030, any line end."""

import codecs
import re

from boresight.core.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    ("\ufeff".encode("gb18030"), "gb18030"),
)
_SAMPLE = 200_000  # bytes from which a code page is judged
# Pairs of bytes in GB2312's rows of symbols and of common characters.
_COMMON_CHINESE = re.compile(rb"[\xa1-\xa9\xb0-\xd7][\xa1-\xfe]")
_CHINESE = re.compile(rb"[\x81-\xfe](?:[\x40-\xfe]|[0-9][\x81-\xfe][0-9])")
_JAPANESE = re.compile("[\u3041-\u30ff]")
_CYRILLIC_WORD = re.compile(rb"[\xc0-\xff]{3,}")


def decode(content: bytes, name: str, encoding: str | None = None) -> tuple[str, str | None]:
    """The text of a file with LF line ends, and its encoding if that had to be guessed."""
    stated = next((e for mark, e in _MARKS if content.startswith(mark)), encoding)
    for candidate in (stated,) if stated else _candidates(content):
        try:
            text = content.decode(candidate)
        except UnicodeError:
            continue
        if "\0" not in text:
            if "\r" in text:
                text = text.replace("\r\n", "\n").replace("\r", "\n")
            guessed = None if stated or candidate.startswith("utf") else candidate
            return text.lstrip("\ufeff").rstrip("\x1a"), guessed  # DOS ends a file with Ctrl-Z
    raise InputError(
        f"this is not {stated + ' ' if stated else ''}text. If it is a program's own binary "
        "file, export it as text; if it was damaged, copy it again.",
        name,
    )


def _candidates(content: bytes) -> list[str]:
    """The encodings that an unmarked file may have, likeliest first."""
    even, odd = (content[start:2000:2].count(0) for start in (0, 1))
    if max(even, odd) > len(content[:2000]) / 4:
        return ["utf-16-le" if odd > even else "utf-16-be"]
    if content.isascii():
        return ["utf-8"]
    sample = b" ".join(re.findall(rb"(?:[\x80-\xff][!-~]?)+", content[:_SAMPLE]))
    pairs = _CHINESE.findall(sample)
    common = sum(bool(_COMMON_CHINESE.fullmatch(pair)) for pair in pairs)
    pages = ["cp1252", "gb18030", "cp932", "latin-1"]
    if pairs and common >= 0.8 * len(pairs):
        pages.insert(0, "gb18030")
    elif len(_JAPANESE.findall(sample.decode("cp932", "ignore"))) > 1:
        pages.insert(0, "cp932")
    elif 2 * sum(map(len, _CYRILLIC_WORD.findall(sample))) > sum(byte > 127 for byte in sample):
        pages.insert(0, "cp1251")
    return ["utf-8", *pages]


def one_line(text: str, most: int = 200) -> str:
    """A user's words, fit to stand in a message or on one line of a data file."""
    words = " ".join("".join(c if c.isprintable() else " " for c in text[: 4 * most]).split())
    return words if len(words) <= most else f"{words[: most - 1]}…"
