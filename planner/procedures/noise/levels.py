"""A radiometer's readings by label: as they were taken, or as they are forecast."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from boresight.core.numeric import DB_PER_NEPER
from boresight.core.result import Figure, Result
from boresight.core.uncertainty import mean_of
from boresight.measurements.radiometry.calibration import KnownTemperature, Load
from boresight.measurements.radiometry.detector import Output
from boresight.measurements.radiometry.radiometer import Radiometer, unattenuated
from boresight.measurements.reduction import Reduction
from boresight.planner.observing.station import Station
from boresight.planner.readings import Reading, labelled

FULLY_IN, ZERO = "fully in", "zero"


def settled(readings: Sequence[Reading]) -> list[Reading]:
    """The meter's readings, without those after which the attenuator had to be changed."""
    return list({(r.step, r.label): r for r in readings if not r.parameters}.values())


def attenuation(reading: Reading) -> float:
    return float(reading.state.get("attenuator", 0.0))


@dataclass(frozen=True)
class Levels:
    """`radiometer` is what a reduction is to be told along with `outputs`."""

    outputs: Mapping[str, Output]
    radiometer: Radiometer

    def __getitem__(self, label: str) -> Output:
        return self.outputs[label]

    def load(self, label: str, known: KnownTemperature) -> Load:
        return Load(**dict(known), reading=self[label])

    @classmethod
    def taken(cls, radiometer: Radiometer, readings: Sequence[Reading]) -> "Levels":
        """Each label's mean, as it would have read with the attenuator out."""
        kept = settled(readings)
        for reading in kept:
            if reading.label not in (ZERO, FULLY_IN):
                radiometer.refuse_saturated("radiometer", reading.values.real, reading.unit)
        fully_in = labelled(kept, FULLY_IN)
        pivot = float(np.mean([reading.values.real for reading in fully_in])) if fully_in else None
        outputs = {
            label: _mean(labelled(kept, label), pivot, radiometer)
            for label in dict.fromkeys(reading.label for reading in kept)
        }
        # Joined readings may lie outside the range in which they have just been found to be taken.
        told = {"zero_reading": outputs.get(ZERO, radiometer.zero_reading)}
        return cls(outputs, radiometer.model_copy(update=told | _unranged(pivot is not None)))

    @classmethod
    def forecast(cls, station: Station, kelvins: Mapping[str, float], seconds: float) -> "Levels":
        """From an ideal detector of one volt for each kelvin, read for so many seconds."""
        outputs = {label: Output(t, station.noise(t, seconds)) for label, t in kelvins.items()}
        zero = Output(-(station.radiometer.receiver_temperature or 0.0), 0.0)
        told = {"zero_reading": zero, **_unranged(True)}
        return cls(outputs, station.radiometer.model_copy(update=told))


def _unranged(wanted: bool) -> dict[str, None]:
    return {"linear_range": None, "attenuator_step": None} if wanted else {}


def _mean(readings: Sequence[Reading], pivot: float | None, radiometer: Radiometer) -> Output:
    """Repeats that differ by more than their own noise have drifted, and count for that."""
    ranged = pivot is not None and readings[0].tags.get("ranged")
    levels = [attenuation(reading) if ranged else 0.0 for reading in readings]
    samples = np.array(
        [
            unattenuated(r.values.real, db, pivot or 0.0)
            for r, db in zip(readings, levels, strict=True)
        ]
    )
    mean = mean_of(samples)
    u = max(mean.u or 0.0, mean_of(samples.mean(axis=1)).u or 0.0) or None
    if max(levels) and radiometer.attenuator_error:
        step = (mean.value - (pivot or 0.0)) * 2 * radiometer.attenuator_error / DB_PER_NEPER
        u = math.hypot(u or 0.0, step)
    return Output(mean.value, u, readings[0].unit)


def foreseen(forecast: Reduction, key: str, label: str) -> Result:
    """The standard uncertainty that a figure would have, if all went as forecast."""
    result = forecast.reduce()
    budget = result.figure(key).budget
    assert budget is not None
    unit = "_db" if "_db" in key else "_k" if key.endswith("_k") else ""
    figure = Figure(f"expected_uncertainty{unit}", f"Standard uncertainty of {label}", budget.u)
    largest = max(budget.terms, key=lambda name: float(budget.terms[name]))
    note = f"The largest error in {label} will be that of {largest}."
    if budget.not_stated:
        note += f" These have no ± and are left out: {', '.join(budget.not_stated)}."
    return Result("", (figure,), notes=(note,))
