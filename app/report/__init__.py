"""Results as pages and pictures."""

from boresight.report.pages import write_report, write_result

__all__ = ["write_report", "write_result"]
