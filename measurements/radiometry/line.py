"""How the line and the two mismatches at its ends carry an antenna's noise to the receiver."""

from typing import Self

import numpy as np
from pydantic import model_validator

from boresight.core import fields
from boresight.core.document import KeyProblem, Section
from boresight.core.numeric import ComplexArray, FloatArray
from boresight.measurements.formats import NetworkFile
from boresight.measurements.network import Network, interpolate
from boresight.measurements.radiometry.detector import MeasuredOutput

ANY_PHASE = np.exp(2j * np.pi * (np.arange(12) + 0.5) / 12)


class Line(Section):
    """The cable or waveguide from the antenna to the receiver."""

    loss: fields.MeasuredLoss | None = None
    """Of a matched line."""
    touchstone: NetworkFile | None = None
    """Any line, with the antenna on port 1 and the receiver on port 2."""
    temperature: fields.MeasuredTemperature

    @model_validator(mode="after")
    def _one_of_them(self) -> Self:
        if (self.loss is None) == (self.touchstone is None):
            raise KeyProblem("loss", 'give either loss, like "0.25 dB", or a touchstone file.')
        return self


class Port(Section):
    """A match: as a VSWR, whose phase is unknown, or from a Touchstone file."""

    vswr: fields.MeasuredVswr | None = None
    touchstone: NetworkFile | None = None

    @model_validator(mode="after")
    def _not_both(self) -> Self:
        if self.vswr is not None and self.touchstone is not None:
            raise KeyProblem("vswr", "give either this or touchstone, not both.")
        return self

    @property
    def mismatched(self) -> bool:
        return self.touchstone is not None or (self.vswr is not None and self.vswr.value > 1)


class Receiver(Port):
    """The receiver's match, and the noise that it sends toward the antenna."""

    backward_temperature: fields.MeasuredTemperature | None = None
    shorted_reading: MeasuredOutput | None = None
    """With a short circuit on its input. It gives the backward temperature."""

    @model_validator(mode="after")
    def _one_of_them(self) -> Self:
        if (self.backward_temperature is None) == (self.shorted_reading is None):
            raise KeyProblem("shorted_reading", "give either this or backward_temperature.")
        return self


def parameter_at(network: Network, to: int, source: int, frequency: float | None) -> complex:
    """One S-parameter. Size and phase are interpolated apart, as a line's phase turns quickly."""
    if frequency is None and network.frequency.size > 1:
        raise KeyProblem("frequency", f"this is needed to read {network.name}. Add it.")
    wanted = np.array([frequency or network.frequency[0]])
    turns = np.unwrap(np.angle(network.parameter(to, source)))
    phase = interpolate(wanted, network.frequency, turns, network.name)
    return complex((network.magnitude(to, source, wanted) * np.exp(1j * phase))[0])


def transfer_factors(
    s: ComplexArray, antenna: ComplexArray, receiver: ComplexArray
) -> tuple[FloatArray, FloatArray]:
    """The mismatch factor α at the receiver and the available gain γ of the line `s[to, from]`.

    `antenna` and `receiver` are their reflection coefficients.
    """
    bounce = 1 - s[0, 0] * antenna
    output = s[1, 1] + s[0, 1] * s[1, 0] * antenna / bounce
    available = 1 - np.abs(output) ** 2
    alpha = available * (1 - np.abs(receiver) ** 2) / np.abs(1 - output * receiver) ** 2
    gamma = np.abs(s[1, 0] / bounce) ** 2 * (1 - np.abs(antenna) ** 2) / available
    return alpha, gamma + 0 * alpha
