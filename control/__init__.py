"""Running a schedule on real or virtual instruments, and the database that it fills."""

from boresight.control.clock import Controls
from boresight.control.executor import Operator
from boresight.control.record import Run, open_run
from boresight.control.running import run

__all__ = ["Controls", "Operator", "Run", "open_run", "run"]
