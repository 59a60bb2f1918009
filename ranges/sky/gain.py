"""Gain from the rise of antenna temperature on a source of known flux."""

import math
from collections.abc import Iterator, Mapping
from typing import Self

from pydantic import model_validator

from boresight.core import fields
from boresight.core.document import KeyProblem
from boresight.core.numeric import SPEED_OF_LIGHT, power_db
from boresight.core.result import Figure, Result
from boresight.core.uncertainty import Estimate, Uncertain, propagate
from boresight.measurements.radiometry.calibration import (
    Calibration,
    Load,
    kelvin_of,
    refuse_alike,
    refuse_flat,
)
from boresight.measurements.radiometry.detector import inputs_of, values_of
from boresight.measurements.radiometry.radiator import accepted
from boresight.ranges.sky.cold_sky import ColdSky, output_temperature
from boresight.ranges.sky.observation import Observation, kelvin_per_gain
from boresight.ranges.sky.sighting import SIGNAL_LABELS, Signal

_STANDARDS = ("cold_sky", "cold_load", "zenith_horn")
_LABELS = {
    "gain_dbi": "Gain",
    "effective_area_m2": "Effective area",
    "aperture_efficiency": "Aperture efficiency",
    "excess_temperature_k": "Rise on the source",
    "cold_sky_temperature_k": "Cold sky at the output",
    "off_source_temperature_k": "Antenna temperature beside the source",
} | SIGNAL_LABELS


class RadioSourceGain(Observation):
    """An ambient standard and a cold one: the antenna's own cold sky, a cold load or a horn."""

    hot_load: Load
    """An ambient load, or the attenuator at the radiometer's input turned fully in."""
    cold_sky: ColdSky | None = None
    cold_load: Load | None = None
    zenith_horn: ColdSky | None = None
    vswr: fields.MeasuredVswr | None = None
    """The antenna's, for a cold load or a horn. On its own cold sky the mismatch cancels."""
    aperture: fields.Length | None = None
    """The diameter, for the aperture efficiency."""

    @model_validator(mode="after")
    def _has_its_readings(self) -> Self:
        if sum(getattr(self, name) is not None for name in _STANDARDS) != 1:
            raise KeyProblem("cold_sky", f"give just one of {', '.join(_STANDARDS)}.")
        source = self.source
        if source.scan is None and source.reading is None:
            raise KeyProblem("source.reading", "give either this or source.scan.")
        if source.scan is None and source.off_reading is None and self.cold_sky is None:
            raise KeyProblem("source.off_reading", "without cold_sky this is needed. Add it.")
        return self

    @property
    def _cold(self) -> str:
        return next(name for name in _STANDARDS if getattr(self, name) is not None)

    def reduce(self) -> Result:
        read, scan = self.scanned()
        return read._from_readings() + scan

    def _from_readings(self) -> Result:
        signal = self.signal()
        inputs = self._inputs() | signal.inputs
        unit, values = self.radiometer.check(inputs), values_of(inputs)
        cold, on = getattr(self, self._cold).reading, self.source.reading
        assert on is not None
        refuse_flat(self.hot_load, self._cold_kelvin(values), cold, self._cold)
        line, off = self._line(values), self.source.off_reading or cold
        refuse_alike(on, off, "source.reading", "on and off", f"so {_MISSED}")
        if line.kelvin(on.value) < line.kelvin(off.value):
            raise KeyProblem(
                "source.reading", f"this is colder than the sky beside it, so {_MISSED}"
            )
        estimates = propagate(lambda x: self._model(x, signal), inputs)
        figures = Figure.each(_LABELS, estimates) + signal.conditions
        if self.cold_sky is None and self.vswr is None:
            signal.notes.append("No VSWR was given: this gain includes any mismatch loss.")
        warnings = (*signal.warnings, *self._doubts(estimates, line))
        chart = line.chart(unit, {"on the source": on.value})
        title = f"Gain on {self.source.title}"
        return Result(title, figures, (), warnings, tuple(signal.notes), (chart,))

    def _inputs(self) -> dict[str, Uncertain]:
        inputs = inputs_of(self.hot_load, "hot_load") | inputs_of(self.cold_load, "cold_load")
        if antenna := self.cold_sky or self.zenith_horn:
            inputs |= antenna.inputs(self._cold, self.frequency, self.observatory)
        given = {
            "source.reading": self.source.reading,
            "source.off_reading": self.source.off_reading,
            "vswr": None if self.cold_sky else self.vswr,
        }
        return inputs | {k: v for k, v in given.items() if v} | self.radiometer.errors()

    def _cold_kelvin(self, x: Mapping[str, float]) -> float:
        return kelvin_of("cold_load", x) if self.cold_load else output_temperature(self._cold, x)

    def _line(self, x: Mapping[str, float]) -> Calibration:
        hot = kelvin_of("hot_load", x), x["hot_load.reading"]
        cold = self._cold_kelvin(x), x[f"{self._cold}.reading"]
        return Calibration(*hot, *cold, x["radiometer.nonlinearity"])

    def _model(self, x: Mapping[str, float], signal: Signal) -> dict[str, float]:
        line = self._line(x)
        off = line.kelvin(x.get("source.off_reading", line.cold_reading))
        excess = (line.kelvin(x["source.reading"]) - off) * (1 + x["radiometer.gain_stability"])
        flux, out = signal.received(x)
        gain = excess / kelvin_per_gain(flux, self.frequency) / accepted(x.get("vswr", 1.0))
        area = gain * (SPEED_OF_LIGHT / self.frequency) ** 2 / (4 * math.pi)
        if self.aperture:
            out["aperture_efficiency"] = area / (math.pi * self.aperture**2 / 4)
        if self.cold_sky:
            out["cold_sky_temperature_k"] = line.cold
        else:
            out["off_source_temperature_k"] = off
        return out | {
            "gain_dbi": float(power_db(gain)),
            "effective_area_m2": area,
            "excess_temperature_k": excess,
        }

    def _doubts(self, estimates: Mapping[str, Estimate], line: Calibration) -> Iterator[str]:
        if self.aperture and estimates["aperture_efficiency"].value > 1:
            yield (
                "The aperture efficiency is above 1, which no dish has. The flux or the feed's "
                "loss is understated, or something else was in the beam."
            )
        far = estimates["excess_temperature_k"].value > 5 * (line.hot - line.cold)
        if far and self.radiometer.linear_range is None and not self.attenuated_reading:
            yield (
                "The source is far hotter than either standard, so a detector that is nearly "
                "saturated would go unseen. Check the linearity, and give radiometer.linear_range."
            )


_MISSED = "the source was missed. Check the pointing and the clock, or integrate for longer."
