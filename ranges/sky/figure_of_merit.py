"""G/T from the rise of noise power on a source, or on a satellite's carrier."""

import math
from collections.abc import Mapping
from typing import Annotated, Self

from pydantic import model_validator

from boresight.core import fields, units
from boresight.core.display import show, show_angle
from boresight.core.document import KeyProblem, Section
from boresight.core.numeric import BOLTZMANN, SPEED_OF_LIGHT, power_db
from boresight.core.result import Figure, Result
from boresight.core.uncertainty import Uncertain, propagate
from boresight.measurements.radiometry.detector import MeasuredOutput, Output, values_of
from boresight.measurements.radiometry.radiometer import Radiometer
from boresight.measurements.reduction import Reduction
from boresight.ranges.sky import positions
from boresight.ranges.sky.observation import Observation, kelvin_per_gain
from boresight.ranges.sky.observatory import Elevation, Observatory
from boresight.ranges.sky.sighting import SIGNAL_LABELS, path_loss

YFactor = Annotated[
    fields.MeasuredLevel,
    fields.such_that(
        lambda level: 0 < level < 150,
        "this is the rise on the source, so it lies above 0 dB. If there was none, check the "
        "pointing and that the source was above the horizon.",
    ),
]
MeasuredBandwidth = Annotated[Uncertain, fields.measured(units.FREQUENCY), fields.POSITIVE]

_LABELS = {"g_over_t_db_per_k": "G/T", "y_factor_db": "Y factor"}
_LEAST_Y_DB = 0.2


def y_inputs(
    typed: Uncertain | None, on: Output | None, off: Output | None, radiometer: Radiometer, at: str
) -> dict[str, Uncertain]:
    """The inputs of `y_factor`: itself, or the readings whose keys begin with `at`."""
    if typed and not on and not off:
        return {"y_factor": typed} | radiometer.errors()
    if typed or on is None or off is None:
        raise KeyProblem("y_factor", f"give either this, or {at}reading and {at}off_reading.")
    if radiometer.kind != "total-power":
        raise KeyProblem(
            "radiometer.kind",
            "a switched radiometer cancels its own noise, which G/T must count. Use total power.",
        )
    if radiometer.zero_reading is None and on.unit == "V":
        raise KeyProblem(
            "radiometer.zero_reading",
            'a ratio of voltages needs the detector\'s zero. Read it, and type it, like "0 V".',
        )
    zero = radiometer.zero_reading or Output(0.0, 0.0, "W")
    inputs = {f"{at}reading": on, f"{at}off_reading": off, "radiometer.zero_reading": zero}
    radiometer.check(inputs)
    if off.value == zero.value or (on.value - zero.value) / (off.value - zero.value) <= 1:
        raise KeyProblem(
            f"{at}reading",
            "this shows no more power than off_reading. Check the pointing, the detector's zero, "
            "and that the two are not swapped.",
        )
    return {**inputs, **radiometer.errors()}


def y_factor(x: Mapping[str, float], at: str) -> float:
    """On over off, as a ratio, with the radiometer's errors."""
    if "y_factor" in x:
        ratio = 10 ** (x["y_factor"] / 10)
    else:
        zero = x["radiometer.zero_reading"]
        ratio = (x[f"{at}reading"] - zero) / (x[f"{at}off_reading"] - zero)
    ratio *= 1 + x["radiometer.gain_stability"]
    return float(1 + (ratio - 1) * (1 + x["radiometer.nonlinearity"]))


def _faint(y_db: float) -> list[str]:
    warning = (
        f"The rise is only {show(y_db, 'dB')}, so 0.01 dB of drift moves G/T by about "
        f"{show(0.0434 / y_db, 'dB')}. Use a stronger source."
    )
    return [warning] if y_db < _LEAST_Y_DB else []


class GOverT(Observation):
    """Noise power on a radio star, the Sun or the Moon, over that on the sky beside it."""

    y_factor: YFactor | None = None

    def reduce(self) -> Result:
        read, scan = self.scanned()
        signal, source = read.signal(), read.source
        inputs = y_inputs(
            self.y_factor, source.reading, source.off_reading, read.radiometer, "source."
        )

        def model(x: Mapping[str, float]) -> dict[str, float]:
            flux, figures = signal.received(x)
            y = y_factor(x, "source.")
            merit = float(power_db((y - 1) / kelvin_per_gain(flux, self.frequency)))
            return figures | {"g_over_t_db_per_k": merit, "y_factor_db": float(power_db(y))}

        estimates = propagate(model, inputs | signal.inputs)
        labels = _LABELS | SIGNAL_LABELS
        figures = Figure.each(labels, estimates) + signal.conditions
        warnings = (*signal.warnings, *_faint(float(estimates["y_factor_db"].value)))
        notes = (*signal.notes, "G/T holds at one elevation, as the sky is part of T.")
        return Result(f"G/T on {source.title}", figures, (), warnings, notes) + scan


class Satellite(Section):
    """A carrier of known power. Give where it is, or its `distance` and `elevation`."""

    name: str = "the satellite"
    eirp: Annotated[Uncertain, fields.measured(units.POWER)]
    """Toward this site, like "30 ± 0.5 dBW"."""
    longitude: fields.Angle | None = None
    """Of a geostationary satellite. East is positive."""
    distance: fields.MeasuredLength | None = None
    elevation: Elevation | None = None
    atmosphere_loss: fields.MeasuredLoss | None = None
    polarization_loss: fields.MeasuredLoss | None = None

    @model_validator(mode="after")
    def _is_somewhere(self) -> Self:
        if (self.longitude is None) == (self.distance is None):
            raise KeyProblem("longitude", "give either this or distance.")
        return self

    def direction(self, site: Observatory) -> tuple[positions.Fixed, float]:
        """Of a geostationary one, with its distance. It must be up."""
        if self.longitude is None:
            raise KeyProblem("satellite.longitude", "this is needed to point at it. Add it.")
        direction, distance = positions.geostationary(self.longitude, site)
        if direction.elevation <= 0:
            raise KeyProblem(
                "satellite.longitude",
                f"{self.name} is {show_angle(-direction.elevation)} below the horizon. "
                "Check both longitudes: east is positive.",
            )
        return direction, distance

    def inputs(
        self, frequency: float, site: Observatory, warnings: list[str]
    ) -> dict[str, Uncertain]:
        distance, elevation = self.distance, self.elevation
        if distance is None:
            direction, metres = self.direction(site)
            distance, elevation = Uncertain(metres, 30e3), direction.elevation  # it wanders
        loss = path_loss(self.atmosphere_loss, site, frequency, elevation, warnings)
        return {
            "satellite.eirp": self.eirp,
            "satellite.distance": distance,
            "satellite.atmosphere_loss": loss,
            "satellite.polarization_loss": self.polarization_loss or Uncertain(0.0),
        }


def isotropic_level_dbw(x: Mapping[str, float], frequency: float) -> float:
    """The carrier in an isotropic antenna, from a model's values of `Satellite.inputs`."""
    spreading = 20 * math.log10(4 * math.pi * x["satellite.distance"] * frequency / SPEED_OF_LIGHT)
    losses = x["satellite.atmosphere_loss"] + x["satellite.polarization_loss"]
    return x["satellite.eirp"] - 30 - spreading - losses


class CarrierGOverT(Reduction):
    """Carrier and noise on a satellite, over the noise alone beside it, in one bandwidth."""

    frequency: fields.Frequency
    satellite: Satellite
    noise_bandwidth: MeasuredBandwidth
    """Of the filter that both were read through."""
    y_factor: YFactor | None = None
    """(C + N)/N, or else give the two readings."""
    reading: MeasuredOutput | None = None
    off_reading: MeasuredOutput | None = None
    pointing_loss: fields.MeasuredLoss | None = None
    observatory: Observatory = Observatory()
    radiometer: Radiometer = Radiometer()

    def reduce(self) -> Result:
        warnings: list[str] = []
        inputs = y_inputs(self.y_factor, self.reading, self.off_reading, self.radiometer, "")
        inputs |= self.satellite.inputs(self.frequency, self.observatory, warnings)
        inputs["noise_bandwidth"] = self.noise_bandwidth
        inputs["pointing_loss"] = self.pointing_loss or Uncertain(0.0)
        estimates = propagate(self._model, inputs)
        labels = _LABELS | {
            "carrier_to_noise_db": "Carrier to noise",
            "distance_m": "Distance",
            "atmosphere_loss_db": SIGNAL_LABELS["atmosphere_loss_db"],
        }
        figures = Figure.each(labels, estimates)
        warnings += _faint(float(power_db(y_factor(values_of(inputs), ""))))
        note = "The transponder's own noise is taken to be far below the carrier in this bandwidth."
        return Result(f"G/T on {self.satellite.name}", figures, (), tuple(warnings), (note,))

    def _model(self, x: Mapping[str, float]) -> dict[str, float]:
        y = y_factor(x, "")
        arriving = isotropic_level_dbw(x, self.frequency) - x["pointing_loss"]
        merit = float(power_db((y - 1) * x["noise_bandwidth"] * BOLTZMANN)) - arriving
        return {
            "g_over_t_db_per_k": merit,
            "y_factor_db": float(power_db(y)),
            "carrier_to_noise_db": float(power_db(y - 1)),
            "distance_m": x["satellite.distance"],
            "atmosphere_loss_db": x["satellite.atmosphere_loss"],
        }
