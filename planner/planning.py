"""All that can be said of a campaign before anything is measured."""

from dataclasses import replace

from boresight.core.errors import located
from boresight.core.result import Result
from boresight.planner import design, observing, qualifying
from boresight.planner.campaign import Campaign, CampaignOrPath
from boresight.planner.measurement import measurements


def plan(campaign: CampaignOrPath) -> Result:
    """Requirements, and a verdict on each at the frequency of the band where it is hardest.

    A figure whose key is taken already is given its measurement's name and a dot before it.
    """
    campaign = Campaign.given(campaign)
    entries = measurements(campaign)
    judged = not entries or not all(entry.procedure.own_rules for entry in entries)
    with located(campaign.document.label):
        result = design.assess(campaign, judged)
        result += qualifying.assess(campaign) + observing.assess(campaign)
    for measurement in entries:
        with measurement.blamed():
            part = measurement.procedure.assess(campaign)
        name, taken = measurement.name, {figure.key for figure in result.figures}
        figures = tuple(
            replace(f, key=f"{name}.{f.key}", label=f"{f.label} ({name})") if f.key in taken else f
            for f in part.figures
        )
        verdicts = tuple(replace(v, label=f"{v.label} ({name})") for v in part.verdicts)
        result += replace(part, figures=figures, verdicts=verdicts)
    result += campaign.document.folder.remarks.as_result()
    return replace(result, title=f"Plan for {campaign.antenna.name}")
