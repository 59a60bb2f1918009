"""Check a radiometer on loads alone."""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated

import numpy as np

from boresight.core import fields
from boresight.core.document import KeyProblem
from boresight.core.result import Figure, Result
from boresight.measurements.radiometry import RadiometerCheck
from boresight.measurements.radiometry.calibration import KnownTemperature
from boresight.measurements.radiometry.radiometer import Share
from boresight.measurements.radiometry.receiver import TemperatureStep
from boresight.measurements.radiometry.stability import LEAST_SAMPLES, Record
from boresight.planner.campaign import Campaign
from boresight.planner.procedures.base import check_size
from boresight.planner.procedures.noise.levels import Levels, foreseen
from boresight.planner.procedures.noise.listening import RadiometerUser
from boresight.planner.readings import Reading, labelled
from boresight.planner.steps import Acquire, Step


class RadiometerProcedure(RadiometerUser):
    """The keys of `reduce`, less the readings."""

    hot_load: KnownTemperature
    cold_load: KnownTemperature
    check_loads: Annotated[tuple[KnownTemperature, ...], fields.ONE_OR_MORE] = ()
    max_nonlinearity: Share = 0.01
    record: fields.Duration = 300.0
    """How long to watch the hot load for the Allan deviation. "0 s" leaves that out."""
    allowed_drift: TemperatureStep = 0.5

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        repeats = math.ceil(self.record / self.dwell)
        check_size(repeats, "record")
        if 0 < repeats * self.samples < LEAST_SAMPLES:
            raise KeyProblem("record", f"it holds under {LEAST_SAMPLES} samples. Make it longer.")
        yield from self.begin(campaign)
        yield from self.read_zero(campaign)
        for number, load in enumerate(self.check_loads, 1):
            yield from self.read_load(campaign, f"check {number}", load)
        yield from self.read_load(campaign, "cold", self.cold_load)
        yield from self.read_load(campaign, "hot", self.hot_load)
        for _ in range(repeats):
            yield Acquire("radiometer", "record")

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> RadiometerCheck:
        levels, record = Levels.taken(campaign.radiometer, readings), None
        if watched := labelled(readings, "record"):
            samples = np.concatenate([reading.values.real for reading in watched])
            gaps = np.diff([reading.time.timestamp() for reading in watched])
            interval = float(np.median(gaps)) / self.samples if gaps.size else self.integration
            record = Record(interval, samples, watched[0].unit)
        checks = tuple(
            levels.load(f"check {n}", load) for n, load in enumerate(self.check_loads, 1)
        )
        return self._inputs(levels).model_copy(update={"check_loads": checks, "record": record})

    def _inputs(self, levels: Levels) -> RadiometerCheck:
        return RadiometerCheck(
            hot_load=levels.load("hot", self.hot_load),
            cold_load=levels.load("cold", self.cold_load),
            max_nonlinearity=self.max_nonlinearity,
            allowed_drift=self.allowed_drift,
            integration=self.integration,
            radiometer=levels.radiometer,
        )

    def assess(self, campaign: Campaign) -> Result:
        station = self.station(campaign)
        kelvins = {"hot": self.hot_load.nominal, "cold": self.cold_load.nominal}
        noise = station.noise(kelvins["cold"], self.integration)
        figure = Figure("sensitivity_k", "Noise of one sample on the cold load", noise)
        result = Result("", (figure,), notes=station.assumptions)
        if campaign.radiometer.kind != "total-power":
            return result
        forecast = self._inputs(Levels.forecast(station, kelvins, self.dwell))
        return result + foreseen(forecast, "receiver_temperature_k", "the receiver's temperature")
