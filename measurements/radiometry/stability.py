"""How long a radiometer may be averaged, from a record of it looking at a steady load."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from boresight.core import fields, units
from boresight.core.charts import LineChart, Trace
from boresight.core.display import show_duration
from boresight.core.errors import InputError
from boresight.core.files import DataFile
from boresight.core.numeric import FloatArray
from boresight.core.result import Figure, Result
from boresight.core.tables import read_table
from boresight.core.uncertainty import Budget
from boresight.measurements.radiometry.detector import output_column

LEAST_SAMPLES = 16


@dataclass(frozen=True, eq=False)
class Record:
    """Readings `interval` seconds apart."""

    interval: float
    reading: FloatArray
    unit: str = "V"


def read_record(file: DataFile) -> Record:
    """A table of `time_s` and `reading_v`, evenly spaced."""
    table = read_table(file)
    time = table.column("time", units.DURATION)
    reading, unit = output_column(table)
    if time.size < LEAST_SAMPLES:
        raise InputError(f"it has under {LEAST_SAMPLES} readings. Record for longer.", file.name)
    order = np.argsort(time, kind="stable")
    steps = np.diff(time[order])
    interval = float(steps.mean())
    if interval <= 0 or np.abs(steps - interval).max() > interval / 2:
        worst = order[np.argmax(np.abs(steps - interval)) + 1]
        raise table.error(
            "the Allan deviation needs evenly spaced readings, and here is a gap or a repeat. "
            "Keep one unbroken stretch.",
            int(worst),
        )
    return Record(interval, reading[order], unit)


RecordFile = Annotated[Record, fields.from_file(Record, read_record)]


def allan_deviation(samples: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Averaging lengths in samples, up to a quarter of the record, and the deviation at each."""
    total = np.concatenate([[0.0], np.cumsum(samples - samples.mean())])
    longest = samples.size // 4
    lengths = np.unique(np.geomspace(1, longest, 1 + int(6 * math.log10(longest))).round())
    variance = [
        np.mean((total[2 * m :] - 2 * total[m:-m] + total[: -2 * m]) ** 2) / (2 * m * m)
        for m in lengths.astype(int)
    ]
    return lengths, np.sqrt(variance)


def stability(record: Record, kelvin_per_unit: float, allowed_drift: float) -> Result:
    """The best integration time, and how soon the reading wanders by `allowed_drift` kelvin."""
    kelvin = record.reading * abs(kelvin_per_unit)
    if not np.ptp(kelvin):
        raise InputError(
            "every reading of the record is the same: the detector is saturated, or the meter is "
            "too coarse to show its noise. Correct that and record again."
        )
    lengths, deviation = allan_deviation(kelvin)
    seconds, u = lengths * record.interval, deviation / np.sqrt(2 * (kelvin.size / lengths - 1))
    # The longest averages scatter most, and must not win by luck.
    best = int(np.argmin(deviation + u))
    turned = (deviation - u)[best:].max() > deviation[best]
    recalibrate = _time_to_drift(kelvin, int(lengths[best]), allowed_drift)
    figures = (
        Figure("noise_k", "Noise of one reading", deviation[0], Budget.of(record=u[0])),
        Figure("best_integration_s", "Best integration time", seconds[best] if turned else None),
        Figure(
            "allan_minimum_k", "Least Allan deviation", deviation[best], Budget.of(record=u[best])
        ),
        Figure(
            "recalibration_interval_s",
            "Recalibrate every",
            None if recalibrate is None else recalibrate * record.interval,
        ),
    )
    warnings, notes = [], []
    if not turned:
        notes.append(
            f"Averaging still helps at {show_duration(seconds[best])}. "
            "A longer record would show where it stops."
        )
    if recalibrate is None:
        notes.append(f"It drifts less than {allowed_drift:g} K in half the record.")
    if deviation[best] * math.sqrt(2) > allowed_drift:
        warnings.append(
            f"No average repeats within the allowed drift of {allowed_drift:g} K. "
            "Steady the radiometer's temperature, or switch against a load."
        )
    traces = (
        Trace(seconds, deviation, "measured", band=np.minimum(2 * u, 0.9 * deviation)),
        Trace(seconds, deviation[0] / np.sqrt(lengths), "white noise", "dashed"),
    )
    chart = LineChart(
        "Allan deviation", "Integration time (s)", "Deviation (K)", traces, log_x=True, log_y=True
    )
    return Result("", figures, (), tuple(warnings), tuple(notes), (chart,))


def _time_to_drift(kelvin: FloatArray, length: int, allowed: float) -> float | None:
    """The lag, in samples, at which two averages of `length` samples differ by `allowed` rms."""
    total = np.concatenate([[0.0], np.cumsum(kelvin - kelvin.mean())])
    means = (total[length:] - total[:-length]) / length
    lags = np.unique(np.geomspace(length, kelvin.size // 2, 40).astype(int))
    change = np.array([np.sqrt(np.mean((means[lag:] - means[:-lag]) ** 2)) for lag in lags])
    if change.max() < allowed:
        return None
    return float(np.interp(allowed, np.maximum.accumulate(change), lags))
