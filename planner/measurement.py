"""A campaign's `[[measure]]` entries, each bound to its procedure."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import timedelta

from pydantic import ValidationError

from boresight.core.document import KeyProblem, explain
from boresight.core.errors import InputError, located
from boresight.core.plugins import load
from boresight.core.result import Result
from boresight.planner import design, methods, qualifying
from boresight.planner.campaign import Campaign
from boresight.planner.drift import Break, Levelled, levelled
from boresight.planner.procedures.base import Procedure
from boresight.planner.readings import Reading
from boresight.planner.scans import resampled

_ROUND = "-round-"


@dataclass(frozen=True)
class Measurement:
    """`name` is unique in its campaign, and `key` is where the entry stands, as "measure[2]"."""

    name: str
    key: str
    procedure: Procedure
    campaign: Campaign

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Make input errors raised inside name this entry."""
        try:
            yield
        except KeyProblem as error:
            raise self.campaign.error(f"{self.key}.{error.key}", error.problem) from None
        except ValidationError as error:
            raise self.campaign.error(*explain(error, self.key)) from None
        except InputError as error:
            if self.campaign.document.label in error.place:
                raise
            with located(self.campaign.document.label, self.key):
                raise

    def corrected(self, readings: Sequence[Reading], breaks: Sequence[Break] = ()) -> Levelled:
        """The readings as the procedure asked for them, however the scheduler had them taken.

        Drift is removed, scans are resampled at their stops, and the written order is restored.
        """
        level = levelled(readings, breaks, self.campaign.safety.drift_limit)
        stops, doubts = resampled([self._unwrapped(reading) for reading in level.readings])
        return Levelled(
            sorted(stops, key=lambda reading: reading.rank),
            level.result + Result("", warnings=tuple(doubts)),
            level.left_db,
        )

    def _unwrapped(self, reading: Reading) -> Reading:
        """An axis that went the other way round read whole turns away from what was asked."""
        axes = self.campaign.axes
        turns = {n: at - axes[n].wrapped(at) for n, at in reading.commanded.items() if axes[n].wrap}
        if not any(turns.values()):
            return reading
        position = {name: at + turns.get(name, 0.0) for name, at in reading.position.items()}
        return replace(reading, position=position)

    def reduce(self, stored: Sequence[Reading], breaks: Sequence[Break] = ()) -> Result:
        """This measurement's result, from all of its readings."""
        corrected = self.corrected(stored, breaks)
        readings = corrected.readings
        with self.blamed():
            campaign = self.campaign
            accuracy = design.refine(campaign, qualifying.refine(campaign, campaign.accuracy))
            if corrected.left_db is not None:
                drift = math.hypot(accuracy.drift or 0.0, corrected.left_db)
                accuracy = accuracy.model_copy(update={"drift": drift})
            informed = campaign.model_copy(update={"accuracy": accuracy})
            result = self.procedure.reduction(informed, readings).reduce()
            doubts = (
                *self.procedure.warnings(campaign),
                *self.procedure.doubts(readings),
                *qualifying.doubts(campaign, self.procedure.method, readings),
            )
        return replace(result, warnings=(*doubts, *result.warnings)) + corrected.result


def measurements(campaign: Campaign) -> tuple[Measurement, ...]:
    """The entries, checked. An entry without a name takes its method's, numbered if need be."""
    found: dict[str, Measurement] = {}
    for number, table in enumerate(campaign.measure, 1):
        key = f"measure[{number}]"
        method = methods.find(table.get("method"), campaign.document, f"{key}.method")
        if method.procedure is None:
            problem = f"{method.name} works on readings that you have. Use `boresight reduce`."
            raise campaign.error(f"{key}.method", problem)
        procedure = campaign.document.check(load(f"boresight.{method.procedure}"), table, key)
        name = procedure.name or (
            f"{method.name}-{number}" if method.name in found else method.name
        )
        if name in found or name == "plan" or _ROUND in name:
            raise campaign.error(f"{key}.name", f'"{name}" is taken. Choose another name.')
        found[name] = Measurement(name, key, procedure, campaign)
    return tuple(found.values())


def rounds(campaign: Campaign, first: Sequence[Measurement]) -> tuple[Measurement, ...]:
    """`first`, then its repeats, named like "pattern-round-2". Each round has its own start."""
    repeated = list(first)
    for done in range(1, campaign.schedule.repeat):
        later = campaign.starting(
            campaign.start + timedelta(seconds=done * (campaign.schedule.every or 0))
        )
        repeated += (replace(m, name=f"{m.name}{_ROUND}{done + 1}", campaign=later) for m in first)
    return tuple(repeated)
