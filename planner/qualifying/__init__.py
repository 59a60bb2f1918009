"""Using a range's stored qualification in later measurements."""

import math
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

import numpy as np

from boresight.core.charts import LineChart, Trace
from boresight.core.display import show
from boresight.core.numeric import FloatArray
from boresight.core.result import Figure, Result, Table, Verdict
from boresight.measurements.reduction import Accuracy
from boresight.planner.methods import methods
from boresight.planner.qualifying.tables import StoredQualification
from boresight.planner.readings import Reading
from boresight.ranges.kinds import Indoor

if TYPE_CHECKING:
    from boresight.planner.campaign import Campaign

__all__: list[str] = []

_SLACK = 1e-6


def assess(campaign: "Campaign") -> Result:
    """The qualified reflectivity in the antenna's band, and the error that it bounds."""
    stored = campaign.qualification
    if stored is None:
        return Result("")
    from boresight.ranges.qualification.ripple import error_bounds_db

    curve, band = stored.record.curve, np.array(campaign.antenna.edges)
    frequency = np.append(band, np.clip(curve.frequency, *band))
    levels = np.interp(frequency, curve.frequency, curve.values)
    worst = float(levels.max())
    steps = np.arange(0, worst, -10.0)
    rows = np.transpose([steps, *error_bounds_db(worst, steps)]).tolist()
    columns = {"level_db": "Pattern level", "low_db": "Reads low by", "high_db": "Reads high by"}
    depth = np.linspace(0, min(worst + 3, -1), 100)
    traces = tuple(map(Trace, (depth, depth), error_bounds_db(worst, depth), ("lowest", "highest")))
    title = "Error from stray signals"
    label, at = "Qualified reflectivity", float(frequency[levels.argmax()])
    verdicts: tuple[Verdict, ...] = ()
    if isinstance(site := campaign.range, Indoor):
        advice = "Mend the range and qualify it again, or ease range.max_reflectivity."
        verdicts = (Verdict(label, worst, "at most", site.max_reflectivity, "dB", advice, at),)
    return Result(
        "",
        (Figure("qualified_reflectivity_db", label, worst, None, at),),
        verdicts,
        warnings=tuple(_outside(stored, band, _size(campaign), campaign.start)),
        charts=(LineChart(title, "Pattern level (dB)", "Bound (dB)", traces, (-12, 6)),),
        tables=(Table(title, columns, tuple(map(tuple, rows))),),
    )


def refine(campaign: "Campaign", accuracy: Accuracy) -> Accuracy:
    """`accuracy`, with the stray signals that the qualification found."""
    if campaign.qualification is None:
        return accuracy
    return accuracy.model_copy(update={"reflectivity": campaign.qualification.record.curve})


def doubts(campaign: "Campaign", method: str, readings: Sequence[Reading]) -> Iterator[str]:
    """Where a measurement lies outside the qualified band, zone or date."""
    if campaign.qualification is None or methods()[method].command == "qualify":
        return
    # A reflection, or a radiometer's reading, does not cross the range.
    across = [reading for reading in readings if {"S21", "S12"} & set(reading.parameters)]
    if across:
        frequency = np.concatenate([reading.frequency[[0, -1]] for reading in across])
        reach = max(math.hypot(*(r.position.get(axis, 0.0) for axis in "xyz")) for r in across)
        size = _size(campaign) + 2 * reach
        yield from _outside(campaign.qualification, frequency, size, across[-1].time)


def _size(campaign: "Campaign") -> float:
    """The diameter of the antenna as it is built."""
    if campaign.antenna_table is None:
        return 0.0
    model = campaign.scale_model
    return math.hypot(*(model.of(campaign.antenna) if model else campaign.antenna).aperture)


def _outside(
    stored: StoredQualification, frequency: FloatArray, size: float, when: datetime
) -> Iterator[str]:
    record = stored.record
    low, high = record.curve.frequency[[0, -1]]
    outside = frequency[(frequency < low * (1 - _SLACK)) | (frequency > high * (1 + _SLACK))]
    if outside.size:
        yield (
            f"{show(outside[0], 'Hz')} is outside the qualified band, {show(low, 'Hz')} to "
            f"{show(high, 'Hz')}, so the budget takes the nearest level. Qualify the range there."
        )
    if record.zone and size > record.zone * (1 + 1e-3):
        yield (
            f"The antenna takes up {show(size, 'm')}, which is outside the qualified zone of "
            f"{show(record.zone, 'm')}. Qualify a larger one."
        )
    if (when - record.date).total_seconds() > stored.valid_for:
        expired = record.date + timedelta(seconds=stored.valid_for)
        yield f"The qualification is out of date: it expired on {expired:%Y-%m-%d}. Repeat it."
    elif (record.date - when).days >= 1:
        yield f"The qualification's date, {record.date:%Y-%m-%d}, is later than this measurement."
    if not record.passed:
        yield "The range did not pass its qualification. The budget takes the level that was found."
    if record.simulated:
        yield "The qualification was simulated, and says nothing of a real range."
