"""Scattering parameters against frequency."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from boresight.core.display import show
from boresight.core.errors import InputError
from boresight.core.numeric import ComplexArray, FloatArray


@dataclass(frozen=True, eq=False)
class Network:
    """`s[k, i, j]` is S(i+1)(j+1) at `frequency[k]`, which ascends. NaN was not measured.

    `noise` is the standard deviation of each real and imaginary part, where repeats gave it.
    """

    frequency: FloatArray
    s: ComplexArray
    reference: float = 50.0
    name: str = ""
    noise: FloatArray | None = None
    references: tuple[float, ...] = ()
    """Each port's own reference, where they are not all `reference`."""
    phased: bool = True
    """False if only magnitudes are known."""

    @property
    def ports(self) -> int:
        return int(self.s.shape[1])

    def reference_of(self, port: int) -> float:
        """Ohms, with ports counted from 1."""
        return self.references[port - 1] if self.references else self.reference

    def needs_phase(self) -> None:
        if not self.phased:
            raise InputError("it holds no phase, which is needed. Export Touchstone.", self.name)

    def parameter(self, to: int, source: int) -> ComplexArray:
        """One parameter, with ports counted from 1: `parameter(2, 1)` is S21."""
        if max(to, source) > self.ports or np.isnan(self.s[:, to - 1, source - 1]).any():
            raise InputError(f"it holds no S{to}{source}. Use a sweep that does.", self.name)
        return self.s[:, to - 1, source - 1]

    def magnitude(self, to: int, source: int, frequency: FloatArray) -> FloatArray:
        """|S| at each `frequency`. Phase turns too fast across a range to be interpolated."""
        return interpolate(frequency, self.frequency, np.abs(self.parameter(to, source)), self.name)

    @classmethod
    def mean(cls, repeats: Sequence["Network"]) -> "Network":
        """The average of repeated sweeps, with the noise that remains in it."""
        s = np.array([repeat.s for repeat in repeats])
        noise = np.sqrt(s.var(axis=0, ddof=1) / (2 * len(s))) if len(s) > 1 else None
        return replace(repeats[0], s=s.mean(axis=0), noise=noise)


def interpolate(wanted: FloatArray, known: FloatArray, values: FloatArray, name: str) -> FloatArray:
    """`values` at the `wanted` frequencies, by straight lines. It never extrapolates."""
    outside = wanted[(wanted < known[0] * (1 - 1e-9)) | (wanted > known[-1] * (1 + 1e-9))]
    if outside.size:
        raise InputError(
            f"it covers {show(known[0], 'Hz')} to {show(known[-1], 'Hz')}, which leaves out "
            f"{show(outside[0], 'Hz')}. Choose a frequency inside, or supply wider data.",
            name,
        )
    return np.interp(wanted, known, values)


def nearest_index(frequency: FloatArray, wanted: float | None = None, name: str = "") -> int:
    """The sample nearest `wanted`, which must lie in the band, or else nearest its middle."""
    target = np.array([(frequency[0] + frequency[-1]) / 2 if wanted is None else wanted])
    return int(np.rint(interpolate(target, frequency, np.arange(float(frequency.size)), name))[0])
