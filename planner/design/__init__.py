"""Whether a range will do for an antenna, how wrong it will be, and what to build instead."""

from typing import TYPE_CHECKING

from boresight.core.result import Result
from boresight.measurements.reduction import Accuracy

if TYPE_CHECKING:
    from boresight.planner.campaign import Campaign

__all__: list[str] = []


def assess(campaign: "Campaign", judged: bool = True) -> Result:
    """Requirements, and a verdict on each at the frequency of the band where it is hardest.

    A range that is not to be `judged` is only drawn.
    """
    from boresight.planner.design import assessment  # which reading a campaign does not need

    return assessment.assess(campaign) if judged else assessment.drawn(campaign)


def refine(campaign: "Campaign", accuracy: Accuracy) -> Accuracy:
    """`accuracy`, with the errors that this range is predicted to leave."""
    from boresight.planner.design import assessment

    return assessment.refine(campaign, accuracy)
