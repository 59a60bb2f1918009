"""Antennas as sets of small electric and magnetic currents, and the coupling between two sets.

Moments are scaled so that an element's far field is [p − (p·n)n + m × n]·exp(−jkr)/r.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from boresight.core.numeric import ComplexArray, FloatArray, Real

_TERMS_AT_ONCE = 100_000  # few enough to stay in cache
_CYCLE = ((1, 2), (2, 0), (0, 1))


@dataclass(frozen=True, eq=False)
class Patch:
    """The flat cell that each element stands for, where a point every λ/2 would be too many.

    `sides` are its two edge vectors. `order` 1 is a uniform cell; 2 is a tent twice as wide.
    `slope` is the gradient of each element's `delay`.
    """

    sides: FloatArray
    order: int = 1
    slope: FloatArray | None = None

    def factor(self, k: Real, direction: FloatArray) -> FloatArray:
        """The cell's own pattern toward unit vectors `direction[..., element, xyz]`.

        An array of wavenumbers adds a leading axis.
        """
        along = (direction if self.slope is None else direction - self.slope) @ self.sides.T / 2
        pattern: FloatArray = np.ones(1)
        for side in (0, 1):
            angle = np.multiply.outer(k, np.abs(along[..., side]) + 1e-30)
            pattern = pattern * (np.sin(angle) / angle)
        return pattern**self.order

    def turned(self, matrix: FloatArray) -> "Patch":
        slope = None if self.slope is None else self.slope @ matrix.T
        return Patch(self.sides @ matrix.T, self.order, slope)


@dataclass(frozen=True, eq=False)
class Currents:
    """Arrays of shape (elements, 3). `delay` is each element's extra feed path in metres."""

    position: FloatArray
    electric: ComplexArray
    magnetic: ComplexArray
    delay: FloatArray | float = 0.0
    patch: Patch | None = None

    def placed(self, rotation: FloatArray, origin: FloatArray) -> "Currents":
        """Turned by a matrix and then moved. A matrix that reflects gives the mirror twin."""
        return Currents(
            self.position @ rotation.T + origin,
            self.electric @ rotation.T,
            self.magnetic @ rotation.T * np.linalg.det(rotation),
            self.delay,
            self.patch and self.patch.turned(rotation),
        )

    def far_field(self, k: float, direction: FloatArray) -> ComplexArray:
        """The field vector toward each of the unit vectors `direction`, times r·exp(jkr)."""
        batches = 1 + len(direction) * len(self.position) // _TERMS_AT_ONCE
        fields = []
        for n in np.array_split(direction, batches):
            phase = np.exp(1j * k * (n @ self.position.T - self.delay))
            if self.patch:
                phase *= self.patch.factor(k, n[:, None, :])
            p, m = phase @ self.electric, phase @ self.magnetic
            fields.append(p - n * (p * n).sum(axis=1, keepdims=True) + _cross(m, n))
        return np.concatenate(fields)

    def power(self, k: float) -> float:
        """The mean of |far field|² over the sphere."""
        if self.patch is None:
            return self._power_of_points(k)
        width = np.linalg.norm(self.patch.sides, axis=1).max() * self.patch.order
        if len(self.position) > 1 or k * width > 300:
            # Many wavelengths wide: all that crosses the aperture is radiated.
            normal = np.cross(*self.patch.sides)
            area = np.linalg.norm(normal)
            across = np.cross(self.magnetic, normal / area)
            lobes = np.abs(self.electric + across) ** 2 + np.abs(self.electric - across) ** 2
            shape = 1.0 if self.patch.order == 1 else 4 / 9
            return float(np.pi * lobes.sum() * shape / (k**2 * area))
        cosine, weight = np.polynomial.legendre.leggauss(int(k * width) + 12)
        phi = np.linspace(0, 2 * np.pi, 2 * cosine.size, endpoint=False)
        sine = np.sqrt(1 - cosine**2)
        parts = np.outer(sine, np.cos(phi)), np.outer(sine, np.sin(phi)), np.outer(cosine, phi**0)
        level = np.abs(self.far_field(k, np.stack(parts, axis=-1).reshape(-1, 3))) ** 2
        return float(weight @ level.sum(axis=1).reshape(cosine.size, -1).mean(axis=1) / 2)

    def _power_of_points(self, k: float) -> float:
        from scipy.special import spherical_jn

        spacing, mutual = self._mutual_by_spacing
        if np.ndim(self.delay):
            pairs, group = self._self_pairs
            phase = np.exp(-1j * k * np.asarray(self.delay))
            mutual = _summed(pairs, group, np.outer(phase, phase.conj()))
        j0, j1, j2 = spherical_jn(np.arange(3)[:, None], k * spacing)
        return float((2 * j0 - j2) / 3 @ mutual[0] + j2 @ mutual[1] + j1 @ mutual[2])

    @cached_property
    def _mutual_by_spacing(self) -> tuple[FloatArray, FloatArray]:
        """A grid has few distinct spacings, so that few Bessel functions are needed."""
        pairs, group = self._self_pairs
        spacing = np.bincount(group, pairs.distance.ravel()) / np.bincount(group)
        return spacing, _summed(pairs, group, 1.0)

    @cached_property
    def _self_pairs(self) -> tuple["_Pairs", np.ndarray]:
        # The receiver that takes all of an antenna's power is its time reverse.
        twin = replace(self, electric=self.electric.conj(), magnetic=-self.magnetic.conj())
        pairs = _Pairs(self, twin)
        return pairs, np.unique(pairs.distance.ravel().round(12), return_inverse=True)[1]


class _Pairs:
    """The part of the reaction between every two elements that frequency does not change."""

    def __init__(self, a: Currents, b: Currents) -> None:
        apart = b.position.T[:, None, :] - a.position.T[:, :, None]
        self.distance = np.sqrt((apart * apart).sum(axis=0))
        x, y, z = self.direction = apart / np.maximum(self.distance, 1e-30)
        p, m = a.electric.T[:, :, None], a.magnetic.T[:, :, None]
        q, w = b.electric.T, b.magnetic.T

        def along(moment: ComplexArray) -> ComplexArray:
            return np.asarray(moment[0] * x + moment[1] * y + moment[2] * z)

        self.parallel = a.electric @ b.electric.T - a.magnetic @ b.magnetic.T
        self.radial = along(p) * along(q) - along(m) * along(w)
        self.crossed = along(
            np.array([q[i] * m[j] - q[j] * m[i] + w[i] * p[j] - w[j] * p[i] for i, j in _CYCLE])
        )


def _summed(pairs: _Pairs, group: np.ndarray, phase: ComplexArray | float) -> FloatArray:
    parts = pairs.parallel, pairs.radial, -1j * pairs.crossed
    return np.array([np.bincount(group, (part * phase).real.ravel()) for part in parts])


def _cross(a: ComplexArray, b: FloatArray) -> ComplexArray:
    """`np.cross` of rows, without its overhead."""
    return np.array([a[:, i] * b[:, j] - a[:, j] * b[:, i] for i, j in _CYCLE]).T


def reaction(a: Currents, b: Currents, wavenumbers: FloatArray) -> ComplexArray:
    """The field of `a` summed over the currents of `b`, exact at any distance between points.

    Far apart it is the product of their far fields and exp(−jkr)/r.
    """
    pairs = _Pairs(a, b)
    path = (pairs.distance + np.reshape(a.delay, (-1, 1)) + b.delay).ravel()
    # Each pair's term is a polynomial in 1/jk, times exp(−jk·path).
    inverse, static = 1 / pairs.distance, pairs.parallel - 3 * pairs.radial
    far = pairs.parallel - pairs.radial + pairs.crossed
    powers = np.array([far, (static + pairs.crossed) * inverse, static * inverse**2]) * inverse
    direction = pairs.direction.transpose(1, 2, 0)
    sums = np.empty((3, wavenumbers.size), np.complex128)
    many = max(1, _TERMS_AT_ONCE // path.size)
    for start in range(0, wavenumbers.size, many):
        k = wavenumbers[start : start + many]
        waves = _phases(k, path).reshape(k.size, *inverse.shape)
        if a.patch:
            waves *= a.patch.factor(k, direction.swapaxes(0, 1)).swapaxes(1, 2)
        if b.patch:
            waves *= b.patch.factor(k, -direction)
        sums[:, start : start + many] = powers.reshape(3, -1) @ waves.reshape(k.size, -1).T
    u = -1j / wavenumbers
    return np.asarray(sums[0] + u * (sums[1] + u * sums[2]))


def _phases(k: FloatArray, path: FloatArray) -> ComplexArray:
    """exp(−jk·path) as `[k, pair]`. Along an even sweep, each row is the last times one factor."""
    step = (k[-1] - k[0]) / max(k.size - 1, 1)
    if k.size < 3 or path.size < 64 or np.abs(np.diff(k) - step).max() > 1e-14 * k[-1]:
        return np.asarray(np.exp(-1j * np.outer(k, path)), np.complex128)
    phases = np.empty((k.size, path.size), np.complex128)
    phases[0], factor = np.exp(-1j * k[0] * path), np.exp(-1j * step * path)
    for row in range(1, k.size):
        np.multiply(phases[row - 1], factor, out=phases[row])
    return phases
