"""Which sources in the sky suit an antenna, and when."""

from typing import TYPE_CHECKING

from boresight.core.result import Result

if TYPE_CHECKING:
    from boresight.planner.campaign import Campaign

__all__: list[str] = []


def assess(campaign: "Campaign") -> Result:
    """What the sky adds to the plan of a campaign that says where it is."""
    if campaign.observatory is None or campaign.observatory.latitude is None:
        return Result("")
    from boresight.planner.observing.ranking import rank
    from boresight.planner.observing.station import Station

    return rank(Station(campaign, campaign.antenna.centre))
