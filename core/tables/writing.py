"""CSV and xlsx. In neither does a user's text become a formula."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

from boresight.core.errors import InputError
from boresight.core.text import one_line
from boresight.core.workbooks import MOST_ROWS


def format_table(columns: Mapping[str, Iterable[object]]) -> str:
    """CSV text. A text cell that a spreadsheet would run as a formula gets a leading quote."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(_cell, columns))
    writer.writerows(map(_cell, row) for row in zip(*columns.values(), strict=True))
    return out.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, float):
        return f"{value:.12g}" if math.isfinite(value) else ""
    if isinstance(value, str):
        # Where the separator is a semicolon, a spreadsheet starts a new cell after one.
        return re.sub(r"(^|;)(?=[\s\"]*[-=+@])", r"\1'", " ".join(value.split()))
    return value


def format_workbook(sheets: Mapping[str, Mapping[str, Iterable[object]]]) -> bytes:
    """A workbook of named sheets of named columns. Text stays text, and is never a formula."""
    import openpyxl
    from openpyxl.cell import WriteOnlyCell

    def cell(sheet: Any, value: object) -> object:
        if isinstance(value, str):
            made = WriteOnlyCell(sheet, one_line(value, 8000))
            made.data_type = "s"
            return made
        return None if isinstance(value, float) and not math.isfinite(value) else value

    tables = {title: [list(c) for c in columns.values()] for title, columns in sheets.items()}
    if any(len(column) >= MOST_ROWS for table in tables.values() for column in table):
        raise InputError(f"a sheet holds {MOST_ROWS:,} rows, which is too few. Write CSV.")
    book = openpyxl.Workbook(write_only=True)
    for title, table in tables.items():
        sheet = book.create_sheet(re.sub(r"[^-.\w ]", "_", title)[:28])  # Excel's rules
        sheet.freeze_panes = "A2"
        sheet.append([cell(sheet, heading) for heading in sheets[title]])
        for row in zip(*table, strict=True):
            sheet.append([cell(sheet, value) for value in row])
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()
