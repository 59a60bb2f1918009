"""What gain and G/T on a source have in common: the circumstances, and the rise on the source."""

import math
from typing import Self

import numpy as np
from pydantic import model_validator

from boresight.core import fields
from boresight.core.charts import LineChart, Trace
from boresight.core.document import KeyProblem
from boresight.core.numeric import BOLTZMANN, SPEED_OF_LIGHT
from boresight.core.result import Figure, Result
from boresight.core.uncertainty import Budget, Uncertain
from boresight.measurements.radiometry.detector import MeasuredOutput, Output
from boresight.measurements.radiometry.main_lobe import Beam, MainLobe
from boresight.measurements.radiometry.radiator import MeasuredWidth
from boresight.measurements.radiometry.radiometer import Radiometer
from boresight.measurements.radiometry.scan import ScanFile
from boresight.measurements.radiometry.scan_pattern import split_scan
from boresight.measurements.reduction import Reduction
from boresight.ranges.sky.observatory import Elevation, Observatory
from boresight.ranges.sky.scans import offsets_on_sky
from boresight.ranges.sky.source import Sighting, Signal, Source


def kelvin_per_gain(flux: float, frequency: float) -> float:
    """The antenna temperature that an unpolarized point gives an antenna of unit gain."""
    return flux * (SPEED_OF_LIGHT / frequency) ** 2 / (8 * math.pi * BOLTZMANN)


class ReadSource(Source):
    """The source, and what the radiometer read on it and beside it."""

    reading: MeasuredOutput | None = None
    off_reading: MeasuredOutput | None = None
    """On empty sky at the same elevation."""
    scan: ScanFile | None = None
    """A drift scan or a cut through it, in place of both readings."""

    @model_validator(mode="after")
    def _read_one_way(self) -> Self:
        if self.scan is not None and (self.reading or self.off_reading):
            raise KeyProblem("scan", "give either this, or reading and off_reading.")
        return self


class Observation(Reduction):
    """The circumstances of a look at a source."""

    frequency: fields.Frequency
    source: ReadSource
    time: fields.Instant | None = None
    elevation: Elevation | None = None
    """The source's. It may be left to `time` and `[observatory]`."""
    beamwidth: MeasuredWidth | None = None
    """For the size factor. A scan gives its own."""
    pointing_loss: fields.MeasuredLoss | None = None
    """What was lost by missing the source, like "0 ± 0.03 dB"."""
    attenuated_reading: MeasuredOutput | None = None
    """For a scan in pieces: the reading with the attenuator fully in."""
    observatory: Observatory = Observatory()
    radiometer: Radiometer = Radiometer()

    def scanned(self) -> tuple[Self, Result]:
        """This, with a scan turned into two readings and a beamwidth; and the scan's own result."""
        scan, source = self.source.scan, self.source
        if scan is None:
            return self, Result("")
        offsets = offsets_on_sky(scan, source, self.time, self.elevation)
        taken, sign = split_scan(scan, *offsets, self.radiometer, self.attenuated_reading)
        one = max(taken, key=lambda candidate: candidate.rise.max())
        lobe = MainLobe.of(one)
        off = float(np.interp(lobe.centre.value, one.along, one.baseline))
        readings = {
            "reading": Output(off + sign * lobe.height.value, lobe.height.u, scan.unit),
            "off_reading": Output(off, 0.0, scan.unit),
        }
        extent, width_u = source.extent(self.frequency, self.time, self.elevation)
        width, budget = lobe.width.value, Budget.of(scatter=math.degrees(lobe.width.u or 0.0))
        if extent and (beam := Beam.behind(one, lobe, extent, width_u)):
            width, budget = beam.width, beam.budget
        update: dict[str, object] = {
            "source": source.model_copy(update=readings | {"scan": None}),
            "beamwidth": self.beamwidth or Uncertain(width, math.radians(budget.u or 0.0)),
        }
        angle = np.degrees(one.along)
        traces = (
            Trace(angle, one.baseline + sign * one.rise, "readings"),
            Trace(angle, one.baseline, "baseline", "dashed"),
        )
        chart = LineChart("Scan", "Offset on the sky (°)", f"Reading ({scan.unit})", traces)
        figure = Figure("hpbw_deg", "Half-power beamwidth", math.degrees(width), budget)
        # Joined pieces lie outside the detector's range, in which each piece was checked.
        update["radiometer"] = self.radiometer.model_copy(update={"linear_range": None})
        return self.model_copy(update=update), Result("", (figure,), charts=(chart,))

    def signal(self) -> Signal:
        """The source's flux with its corrections, the pointing among them."""
        seen = Sighting(
            self.source, self.frequency, self.observatory, self.time, self.elevation, self.beamwidth
        )
        signal = seen.signal()
        signal.inputs["pointing_loss"] = self.pointing_loss or Uncertain(0.0)
        return signal
