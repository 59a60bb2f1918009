"""A campaign's `[[measure]]` entries, each bound to its procedure."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from pydantic import ValidationError

from boresight.core.document import KeyProblem, explain
from boresight.core.errors import InputError, located
from boresight.core.plugins import load
from boresight.core.result import Result
from boresight.planner import design, methods, qualifying
from boresight.planner.campaign import Campaign
from boresight.planner.procedures.base import Procedure
from boresight.planner.readings import Reading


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

    def reduce(self, readings: Sequence[Reading]) -> Result:
        """This measurement's result, from all of its readings."""
        with self.blamed():
            campaign = self.campaign
            accuracy = design.refine(campaign, qualifying.refine(campaign, campaign.accuracy))
            informed = campaign.model_copy(update={"accuracy": accuracy})
            result = self.procedure.reduction(informed, readings).reduce()
            doubts = (
                *self.procedure.warnings(campaign),
                *self.procedure.doubts(readings),
                *qualifying.doubts(campaign, self.procedure.method, readings),
            )
        return replace(result, warnings=(*doubts, *result.warnings))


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
        if name in found or name == "plan":
            raise campaign.error(f"{key}.name", f'"{name}" is taken. Choose another name.')
        found[name] = Measurement(name, key, procedure, campaign)
    return tuple(found.values())
