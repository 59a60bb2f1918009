"""A method whose steps a test writes out, and whose result is the readings that it was handed."""

from typing import ClassVar

from boresight.core import Result
from boresight.core.result import Figure
from boresight.measurements.reduction import Reduction
from boresight.planner import methods
from boresight.planner.procedures.base import SweptProcedure

MEASURE = '[[measure]]\nmethod = "scripted"\n'


class Counted(Reduction):
    count: int

    def reduce(self):
        return Result("Scripted", (Figure("count", "Readings", self.count),))


def script(monkeypatch, steps):
    """Make `steps(procedure, campaign)` the method "scripted". Its class keeps what it is given."""

    class Scripted(SweptProcedure):
        handed: ClassVar[dict] = {}

        def steps(self, campaign):
            return iter(steps(self, campaign))

        def reduction(self, campaign, readings):
            self.handed.update(readings=readings, accuracy=campaign.accuracy)
            return Counted(count=len(readings))

    class Row:
        name, procedure = "scripted", "planner.procedures.base:Scripted"

    find = methods.find
    monkeypatch.setattr("boresight.planner.procedures.base.Scripted", Scripted, raising=False)
    monkeypatch.setattr(methods, "find", lambda n, *at: Row if n == "scripted" else find(n, *at))
    return Scripted.handed
