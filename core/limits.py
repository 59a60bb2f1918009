"""The most that is read from one file. Beyond these a file is refused before any work is done."""

FILE_BYTES = 1_000_000_000
WORKBOOK_BYTES = 500_000_000  # unpacked
DOCUMENT_BYTES = 5_000_000
ROWS = 20_000_000
COLUMNS = 20_000
FREQUENCIES = 10_000  # of a pattern; a sweep may have ROWS
PORTS = 256
MAGNITUDE = 1e60  # of any number: beyond every field and frequency, and safe to square
