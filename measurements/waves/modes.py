"""An antenna's far field at one frequency, as coefficients of spherical waves."""

import math
from dataclasses import dataclass, replace

import numpy as np

from boresight.core.errors import InputError
from boresight.core.numeric import ComplexArray, FloatArray
from boresight.measurements.sphere import Pattern, Scale
from boresight.measurements.waves.transform import analyse, evaluate, resolved_degree, synthesise
from boresight.measurements.waves.wigner import MOST_DEGREE


def mode_count(radius: float, wavelength: float, least_margin: int = 10) -> int:
    """The highest order N of an antenna that lies within `radius` of the centre or the axis.

    The usual margin of 10 grows for a large antenna, whose modes die away more slowly.
    """
    size = 2 * math.pi * radius / wavelength
    return math.ceil(size - 1e-9) + math.ceil(max(least_margin, 3.6 * size ** (1 / 3)))


@dataclass(frozen=True, eq=False)
class Modes:
    """Arrays `[n, m + order]`, with n from 0 to `degree` and m from −`order` to `order`.

    With the time factor exp(+jωt), the far field is √(4π) Σ (te·X + tm·j r̂×X), where X is the
    orthonormal vector harmonic L·Y/√(n(n+1)), and Y has the Condon-Shortley sign and exp(+jmφ).
    So Σ |te|² + |tm|² is the mean of the pattern's power over the sphere: 1 for directivity.
    """

    te: ComplexArray
    tm: ComplexArray
    frequency: float | None = None
    scale: Scale = "relative"
    name: str = ""

    @property
    def degree(self) -> int:
        return len(self.te) - 1

    @property
    def order(self) -> int:
        return int(self.te.shape[1] // 2)

    @property
    def power(self) -> FloatArray:
        """Each mode's share `[n, m + order]` of the mean power."""
        return np.asarray(np.abs(self.te) ** 2 + np.abs(self.tm) ** 2)

    @property
    def harmonics(self) -> ComplexArray:
        """The coefficients `[2, n, m + order]` of the two circular components."""
        return np.stack([self.te + self.tm, self.te - self.tm])

    @classmethod
    def from_pattern(cls, pattern: Pattern, degree: int | None = None) -> "Modes":
        """The modes of a whole sphere of complex fields, up to `degree` or all that it resolves."""
        fields, theta, phi = complex_fields(pattern), pattern.theta, pattern.phi
        even = phi[0] + 2 * np.pi * np.arange(phi.size) / phi.size
        step = np.diff(theta).max(initial=0) * 1.01
        whole = theta.size > 2 and max(theta[0], np.pi - theta[-1]) <= step
        if not whole or phi.size < 3 or np.abs(phi - even).max() > 1e-3 or np.isnan(fields).any():
            raise InputError(
                "spherical waves need the whole sphere, at even steps of φ and with no point "
                "missing. Use a pattern that covers it.",
                pattern.name,
            )
        degree = max(1, min(degree or MOST_DEGREE, resolved_degree(theta)))
        harmonics = analyse(fields, theta, phi[0], degree, min(degree, (phi.size - 1) // 2))
        return cls.from_harmonics(harmonics, pattern.frequency, pattern.scale, pattern.name)

    @classmethod
    def from_harmonics(
        cls,
        harmonics: ComplexArray,
        frequency: float | None = None,
        scale: Scale = "relative",
        name: str = "",
    ) -> "Modes":
        plus, minus = harmonics / 2
        return cls(plus + minus, plus - minus, frequency, scale, name)

    def pattern(self, theta: FloatArray | None = None, phi: FloatArray | None = None) -> Pattern:
        """The far field on a grid in radians; by default the sphere, at 1° or what it needs."""
        steps = 180 * (self.degree // 180 + 1)
        theta = np.linspace(0, np.pi, steps + 1) if theta is None else theta
        phi = np.arange(2 * steps) * np.pi / steps if phi is None else phi
        e_theta, e_phi = synthesise(self.harmonics, theta, phi)
        power = np.abs(e_theta) ** 2 + np.abs(e_phi) ** 2
        return Pattern(
            theta, phi, power, e_theta, e_phi, self.frequency, self.scale, name=self.name
        )

    def at(self, theta: FloatArray, phi: FloatArray) -> ComplexArray:
        """E_θ and E_φ, as `[2, direction]`, at listed directions in radians."""
        return evaluate(self.harmonics, theta, phi)

    def trimmed(self, share: float = 1e-12) -> "Modes":
        """Without the highest degrees and orders, which hold under `share` of the power."""
        power, floor = self.power, share * self.power.sum() / 2
        sizes = np.abs(np.arange(-self.order, self.order + 1))
        degree, order = (
            max(1, int(np.count_nonzero(np.cumsum(part[::-1]) > floor)) - 1)
            for part in (power.sum(1), np.bincount(sizes, power.sum(0)))
        )
        kept = np.ix_(np.arange(degree + 1), np.flatnonzero(sizes <= min(order, degree)))
        return replace(self, te=self.te[kept], tm=self.tm[kept])

    @classmethod
    def from_hansen(
        cls,
        q: ComplexArray,
        frequency: float | None = None,
        scale: Scale = "relative",
        name: str = "",
    ) -> "Modes":
        """From `q[s − 1, n, m + order]` of Hansen's functions K, as a GRASP .sph file holds them.

        They have the time factor exp(−iωt): the far field here is conj(Σ q·K).
        """
        te, tm = q[..., ::-1].conj() * _hansen_factors(*q.shape[1:])
        return cls(te, tm, frequency, scale, name)

    def to_hansen(self) -> ComplexArray:
        """The inverse of `from_hansen`."""
        ours = np.stack([self.te, self.tm])
        return np.asarray((ours / _hansen_factors(*self.te.shape)).conj()[..., ::-1])


def complex_fields(pattern: Pattern) -> ComplexArray:
    """E_θ and E_φ as one array."""
    if pattern.e_theta is None or pattern.e_phi is None or not pattern.phased:
        raise InputError(
            "spherical waves need the phase of both polarizations. Use a file that has it.",
            pattern.name,
        )
    return np.stack([pattern.e_theta, pattern.e_phi])


def _hansen_factors(degrees: int, orders: int) -> ComplexArray:
    n, m = np.arange(degrees)[:, None], np.arange(orders) - orders // 2
    te = np.array([1, 1j, -1, -1j])[n % 4] * (-1.0) ** m
    return np.stack([te, -te])
