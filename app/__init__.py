"""Boresight: design antenna ranges, qualify chambers and run measurement campaigns.

>>> campaign = boresight.Campaign.read("campaign.toml")
>>> run = boresight.run(campaign, "results.sqlite", simulate=True)
>>> run.results["pattern"]["hpbw_deg"]
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from boresight.comparing import compare
    from boresight.control import Operator, Run, jog, open_run, resume, run
    from boresight.control.export import export
    from boresight.control.record import list_runs
    from boresight.core import BoresightError, InputError, InstrumentError, Result, StorageError
    from boresight.core.reading_options import ReadingOptions
    from boresight.measurements.conversion import convert
    from boresight.measurements.inspection import inspect
    from boresight.planner import Campaign, plan, schedule
    from boresight.planner.methods import reduce
    from boresight.report import write_report

__all__ = [
    "BoresightError",
    "Campaign",
    "InputError",
    "InstrumentError",
    "Operator",
    "ReadingOptions",
    "Result",
    "Run",
    "StorageError",
    "compare",
    "convert",
    "export",
    "inspect",
    "jog",
    "list_runs",
    "open_run",
    "plan",
    "reduce",
    "resume",
    "run",
    "schedule",
    "write_report",
]

# Names are imported on first use, so that `boresight --help` does not wait for NumPy.
_HOMES = {
    "comparing": ("compare",),
    "control": ("Operator", "Run", "jog", "open_run", "resume", "run"),
    "control.export": ("export",),
    "control.record": ("list_runs",),
    "core": ("BoresightError", "InputError", "InstrumentError", "Result", "StorageError"),
    "core.reading_options": ("ReadingOptions",),
    "measurements.conversion": ("convert",),
    "measurements.inspection": ("inspect",),
    "planner": ("Campaign", "plan", "schedule"),
    "planner.methods": ("reduce",),
    "report": ("write_report",),
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return importlib.import_module("boresight.core.version").VERSION
    for home, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"boresight.{home}"), name)
    raise AttributeError(f"module 'boresight' has no attribute {name!r}")
