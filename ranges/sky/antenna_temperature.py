"""An antenna's noise temperature against elevation, and the sky's opacity from it."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from boresight.core import fields
from boresight.core.charts import LineChart, Trace
from boresight.core.display import show
from boresight.core.errors import located
from boresight.core.numeric import DB_PER_NEPER
from boresight.core.result import Figure, Result, Table
from boresight.core.uncertainty import Estimate, Uncertain, Varying, propagate
from boresight.measurements.radiometry.calibration import Calibration, Load, refuse_flat
from boresight.measurements.radiometry.detector import common_unit, inputs_of
from boresight.measurements.radiometry.radiometer import MeasuredShare, Radiometer
from boresight.measurements.radiometry.tipping import TipFile, sky_brightness
from boresight.measurements.reduction import Reduction
from boresight.ranges.sky.observatory import Observatory

_LABELS = {
    "antenna_temperature_k": "Antenna temperature at the highest elevation",
    "system_temperature_k": "System temperature there",
    "zenith_loss_db": "Loss in the air at the zenith",
    "zenith_temperature_k": "Brightness of the zenith",
    "own_temperature_k": "Noise from loss and from the ground",
}


class AntennaTemperature(Reduction):
    """Two loads, and the antenna on clear sky at several elevations: a tipping curve."""

    hot_load: Load
    cold_load: Load
    tipping: TipFile
    """A table of `elevation_deg` and `reading_v`."""
    sky_share: MeasuredShare | None = None
    """How much of the sky's brightness arrives: efficiency times beam efficiency. Defaults to 1."""
    frequency: fields.Frequency | None = None
    """To draw the sky model beside the readings."""
    observatory: Observatory = Observatory()
    radiometer: Radiometer = Radiometer()

    def reduce(self) -> Result:
        tip = self.tipping
        inputs = inputs_of(self) | self.radiometer.errors()
        unit = common_unit(
            [("hot_load.reading", self.radiometer.check(inputs)), ("tipping", tip.unit)]
        )
        self.radiometer.refuse_saturated("tipping", tip.reading, unit)
        refuse_flat(self.hot_load, self.cold_load.nominal, self.cold_load.reading)
        top = int(np.argmax(np.sin(tip.elevation)))
        curve = propagate(
            lambda x: {"kelvin": self._kelvin(x)},
            {**inputs, "reading": Varying(tip.reading, tip.noise)},
        )["kelvin"]
        with located("tipping"):
            inputs["tipping"] = tip.slope()
            inputs["sky_share"] = self.sky_share or Uncertain(1.0)
            noise = None if tip.noise is None else float(tip.noise[top])
            inputs["reading"] = Uncertain(float(tip.reading[top]), noise)
            estimates = propagate(lambda x: self._model(x, float(tip.elevation[top])), inputs)
        figures = Figure.each(_LABELS, estimates)
        notes = ["Temperatures are at the place where the loads were connected."]
        if self.sky_share is None:
            notes.append(
                "Without sky_share the antenna is taken as lossless, and the air reads thin."
            )
        doubts = tuple(self._doubts(estimates))
        return Result("Antenna temperature", figures, (), doubts, tuple(notes)) + self._listed(
            curve
        )

    def _kelvin(self, x: Mapping[str, float]) -> float:
        seen = Calibration.of(x).kelvin(x["reading"])
        return seen + x["radiometer.gain_stability"] * self.radiometer.exposed(seen)

    def _model(self, x: Mapping[str, float], elevation: float) -> dict[str, float]:
        line, air, share = Calibration.of(x), self.observatory.air.temperature, x["sky_share"]
        opacity = self.tipping.opacity(line.slope * x["tipping"] / share, air)
        kelvin = self._kelvin(x)
        out = {
            "antenna_temperature_k": kelvin,
            "zenith_loss_db": opacity * DB_PER_NEPER / 2,
            "zenith_temperature_k": sky_brightness(opacity, air),
            "own_temperature_k": kelvin
            - share * sky_brightness(opacity / math.sin(elevation), air),
        }
        if self.radiometer.has_zero(self.tipping.unit):
            zero = x.get("radiometer.zero_reading", 0.0)
            out["system_temperature_k"] = (x["reading"] - zero) * line.slope
        return out

    def _doubts(self, estimates: Mapping[str, Estimate]) -> Iterator[str]:
        loss = estimates["zenith_loss_db"]
        if estimates["antenna_temperature_k"].value < 0:
            yield "The antenna reads below 0 K. Check the loads' temperatures, and look for drift."
        if loss.value <= 0:
            yield (
                "The sky does not brighten toward the horizon, so the curve says nothing of the "
                "air. The gain drifted, or the spillover onto the ground changes with elevation."
            )
        elif self.frequency:
            model = self.observatory.loss_db(self.frequency, math.pi / 2).value
            if not 0.5 < loss.value / model < 2:
                yield (
                    f"The curve gives {show(loss.value, 'dB')} at the zenith, where clear air has "
                    f"{show(model, 'dB')}. Look for cloud, or for ground in the sidelobes."
                )

    def _listed(self, curve: Estimate) -> Result:
        order = np.argsort(self.tipping.elevation)
        elevation, kelvin = self.tipping.elevation[order], np.asarray(curve.value)[order]
        expanded = curve.budget.expanded
        band = None if expanded is None else np.broadcast_to(expanded, order.shape)[order]
        degrees = np.degrees(elevation)
        traces = [Trace(degrees, kelvin, "antenna", band=band)]
        if self.frequency:
            upward = np.arcsin(np.sin(elevation))
            sky = [self.observatory.sky_temperature(self.frequency, h).value for h in upward]
            traces.append(Trace(degrees, np.array(sky), "clear sky alone", "dashed"))
        columns = {"elevation_deg": "Elevation", "antenna_temperature_k": "Antenna temperature"}
        title = "Antenna temperature against elevation"
        return Result(
            "",
            charts=(LineChart(title, "Elevation (°)", "Noise temperature (K)", tuple(traces)),),
            tables=(Table(title, columns, tuple(zip(degrees, kelvin, strict=True))),),
        )
