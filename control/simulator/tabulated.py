"""An antenna known only by its far field, as a file gives it.

It is three crossed dipoles at one point, each weighted by one Cartesian component of that field.
So it has the file's pattern at any distance, and no near field of its own.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from boresight.control.simulator.currents import Currents, Patch
from boresight.core.numeric import SPEED_OF_LIGHT, ComplexArray, FloatArray, Real
from boresight.measurements.components import rotated
from boresight.measurements.sphere import Pattern

_MARGIN = 4  # columns repeated past the seam


class FarField:
    """One pattern's field vector in any direction, by splines. It is zero off the data."""

    def __init__(self, pattern: Pattern) -> None:
        self.pattern = pattern
        theta, phi = pattern.theta[:, None], pattern.phi
        along, around = pattern.e_theta, pattern.e_phi
        if along is None or around is None or not pattern.phased:
            along, around = rotated(np.sqrt(pattern.power), 0j, phi)  # co-polar along x
        outward = along * np.cos(theta)
        x, y = rotated(outward, around, -phi)
        self.vectors: ComplexArray = np.nan_to_num([x, y, -along * np.sin(theta)])

    def __call__(self, direction: FloatArray) -> ComplexArray:
        """`[..., xyz]` toward unit vectors `direction[..., xyz]`."""
        x, y, z = np.moveaxis(direction, -1, 0)
        theta, phi = np.arctan2(np.hypot(x, y), z), np.arctan2(y, x) % (2 * np.pi)
        rings = self.pattern.theta
        first, last = 1.01 * np.diff(rings)[[0, -1]]
        inside = (theta >= rings[0] - first * (rings[0] < first)) & (
            theta <= rings[-1] + last * (np.pi - rings[-1] < last) + 1e-9
        )
        parts = [real.ev(theta, phi) + 1j * imag.ev(theta, phi) for real, imag in self._splines]
        vector = np.stack(parts, axis=-1) * inside[..., None]
        return np.asarray(vector - direction * (vector * direction).sum(axis=-1, keepdims=True))

    @cached_property
    def _splines(self) -> list[tuple[Any, Any]]:
        from scipy.interpolate import RectBivariateSpline

        theta, phi, vectors = self.pattern.theta, self.pattern.phi, self.vectors
        gaps = np.diff(phi, append=phi[0] + 2 * np.pi)
        if gaps.max() > 3 * np.median(gaps):  # a sector, beyond which there is no field
            step, edge = np.median(gaps), int(gaps.argmax())
            dark = phi[edge] + np.arange(step, gaps.max() - step / 2, step)
            order = np.argsort(phi := np.concatenate([phi, dark]) % (2 * np.pi))
            phi, vectors = phi[order], np.pad(vectors, ((0, 0), (0, 0), (0, dark.size)))[..., order]
        around = np.arange(-_MARGIN, phi.size + _MARGIN)
        wide = phi[around % phi.size] + 2 * np.pi * (around // phi.size)

        def spline(values: FloatArray) -> Any:
            rings = min(5 if self.pattern.phased else 3, theta.size - 1)
            return RectBivariateSpline(theta, wide, values[:, around % phi.size], kx=rings)

        return [(spline(part.real), spline(part.imag)) for part in vectors]

    @cached_property
    def mean_power(self) -> float:
        """Over the whole sphere, by Gauss's rule."""
        cosine, weight = np.polynomial.legendre.leggauss(min(2 * self.pattern.theta.size, 400))
        phi = np.linspace(0, 2 * np.pi, int(np.clip(2 * self.pattern.phi.size, 36, 360)), False)
        power = np.abs(self(_toward(np.arccos(cosine)[:, None], phi))) ** 2
        return float(weight @ power.sum(axis=-1).mean(axis=1) / 2)

    def beam_frame(self) -> FloatArray:
        """The axes, as columns, in which the peak is along z and its polarization along x."""
        power = np.nan_to_num(self.pattern.power)
        row, column = np.unravel_index(power.argmax(), power.shape)
        z = _toward(self.pattern.theta[row], self.pattern.phi[column])
        vector = self.vectors[:, row, column]
        major = (vector * np.exp(-0.5j * np.angle(vector @ vector))).real
        x = major / np.linalg.norm(major)
        return np.column_stack([x, np.cross(z, x), z])


def _toward(theta: Real, phi: Real) -> FloatArray:
    parts = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta) + 0 * phi
    return np.stack(parts, axis=-1)


@dataclass(frozen=True, eq=False)
class _Weights(Patch):
    """`sides` holds the file's axes as rows. At each frequency, the nearest pattern is used."""

    far_fields: Sequence[FarField] = field(default_factory=tuple)
    efficiency: float | None = None
    """What each pattern is scaled to, if it is not a gain already."""

    def factor(self, k: Real, direction: FloatArray) -> Any:
        own = direction[..., 0, :] @ self.sides.T
        known = np.array([far.pattern.frequency or 0 for far in self.far_fields])
        wanted = np.asarray(k) * SPEED_OF_LIGHT / (2 * np.pi)
        nearest = np.abs(wanted[..., None] - known).argmin(axis=-1)
        used, place = np.unique(nearest, return_inverse=True)
        return np.array([self._scaled(self.far_fields[i], own) for i in used])[place]

    def _scaled(self, far: FarField, direction: FloatArray) -> ComplexArray:
        size = 1.0 if self.efficiency is None else np.sqrt(self.efficiency / far.mean_power)
        return far(direction) * size

    def turned(self, matrix: FloatArray) -> "_Weights":
        return replace(self, sides=self.sides @ matrix.T)


@dataclass(frozen=True, eq=False)
class Tabulated(Currents):
    """Its |far field|² is the gain as it stands, so `power` is only the `efficiency` to cancel."""

    efficiency: float = 1.0

    @classmethod
    def of(
        cls, far_fields: Sequence[FarField], frame: FloatArray, efficiency: float, absolute: bool
    ) -> "Tabulated":
        """`frame` has, as columns, the directions in the file that become x, y and z."""
        weights = _Weights(
            frame, far_fields=far_fields, efficiency=None if absolute else efficiency
        )
        nothing = np.zeros((3, 3))
        electric, magnetic = frame.astype(np.complex128), nothing.astype(np.complex128)
        return cls(nothing, electric, magnetic, 0.0, weights, efficiency)

    def power(self, k: float) -> float:
        return self.efficiency
