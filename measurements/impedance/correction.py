"""From what an analyzer read to the reflection at the antenna's terminals."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from boresight.core import fields, units
from boresight.core.document import KeyProblem, Section
from boresight.core.errors import InputError
from boresight.core.numeric import ComplexArray, FloatArray, Real
from boresight.measurements import sweeps
from boresight.measurements.formats import NetworkFile
from boresight.measurements.limits import Judged
from boresight.measurements.network import Network
from boresight.measurements.reduction import scaled

_LEAST_APART = 1e-3

Extension = Annotated[float, fields.setting(units.DURATION)]


class Calibration(Section):
    """Uncorrected sweeps of three standards, connected where the antenna is.

    A standard is taken as ideal unless its `_definition` names a sweep of its true reflection.
    """

    open: NetworkFile
    short: NetworkFile
    load: NetworkFile
    open_definition: NetworkFile | None = None
    short_definition: NetworkFile | None = None
    load_definition: NetworkFile | None = None

    def error_terms(self, sweep: Network, port: int) -> ComplexArray:
        """Directivity, source match and tracking at the sweep's frequencies."""
        import skrf
        from skrf.calibration import OnePort

        def reflection(standard: Network) -> ComplexArray:
            sweeps.same_reference(sweep, standard)
            index = min(port, standard.ports) - 1
            return sweeps.resampled(standard, sweep.frequency)[:, index, index]

        read = [reflection(standard) for standard in (self.open, self.short, self.load)]
        defined = (self.open_definition, self.short_definition, self.load_definition)
        true = [
            np.full(sweep.frequency.size, ideal) if definition is None else reflection(definition)
            for ideal, definition in zip((1 + 0j, -1 + 0j, 0j), defined, strict=True)
        ]
        for three in (read, true):
            if np.abs(three - np.roll(three, 1, axis=0)).min() < _LEAST_APART:
                raise KeyProblem(
                    "calibration",
                    "two standards have the same reflection, so they fix no correction. "
                    "Check that each file is of a different one.",
                )
        band = skrf.Frequency.from_f(sweep.frequency, unit="Hz")
        measured, ideals = (
            [skrf.Network(frequency=band, s=s) for s in three] for three in (read, true)
        )
        terms = OnePort(measured=measured, ideals=ideals).coefs
        return np.array(
            [terms[name] for name in ("directivity", "source match", "reflection tracking")]
        )


@dataclass(frozen=True, eq=False)
class Reflection:
    """At the terminals, with the standard deviations of its real and imaginary parts."""

    frequency: FloatArray
    value: ComplexArray
    reference: float
    noise: Real | None
    residual: Real | None


class AtTerminals(Judged):
    """Corrections are applied in this order: `calibration`, `cable`, `extension`."""

    port: Annotated[int, Field(ge=1)] = 1
    calibration: Calibration | None = None
    cable: NetworkFile | None = None
    """A two-port sweep of what lies between the analyzer, on its port 1, and the antenna."""
    extension: Extension = 0.0
    """The one-way delay of a matched line in front of the antenna."""
    extension_loss: fields.Loss = 0.0
    """That line's one-way loss in mid-band. It is taken to grow as the root of frequency."""

    def at_terminals(self, sweep: Network) -> Reflection:
        frequency, value = sweep.frequency, sweep.parameter(self.port, self.port)
        if reason := sweeps.unmeasured(sweep, self.port):
            raise InputError(f"it {reason}. Choose another port, or measure it.", sweep.name)
        if self.calibration or self.cable:
            sweep.needs_phase()
        # A loss that is taken out magnifies the errors that were read with it.
        before, after = np.ones(frequency.size), np.ones(frequency.size)
        if self.calibration:
            value, before = _behind(value, *self.calibration.error_terms(sweep, self.port))
        if self.cable:
            sweeps.same_reference(sweep, self.cable)
            s = sweeps.resampled(self.cable, frequency)
            if (
                self.cable.ports != 2
                or not (np.abs(s[:, 1, 0] * s[:, 0, 1]) > 1e-12).all()
                or np.isnan(s).any()
            ):
                raise KeyProblem("cable", "it needs all four parameters. Save a full two-port.")
            value, after = _behind(value, s[:, 0, 0], s[:, 1, 1], s[:, 1, 0] * s[:, 0, 1])
        loss = 10 ** (self.extension_loss * np.sqrt(frequency / frequency[[0, -1]].mean()) / 10)
        value = value * loss * np.exp(4j * np.pi * frequency * self.extension)
        noise = None if sweep.noise is None else sweep.noise[:, self.port - 1, self.port - 1]
        errors = (
            scaled(noise, before * after * loss),
            scaled(self.accuracy.reflection, after * loss),
        )
        return Reflection(frequency, value, sweep.reference_of(self.port), *errors)


def _behind(
    read: ComplexArray, leak: ComplexArray, match: ComplexArray, tracking: ComplexArray
) -> tuple[ComplexArray, FloatArray]:
    """The reflection behind a two-port, and how much it changes for a change of the one read."""
    divisor = tracking + match * (read - leak)
    return (read - leak) / divisor, np.abs(tracking / divisor**2)
