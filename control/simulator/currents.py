"""Antennas as sets of small electric and magnetic currents, and the coupling between two sets.

Moments are scaled so that an element's far field is [p − (p·n)n + m × n]·exp(−jkr)/r.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from boresight.core.numeric import ComplexArray, FloatArray

_PAIRS_AT_ONCE = 2_000_000


@dataclass(frozen=True, eq=False)
class Patch:
    """The flat cell that each element stands for, where a point every λ/2 would be too many.

    `sides` are its two edge vectors. `order` 1 is a uniform cell; 2 is a tent twice as wide.
    `slope` is the gradient of each element's `delay`.
    """

    sides: FloatArray
    order: int = 1
    slope: FloatArray | None = None

    def factor(self, k: float, direction: FloatArray) -> FloatArray:
        """The cell's own pattern toward unit vectors `direction[..., element, xyz]`."""
        along = (direction if self.slope is None else direction - self.slope) @ self.sides.T
        return np.asarray(np.sinc(k * along / (2 * np.pi)).prod(axis=-1) ** self.order)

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
        batches = 1 + len(direction) * len(self.position) // _PAIRS_AT_ONCE
        fields = []
        for n in np.array_split(direction, batches):
            phase = np.exp(1j * k * (n @ self.position.T - self.delay))
            if self.patch:
                phase *= self.patch.factor(k, n[:, None, :])
            p, m = phase @ self.electric, phase @ self.magnetic
            fields.append(p - n * (p * n).sum(axis=1, keepdims=True) + np.cross(m, n))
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

        pairs = self._self_pairs
        x = k * pairs.distance
        j0, j1, j2 = (spherical_jn(order, x) for order in range(3))
        mutual = (2 * j0 - j2) / 3 * pairs.parallel + j2 * pairs.radial - 1j * j1 * pairs.crossed
        return float((mutual * np.exp(-1j * k * pairs.delay)).sum().real)

    @cached_property
    def _self_pairs(self) -> "_Pairs":
        # The receiver that takes all of an antenna's power is its time reverse.
        twin = replace(
            self, electric=self.electric.conj(), magnetic=-self.magnetic.conj(), delay=-self.delay
        )
        return _Pairs(self, twin)


class _Pairs:
    """The part of the reaction between every two elements that frequency does not change."""

    def __init__(self, a: Currents, b: Currents) -> None:
        apart = b.position[None, :, :] - a.position[:, None, :]
        self.distance = np.linalg.norm(apart, axis=-1)
        self.direction = n = apart / np.maximum(self.distance, 1e-30)[..., None]
        self.delay = np.reshape(a.delay, (-1, 1)) + np.reshape(b.delay, (1, -1))
        p, m, q, w = a.electric[:, None], a.magnetic[:, None], b.electric[None], b.magnetic[None]
        self.parallel = a.electric @ b.electric.T - a.magnetic @ b.magnetic.T
        self.radial = _dot(p, n) * _dot(q, n) - _dot(m, n) * _dot(w, n)
        self.crossed = _dot(n, np.cross(q, m) + np.cross(w, p))


def _dot(a: ComplexArray | FloatArray, b: ComplexArray | FloatArray) -> ComplexArray:
    return np.asarray(a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1] + a[..., 2] * b[..., 2])


def reaction(a: Currents, b: Currents, wavenumbers: FloatArray) -> ComplexArray:
    """The field of `a` summed over the currents of `b`, exact at any distance between points.

    Far apart it is the product of their far fields and exp(−jkr)/r.
    """
    pairs = _Pairs(a, b)
    path = pairs.distance + pairs.delay
    total = np.empty(wavenumbers.size, dtype=np.complex128)
    for index, k in enumerate(wavenumbers):
        u = -1j / (k * pairs.distance)
        near = u + u * u
        terms = (
            (1 + near) * pairs.parallel - (1 + 3 * near) * pairs.radial + (1 + u) * pairs.crossed
        )
        if a.patch:
            terms *= a.patch.factor(k, pairs.direction.swapaxes(0, 1)).T
        if b.patch:
            terms *= b.patch.factor(k, -pairs.direction)
        total[index] = (terms * np.exp(-1j * k * path) / pairs.distance).sum()
    return total
