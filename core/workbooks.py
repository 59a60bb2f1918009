"""Excel workbooks. A sheet is read as tab-separated text, so every text reader serves it too."""

import io
import warnings
import zipfile
from typing import Any

from boresight.core import limits
from boresight.core.errors import InputError, suggestion
from boresight.core.numerals import is_number

MOST_ROWS = 1_048_576  # Excel's own limit


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def sheet_text(content: bytes, name: str, sheet: str | None = None) -> str:
    """The named sheet, or the only one with numbers in it. Line numbers are its row numbers."""
    try:
        texts = _sheets(content, sheet)
    except InputError as error:
        raise InputError(error.problem, name) from None
    except Exception:  # zipfile, the XML parser and openpyxl raise a dozen kinds between them
        raise InputError(
            "this is not an .xlsx workbook that can be read. It may be damaged, locked, or an "
            "old .xls. Save it again as .xlsx or CSV.",
            name,
        ) from None
    filled = [title for title, text in texts.items() if _has_data(text)] or list(texts)[:1]
    if len(filled) != 1:
        raise InputError(
            f"several sheets hold numbers: {', '.join(filled)}. Choose one with --sheet.", name
        )
    return texts[filled[0]]


def _sheets(content: bytes, wanted: str | None) -> dict[str, str]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > limits.WORKBOOK_BYTES:
            raise InputError(
                f"it unpacks to more than {limits.WORKBOOK_BYTES // 10**6} MB. Save it as CSV."
            )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        titles = [sheet.title for sheet in book.worksheets]
        chosen = [title for title in titles if wanted is None or title.lower() == wanted.lower()]
        if not chosen:
            raise InputError(f'it has no sheet "{wanted}". {suggestion(str(wanted), titles)}')
        return {title: _text(book[title]) for title in chosen}


def _text(sheet: Any) -> str:
    sheet.reset_dimensions()  # some programs declare a wrong size
    lines: list[str] = []
    for row in sheet.iter_rows(values_only=True):
        if len(lines) == MOST_ROWS:
            raise InputError("a sheet has more rows than Excel allows. Save it as CSV.")
        cells = ("" if v is None else " ".join(str(v).replace('"', "").split()) for v in row)
        lines.append("\t".join(cells))
    return "\n".join(lines) + "\n"


def _has_data(text: str) -> bool:
    rows = (line.split("\t")[:50] for line in text[:100_000].split("\n"))
    return sum(sum(map(is_number, row)) > 1 for row in rows) > 1
