"""The one model of a link behind every gain method, and its budget.

A method asks `Links` for the levels, mismatches and path losses that it needs, and gets each as
a function of the budget's inputs. So an input that enters twice is one input.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from boresight.core.display import show
from boresight.core.document import KeyProblem
from boresight.core.errors import InputError
from boresight.core.numeric import (
    DB_PER_NEPER,
    SPEED_OF_LIGHT,
    FloatArray,
    Real,
    field_db,
    power_db,
)
from boresight.core.uncertainty import Uncertain, Varying
from boresight.measurements import sweeps
from boresight.measurements.calibration import GainTable, gain_at
from boresight.measurements.network import Network
from boresight.measurements.reduction import Accuracy, scaled

Term: TypeAlias = Callable[[Mapping[str, Any]], Any]
"""Decibels at each frequency, from the values of the budget's inputs."""
Port: TypeAlias = tuple[Network | Uncertain, int]

_MOST_BEND_DB = 0.5
_SAME_ANTENNA = 0.05  # two readings of its |Γ| differ by less


class Links:
    """Gathers the `inputs` and `warnings` of one reduction at these frequencies."""

    def __init__(self, frequency: FloatArray, accuracy: Accuracy) -> None:
        self.frequency, self.accuracy = frequency, accuracy
        self.inputs: dict[str, Uncertain | Varying] = {}
        self.warnings: list[str] = []
        self.uncorrected: set[str] = set()
        """The antennas whose mismatch is not known."""

    def given(self, name: str, value: Real, u: Real | None) -> Term:
        self.inputs[name] = Varying(value + 0 * self.frequency, u)
        return lambda x: x[name]

    def known_gain(self, name: str, gain: Uncertain | GainTable) -> Term:
        if isinstance(gain, Uncertain) and self.frequency.size > 1:
            raise KeyProblem(
                "frequency",
                f"one {name} holds at one frequency. Add frequency, or name a table of "
                f"frequency_hz and gain_dbi as {name}.",
            )
        return self.given(name, **vars(gain_at(gain, self.frequency)))

    def path_loss(self, distance: Uncertain) -> Term:
        """20 log(4πR/λ)."""
        length = self.given("separation", distance.value, distance.u)
        return lambda x: field_db(4 * np.pi * length(x) * self.frequency / SPEED_OF_LIGHT)

    def level(
        self, name: str, link: Network | Uncertain, reference: bool = False, kind: str = "reading"
    ) -> Term:
        """A link's transmission, with the errors of setting it up and reading it.

        Drift and cable flex count from the analyzer's calibration, or from a `reference` link.
        A typed level's own uncertainty is listed as `kind`.
        """
        accuracy = self.accuracy
        if isinstance(link, Uncertain):
            reading, errors = self.given(f"{kind}@{name}", link.value, link.u), []
        else:
            reading, *errors = self._swept(name, link)
        own = {
            "echoes": scaled(accuracy.stray_field(self.frequency), DB_PER_NEPER),
            "alignment": accuracy.alignment,
        }
        if not reference:
            own |= {"drift": accuracy.drift, "cable_flex": accuracy.cable_flex}
        errors += [self.given(f"{error}@{name}", 0.0, u) for error, u in own.items()]
        slope = self.given("linearity", 0.0, accuracy.linearity)
        return lambda x: reading(x) * (1 + slope(x) / 10) + sum(error(x) for error in errors)

    def nominal(self, term: Term) -> Any:
        """A term with no error in it."""
        return term({name: given.value for name, given in self.inputs.items()})

    def mismatch(self, name: str, ports: Sequence[Port]) -> Term:
        """An antenna's mismatch loss, from each of the ports that truly measured it."""
        key = f"{name}_mismatch"
        sizes, reasons = [], []
        for match, port in ports:
            if isinstance(match, Uncertain):
                return self._typed_mismatch(name, match)
            if reason := sweeps.unmeasured(match, port):
                reasons.append(f"{match.name or 'A sweep'} {reason}.")
                continue
            sweeps.off_grid(match, self.frequency)
            sizes.append(match.magnitude(port, port, self.frequency))
            if sizes[-1].max() >= 1:
                raise InputError(
                    f"|S{port}{port}| reaches 1, so no mismatch correction is possible. "
                    f"Check that the antenna is connected and port {port} calibrated.",
                    match.name,
                )
        if not sizes:
            self.uncorrected.add(name)
            self.warnings.append(
                f'{" ".join(reasons[:1])} No mismatch correction was made for "{name}", which is '
                f"taken to be matched. Give its sweep or its VSWR as matches.{name}.".strip()
            )
            return self.given(key, 0.0, None)
        if np.ptp(sizes, axis=0).max() > _SAME_ANTENNA:
            self.warnings.append(
                f'The two reflections of "{name}" differ by {np.ptp(sizes, axis=0).max():.2f}. '
                "Check which antenna was on which port."
            )
        size = self.given(key, np.mean(sizes, axis=0), self.accuracy.reflection)
        return lambda x: -power_db(1 - size(x) ** 2)

    def _typed_mismatch(self, name: str, vswr: Uncertain) -> Term:
        if vswr.value < 1:
            raise KeyProblem(f"matches.{name}", "a VSWR is 1 or more.")
        ratio = self.given(f"{name}_mismatch", vswr.value, vswr.u)
        return lambda x: power_db((ratio(x) + 1) ** 2 / (4 * ratio(x)))

    def _swept(self, name: str, link: Network) -> list[Term]:
        to, source = sweeps.transmission(link)
        size = link.magnitude(to, source, self.frequency)
        if size.min() < 1e-10:
            raise InputError("its S21 is zero. Save the transmission too.", link.name)
        noise = None
        if link.noise is not None:
            noise = np.interp(self.frequency, link.frequency, link.noise[:, to - 1, source - 1])
        parts = [self.given(f"noise@{name}", field_db(size), scaled(noise, DB_PER_NEPER / size))]
        missed, below = sweeps.off_grid(link, self.frequency)
        if missed.size:
            bend = _bend_db(link.frequency, field_db(link.parameter(to, source)), missed, below)
            sweeps.refuse_gaps(link, below[bend > _MOST_BEND_DB])
            u = np.zeros(size.shape)
            u[np.isin(self.frequency, missed)] = bend
            parts.append(self.given(f"interpolation@{name}", 0.0, u))
            self.warnings.append(
                f"{link.name or 'A sweep'} has no point at {show(missed[0], 'Hz')}; "
                "its magnitudes were interpolated."
            )
        return parts


def _bend_db(
    known: FloatArray, level: FloatArray, wanted: FloatArray, below: np.ndarray
) -> FloatArray:
    """How far a straight line between two points may be from the curve, by its neighbours."""
    step = np.diff(known)
    slope = np.diff(level) / step
    change = (
        np.abs(np.diff(slope, prepend=slope[0], append=slope[-1]))
        if slope.size > 1
        else 2 * np.abs(slope).repeat(2)
    )
    share = (wanted - known[below]) / step[below]
    return np.asarray(
        np.maximum(change[below], change[below + 1]) * step[below] * share * (1 - share) / 2
    )
