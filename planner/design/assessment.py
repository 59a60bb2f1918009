"""A campaign's range, judged for each of its antennas."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from boresight.core.document import KeyProblem
from boresight.core.errors import located
from boresight.core.result import Result, Verdict
from boresight.measurements.reduction import Accuracy, Curve
from boresight.planner.antenna import Antenna
from boresight.planner.campaign import Campaign
from boresight.planner.design import distance, link_budget, prediction, siting
from boresight.planner.design.base import across_band
from boresight.planner.design.brief import Brief
from boresight.planner.design.kinds import DESIGNS
from boresight.planner.design.search import Search, choose
from boresight.planner.design.study import Forecast, Study
from boresight.ranges.kinds import Range, Scanner
from boresight.ranges.site import Site
from boresight.ranges.strays import total_db

_NO_RANGE = (
    'Add [range] to have one judged, or [targets] with gain_error = "0.2 dB" to have one proposed.'
)


def assess(campaign: Campaign) -> Result:
    result, model = distance.field_regions(campaign.antenna), campaign.scale_model
    antennas = _as_measured(campaign)
    with located(campaign.document.label):
        if model:
            result += model.requirements(campaign.antenna, campaign.range)
        if campaign.range:
            first, *others = (_study(campaign, antenna, campaign.range) for antenna in antennas)
            result += _judged(first) + Result("", verdicts=_others(others))
            missed = any(
                not v.passed for s in (first, *others) for v in prediction.against_targets(s)
            )
            if not missed:
                return result
        if campaign.targets:
            return result + _proposed(campaign, antennas)
    if campaign.measure:  # on the sky, or on a range that is not in question
        return result
    chart = distance.error_chart(antennas[0])
    return result + Result("", notes=() if model else (_NO_RANGE,), charts=(chart,))


def drawn(campaign: Campaign) -> Result:
    site = campaign.range
    charts = _study(campaign, campaign.antenna, site).design.drawings() if site else ()
    note = "These methods have rules of their own, so the site is not judged as an antenna range."
    return Result("", notes=(note,), charts=charts)


def _as_measured(campaign: Campaign) -> tuple[Antenna, ...]:
    antennas = (campaign.antenna, *campaign.other_antennas)
    return tuple(map(campaign.scale_model.of, antennas)) if campaign.scale_model else antennas


def _study(campaign: Campaign, antenna: Antenna, site: Range) -> Study:
    design = DESIGNS[site.kind](antenna, site, by_targets=campaign.targets is not None)
    measured = campaign.qualification.record.curve if campaign.qualification else None
    return Study(
        design, campaign.site, campaign.link, campaign.targets, campaign.standard, measured
    )


def _verdicts(study: Study) -> Result:
    verdicts = (
        *siting.fit_verdicts(study),
        *siting.clearance_verdicts(study),
        *link_budget.link_verdicts(study),
        *prediction.against_targets(study),
    )
    return study.design.criteria() + Result("", verdicts=verdicts)


def _judged(study: Study) -> Result:
    return (
        Result("", charts=study.design.drawings())
        + siting.surroundings(study)
        + prediction.predicted(study)
        + _verdicts(study)
        + study.design.details()
        + link_budget.link_budget(study)
    )


def _others(studies: list[Study]) -> tuple[Verdict, ...]:
    verdicts = []
    for number, study in enumerate(studies, 1):
        antenna = study.design.antenna
        name = antenna.name if "name" in antenna.model_fields_set else f"other antenna {number}"
        try:
            verdicts += [replace(v, label=f"{v.label} ({name})") for v in _verdicts(study).verdicts]
        except KeyProblem as error:
            key = error.key.replace("antenna", f"other_antennas[{number}]", 1)
            raise KeyProblem(key, error.problem) from None
    return tuple(verdicts)


def _proposed(campaign: Campaign, antennas: tuple[Antenna, ...]) -> Result:
    """The search's answer. With no range of the user's own, the winner is drawn and judged."""
    assert campaign.targets
    brief = Brief(antennas, campaign.targets.valid_angle, campaign.targets.dwell)
    result, best = choose(
        Search(brief, campaign.targets, campaign.site or Site(), campaign.link, campaign.standard)
    )
    if best is None or campaign.range:
        return result
    first, *others = best.studies
    note = f"The figures, verdicts and drawings are those of the {first.design.range.kind} range."
    return (
        result + Result("", notes=(note,)) + _judged(first) + Result("", verdicts=_others(others))
    )


def refine(campaign: Campaign, accuracy: Accuracy) -> Accuracy:
    """No method corrects these biases, so each counts in full as one standard uncertainty.

    A value that the user or a qualification has given stands.
    """
    site = campaign.range
    if site is None or campaign.antenna_table is None or isinstance(site, Scanner):
        return accuracy
    study = replace(_study(campaign, _as_measured(campaign)[0], site), link=None)
    if study.design.obstacle_to_prediction():
        return accuracy
    forecasts = [study.forecast(f) for f in across_band(study.design.antenna, 5)]
    terms: dict[str, Callable[[Forecast], float | None]] = {
        "distance": lambda f: abs(f.gain_bias_db),
        "distance_sidelobe": lambda f: abs(f.first_sidelobe_bias_db or 0),
        "distance_beamwidth": lambda f: abs(f.broadening or 0),
    }
    if forecasts[0].strays:
        terms["reflectivity"] = lambda f: min(total_db(f.strays or []), 0)
    frequency = np.array([forecast.frequency for forecast in forecasts])
    curves = {
        key: Curve(frequency, np.array([term(forecast) for forecast in forecasts]))
        for key, term in terms.items()
        if getattr(accuracy, key) is None
    }
    return accuracy.model_copy(update=curves)
