"""A probe, as the few spherical waves that it would radiate.

Its own frame has +z toward the antenna and +x along its polarization.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from boresight.core.errors import InputError
from boresight.core.numeric import BoolArray, ComplexArray, FloatArray
from boresight.measurements.nearfield.nufft import FourierSeries
from boresight.measurements.nearfield.scan import total_power
from boresight.measurements.sphere import Pattern
from boresight.measurements.waves import Modes
from boresight.measurements.waves.fitting import fit
from boresight.measurements.waves.transform import synthesise

_MOST_DEGREE = 40
_MOST_BOOST = 20.0  # a direction that needs over 26 dB of correction lies in one of its nulls


@dataclass(frozen=True, eq=False)
class Probe:
    """`modes` are scaled to a field of 1 straight ahead. An `ideal` probe reads E at a point."""

    modes: Modes
    name: str
    ideal: bool = False

    @classmethod
    def of(cls, pattern: Pattern) -> "Probe":
        """From its transmitting pattern, which must cover at least the front of the probe."""
        if pattern.theta[0] > np.radians(10) or pattern.theta[-1] < np.radians(59):
            raise InputError(
                "a probe's pattern must run from θ = 0°, toward the antenna, to 60° or more. "
                "Export more of it.",
                pattern.name,
            )
        modes = fit(pattern, _MOST_DEGREE)
        x, y = modes.at(np.zeros(1), np.zeros(1))[:, 0]
        if abs(x) ** 2 < 1e-2 * modes.power.sum() or abs(x**2 + y**2) < 0.1 * abs(x) ** 2:
            raise InputError(
                "a probe must be linearly polarized along its +x axis, and face +z. "
                "Turn its pattern into that frame.",
                pattern.name,
            )
        return cls(replace(modes, te=modes.te / x, tm=modes.tm / x), pattern.name)

    def response(self, theta: FloatArray, phi: FloatArray, exact: bool = False) -> ComplexArray:
        """`[orientation, component, direction]`: its output for unit plane waves.

        Directions and their θ and φ components are those of travel, in a frame whose z axis is the
        surface's outward normal. The probe lies along that frame's x axis and then its y axis.
        """
        if self.ideal:
            cos, sin, slant = np.cos(phi), np.sin(phi), np.cos(theta)
            return np.array([[slant * cos, -sin], [slant * sin, cos]])
        # By reciprocity, its own field toward where the wave comes from.
        at = self.modes.at if exact else self._series.at
        fields = np.array([at(theta, np.pi + turn - phi) for turn in (0, np.pi / 2)])
        fields[:, 0] *= -1
        return fields

    @cached_property
    def _series(self) -> FourierSeries:
        return sphere_series(self.modes)


@cache
def ideal_probe() -> Probe:
    """A short electric dipole."""
    tm = np.array([[0, 0, 0], [-1, 0, 1]], np.complex128) / np.sqrt(3)
    return Probe(Modes(0 * tm, tm), "a short dipole", ideal=True)


def solve(response: ComplexArray, outputs: ComplexArray) -> ComplexArray:
    """The two components that give two outputs; zero where the probe cannot tell them apart."""
    (a, b), (c, d) = response
    determinant = a * d - b * c
    inverse = np.divide(1, determinant, out=np.zeros_like(determinant), where=determinant != 0)
    first, second = outputs * inverse
    return np.array([d * first - b * second, a * second - c * first])


def hears(response: ComplexArray, slant: FloatArray) -> BoolArray:
    """Where correction is safe, for waves that cross the surface at a cosine of `slant`."""
    (a, b), (c, d) = response
    size = np.sqrt(total_power(response.reshape(4, -1)))
    return np.asarray(slant * size < _MOST_BOOST * np.abs(a * d - b * c))


def sphere_series(modes: Modes) -> FourierSeries:
    """The far field as a Fourier series in θ and φ, which is quick at very many directions."""
    half = modes.degree + 1
    phi = np.arange(2 * modes.order + 2) * np.pi / (modes.order + 1)
    front = synthesise(modes.harmonics, np.linspace(0, np.pi, half + 1), phi)
    beyond = -np.roll(front[:, -2:0:-1], modes.order + 1, axis=2)
    spectrum = np.fft.fft2(np.concatenate([front, beyond], axis=1), norm="forward")
    return FourierSeries(np.fft.fftshift(spectrum, axes=(1, 2)))
