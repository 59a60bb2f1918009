"""Running a schedule on real or virtual instruments, and the database that it fills."""

from boresight.control.clock import Controls
from boresight.control.jogging import Hand, jog
from boresight.control.operator import Operator
from boresight.control.record import Run, open_run
from boresight.control.running import resume, run

__all__ = ["Controls", "Hand", "Operator", "Run", "jog", "open_run", "resume", "run"]
