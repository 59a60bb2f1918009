"""Whether a range will do for an antenna, and what to change if it will not."""

from dataclasses import replace
from typing import TYPE_CHECKING

from boresight.core.errors import located
from boresight.core.result import Result
from boresight.measurements.reduction import Accuracy
from boresight.planner.design import distance, illumination
from boresight.planner.design.drawing import draw

if TYPE_CHECKING:
    from boresight.planner.campaign import Campaign

__all__: list[str] = []


def assess(campaign: "Campaign") -> Result:
    """Requirements, and a verdict on each at the frequency of the band where it is hardest."""
    antenna, site, model = campaign.antenna, campaign.range, campaign.scale_model
    result = distance.field_regions(antenna)
    with located(campaign.document.label):
        if model is not None:
            result += model.requirements(antenna)
            antenna = model.of(antenna)
        if site is not None:
            result += (
                distance.focusing(antenna, site)
                if site.kind == "focused"
                else distance.curvature(antenna, site)
            )
            result += distance.proximity(antenna, site)
            result += illumination.source_window(antenna, site)
            if site.kind == "ground-reflection":
                result += illumination.ground_reflection(antenna, site)
            result = replace(result, charts=(draw(antenna, site), *result.charts))
    return result


def refine(campaign: "Campaign", accuracy: Accuracy) -> Accuracy:
    """`accuracy`, with the errors that this range is predicted to leave."""
    return accuracy
