"""Which sources in the sky suit an antenna, and when."""

from typing import TYPE_CHECKING

from boresight.core.result import Result

if TYPE_CHECKING:
    from boresight.planner.campaign import Campaign

__all__: list[str] = []


def assess(campaign: "Campaign") -> Result:
    """What the sky adds to the plan."""
    return Result("")
