"""Requirements and verdicts for a range, and the schedule of a campaign."""

from boresight.planner.campaign import Campaign
from boresight.planner.planning import plan
from boresight.planner.scheduling import Schedule, schedule

__all__ = ["Campaign", "Schedule", "plan", "schedule"]
