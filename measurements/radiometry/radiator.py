"""Gain from a disc of known temperature: a hot radiator, or a black disc against the sky."""

import math
from collections.abc import Iterator, Mapping
from typing import Annotated, Self

from pydantic import model_validator

from boresight.core import fields, units
from boresight.core.display import show, show_angle
from boresight.core.document import KeyProblem, Section
from boresight.core.numeric import power_db
from boresight.core.result import Figure, Result
from boresight.core.uncertainty import Uncertain, propagate
from boresight.measurements.radiometry.calibration import Calibration, Load, refuse_flat
from boresight.measurements.radiometry.detector import MeasuredOutput, inputs_of, values_of
from boresight.measurements.radiometry.extent import Extent
from boresight.measurements.radiometry.radiometer import Radiometer
from boresight.measurements.reduction import Reduction

MeasuredRise = Annotated[Uncertain, fields.measured(units.TEMPERATURE_STEP), fields.POSITIVE]
MeasuredWidth = Annotated[fields.MeasuredAngle, fields.POSITIVE]

_BLACK_DISC = 1000.0  # kelvin above its background, below which diffraction is of its own order
_GAIN_BEAM_PRODUCT = 9.0  # gain times beamwidth squared, in radians, of a usual aperture


class Disc(Section):
    """A round radiator that faces the antenna."""

    diameter: fields.MeasuredLength
    distance: fields.MeasuredLength
    """From the antenna's aperture."""

    @property
    def angle(self) -> Uncertain:
        """The full angle that it subtends."""
        inputs = {"diameter": self.diameter, "distance": self.distance}
        angle = propagate(lambda x: {"": subtended(x["diameter"], x["distance"])}, inputs)[""]
        u = angle.budget.u
        return Uncertain(float(angle.value), None if u is None else float(u))


class Radiator(Disc):
    temperature: fields.MeasuredTemperature
    """Its noise temperature."""
    background: fields.MeasuredTemperature
    """Of what it hides: the room, the ground or the sky."""

    @model_validator(mode="after")
    def _stands_out(self) -> Self:
        if self.temperature.value - self.background.value < 1:
            raise KeyProblem("temperature", "the radiator is no hotter than its background.")
        return self

    @property
    def contrast(self) -> float:
        return self.temperature.value - self.background.value


def subtended(diameter: float, distance: float) -> float:
    return 2 * math.atan(diameter / (2 * distance))


def solid_angle(width: float) -> float:
    """Steradians in a cone of full angle `width`."""
    return 4 * math.pi * math.sin(width / 4) ** 2


class RadiatorReduction(Reduction):
    """The rise of antenna temperature that a radiator makes: typed, or read against two loads."""

    radiator: Radiator
    temperature_rise: MeasuredRise | None = None
    hot_load: Load | None = None
    cold_load: Load | None = None
    reading: MeasuredOutput | None = None
    """On the radiator."""
    background_reading: MeasuredOutput | None = None
    """In the same direction, with the radiator off or taken away."""
    line_loss: fields.MeasuredLoss | None = None
    """From the antenna to where the loads were connected."""
    vswr: fields.MeasuredVswr | None = None
    """The antenna's. Without it, its mismatch counts as loss."""
    radiometer: Radiometer = Radiometer()

    @model_validator(mode="after")
    def _has_a_rise(self) -> Self:
        for key in ("hot_load", "cold_load", "reading", "background_reading"):
            if (getattr(self, key) is None) == (self.temperature_rise is None):
                raise KeyProblem(
                    key if self.temperature_rise else "temperature_rise",
                    "give either temperature_rise, or all of hot_load, cold_load, reading and "
                    "background_reading.",
                )
        return self

    def inputs(self) -> dict[str, Uncertain]:
        inputs = inputs_of(self)
        if self.hot_load and self.cold_load:
            refuse_flat(self.hot_load, self.cold_load.nominal, self.cold_load.reading)
            self.radiometer.check(inputs)
            inputs |= self.radiometer.errors()
            if self.rise(values_of(inputs)) <= 0:
                raise KeyProblem(
                    "reading",
                    "the radiator reads no warmer than its background. Check that it is on, that "
                    "the antenna points at it, and that the two readings are not swapped.",
                )
        return inputs

    def rise(self, x: Mapping[str, float]) -> float:
        """Kelvin at the terminals of the antenna, were it matched."""
        if "temperature_rise" in x:
            rise = x["temperature_rise"]
        else:
            line = Calibration.of(x)
            rise = line.kelvin(x["reading"]) - line.kelvin(x["background_reading"])
            rise *= 1 + x["radiometer.gain_stability"]
        return float(rise * 10 ** (x.get("line_loss", 0.0) / 10) / accepted(x.get("vswr", 1.0)))


def accepted(vswr: float) -> float:
    """The share of power that a mismatch lets through."""
    return 4 * vswr / (1 + vswr) ** 2


class HotRadiatorGain(RadiatorReduction):
    """A radiator that is small in the beam, in the far zone or where the antenna is focused."""

    beamwidth: MeasuredWidth | None = None
    """For the size factor. Without it the radiator is taken as small."""
    near_gain_error: fields.MeasuredLevel | None = None
    """What the short distance costs, as `plan` gives it: negative, and taken out of the gain."""

    def reduce(self) -> Result:
        inputs, disc = self.inputs(), Extent("disc", self.radiator.angle.value)
        if self.beamwidth:
            inputs["beam_shape"] = Uncertain(1.0, disc.size_factor_error(self.beamwidth.value))
        estimates = propagate(self._model, inputs)
        labels = {
            "gain_dbi": "Gain",
            "temperature_rise_k": "Rise of antenna temperature",
            "radiator_angle_deg": "Width of the radiator",
        } | ({"size_factor": "Size factor"} if self.beamwidth else {})
        figures = Figure.each(labels, estimates)
        notes = () if self.vswr else ("No VSWR was given: this gain includes any mismatch loss.",)
        doubts = tuple(self._doubts(disc, float(estimates["gain_dbi"].value)))
        return Result("Gain on a radiator", figures, (), doubts, notes)

    def _model(self, x: Mapping[str, float]) -> dict[str, float]:
        width = subtended(x["radiator.diameter"], x["radiator.distance"])
        size = 1.0
        if "beamwidth" in x:
            size = Extent("disc", width).size_factor(x["beamwidth"]) * x["beam_shape"]
        contrast, rise = x["radiator.temperature"] - x["radiator.background"], self.rise(x)
        gain = 4 * math.pi * rise * size / (solid_angle(width) * contrast)
        return {
            "gain_dbi": float(power_db(gain)) - x.get("near_gain_error", 0.0),
            "temperature_rise_k": rise,
            "radiator_angle_deg": math.degrees(width),
            "size_factor": size,
        }

    def _doubts(self, disc: Extent, gain_dbi: float) -> Iterator[str]:
        guessed = math.sqrt(_GAIN_BEAM_PRODUCT / 10 ** (gain_dbi / 10))
        if self.beamwidth is None and (lost := float(power_db(disc.size_factor(guessed)))) > 0.1:
            yield (
                f"The radiator is {show_angle(disc.width)} wide, and an antenna of this gain has a "
                f"beam of about {show_angle(guessed)}, so the gain reads some {show(lost, 'dB')} "
                "low. Give beamwidth."
            )
        if self.beamwidth and disc.width > self.beamwidth.value:
            yield (
                "The radiator is wider than the beam, so the size factor depends on the beam's "
                "shape. Use a smaller one, or measure efficiency with it instead."
            )
        if self.rise(values_of(self.inputs())) > self.radiator.contrast:
            yield (
                "The antenna rose by more than the radiator's own temperature, which is an "
                "efficiency above 1. Check the radiator's temperature and the calibration."
            )
        if self.radiator.contrast < _BLACK_DISC:
            yield (
                "So cool a disc is good only to about 10 %: what it diffracts to the ground is "
                "not allowed for."
            )
