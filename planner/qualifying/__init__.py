"""Using a range's stored qualification in later measurements."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from boresight.core.result import Result
from boresight.measurements.reduction import Accuracy
from boresight.planner.readings import Reading

if TYPE_CHECKING:
    from boresight.planner.campaign import Campaign

__all__: list[str] = []


def assess(campaign: "Campaign") -> Result:
    """What the qualification adds to the plan."""
    return Result("")


def refine(campaign: "Campaign", accuracy: Accuracy) -> Accuracy:
    """`accuracy`, with the stray signals that the qualification found."""
    return accuracy


def doubts(campaign: "Campaign", method: str, readings: Sequence[Reading]) -> Iterator[str]:
    """Where a measurement lies outside the qualified band, zone or date."""
    yield from ()
