"""Tables as people save them, and as we write them."""

from boresight.core.tables.table import DataTable, read_table
from boresight.core.tables.writing import format_table, format_workbook

__all__ = ["DataTable", "format_table", "format_workbook", "read_table"]
