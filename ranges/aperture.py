"""An aperture's illumination, and the gain that it loses at a finite distance."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, TypeAlias

import numpy as np

from boresight.core.numeric import ComplexArray, FloatArray, Real, field_db

Taper: TypeAlias = Literal["uniform", "cosine", "pedestal", "taylor"]

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_MOST_PANELS = 24  # along a side


def quadrature(panels: int) -> tuple[FloatArray, FloatArray]:
    """Gauss points and weights from 0 to 1. A panel follows about three cycles of phase."""
    nodes = ((np.arange(panels)[:, None] + (_NODES + 1) / 2) / panels).ravel()
    return nodes, np.tile(_WEIGHTS, panels) / (2 * panels)


@dataclass(frozen=True)
class Illumination:
    """A parabola ("pedestal") or a cosine that falls to the field `edge` at the rim, or Taylor's.

    Taylor's has its first `nbar` − 1 sidelobes near `sidelobes_db`.
    """

    taper: Taper = "uniform"
    edge: float = 0.0
    sidelobes_db: float = -30.0
    nbar: int = 4

    def field(self, t: FloatArray, circular: bool) -> FloatArray:
        """At the share `t` of the way from the centre to the rim."""
        if self.taper == "taylor":
            return _taylor(t, self.sidelobes_db, self.nbar, circular)
        if self.taper == "uniform":
            return np.ones_like(t)
        hump = np.cos(np.pi * t / 2) if self.taper == "cosine" else 1 - t**2
        return np.asarray(self.edge + (1 - self.edge) * hump)

    def __str__(self) -> str:
        if self.taper == "taylor":
            return f"Taylor's for {self.sidelobes_db:g} dB sidelobes (n̄ = {self.nbar})"
        if self.taper == "uniform":
            return "uniform"
        pedestal = f" on a {20 * math.log10(self.edge):.3g} dB pedestal" if self.edge else ""
        return f"a {'cosine' if self.taper == 'cosine' else 'parabola'}{pedestal}"


def _taylor(t: FloatArray, sidelobes_db: float, nbar: int, circular: bool) -> FloatArray:
    orders, weights = _taylor_series(sidelobes_db, nbar, circular)
    return np.asarray(_term(np.pi * t[..., None] * orders, circular) @ weights)


def _term(angle: FloatArray, circular: bool) -> FloatArray:
    if not circular:
        return np.cos(angle)
    from scipy.special import j0

    return np.asarray(j0(angle))


@lru_cache(maxsize=16)
def _taylor_series(sidelobes_db: float, nbar: int, circular: bool) -> tuple[FloatArray, FloatArray]:
    """The uniform aperture's first nulls, and the weight of the term that peaks in each."""
    uniform = count = np.arange(1.0, nbar + 1)
    if circular:
        from scipy.special import jn_zeros

        uniform = jn_zeros(1, nbar) / np.pi
    ideal = np.hypot(math.acosh(10 ** (-sidelobes_db / 20)) / np.pi, count - 0.5)
    moved, orders = (ideal * uniform[-1] / ideal[-1])[:-1], uniform[:-1]
    others = 1 - np.divide.outer(orders, orders) ** 2 + np.eye(nbar - 1)
    ratio = ((1 - np.divide.outer(orders, moved) ** 2) / others).prod(axis=1)
    weights = -ratio / _term(np.pi * orders, circular)
    return np.append(0.0, orders), np.append(1.0, weights) / (1 + weights.sum())


@dataclass(frozen=True)
class Aperture:
    """A circle of diameter `width`, or a rectangle if it has a `height`.

    A rectangle is lit by `across` in both directions, unless it has an `upward` illumination.
    """

    width: float
    height: float | None = None
    across: Illumination = Illumination()
    upward: Illumination | None = None

    @property
    def size(self) -> float:
        """The largest dimension."""
        return math.hypot(self.width, self.height or 0.0)

    @property
    def area(self) -> float:
        return self.width * (self.height or math.pi * self.width / 4)

    @property
    def turned(self) -> "Aperture":
        """The same, rolled by a quarter turn."""
        if self.height is None:
            return self
        return Aperture(self.height, self.width, self.upward or self.across, self.across)

    def field(self, x: FloatArray, y: FloatArray) -> FloatArray:
        """The illumination at places on the aperture, in metres from its centre."""
        if self.height is None:
            return self.across.field(2 * np.hypot(x, y) / self.width, True)
        upward = (self.upward or self.across).field(2 * y / self.height, False)
        return self.across.field(2 * x / self.width, False) * upward

    def grid(self, panels: int) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Quadrature points x[column, 1] and y[column, row], and the area that each stands for."""
        nodes, weights = quadrature(panels)
        t, step = 2 * nodes - 1, 2 * weights
        if self.height is None:  # x = sin: the chords then vary smoothly up to the rim
            x, chord = np.sin(np.pi * t / 2), np.cos(np.pi * t / 2) * self.width / 2
            strip = step * chord * np.pi / 2
        else:
            x, chord, strip = t, np.full(t.size, self.height / 2), step * self.width / 2
        return x[:, None] * self.width / 2, np.outer(chord, t), np.outer(strip * chord, step)

    def shares(self, panels: int) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The points of `grid`, and the share of the far field's peak that comes from each."""
        return _shares(self, panels)

    def directivity(self, wavelength: float) -> float:
        """As a ratio. Holds from about a wavelength across, and is never put below a dipole's."""
        return max(4 * math.pi * _effective_area(self) / wavelength**2, 1.5)

    def rings(self, cycles: float) -> tuple[FloatArray, FloatArray]:
        """Quadrature points as distances from the axis, and their shares of the far field.

        They follow a phase that turns `cycles` times between the axis and the rim.
        """
        panels = 1 + int(cycles / 1.5) + self.across.nbar // 8
        return _rings(self, min(panels, _MOST_PANELS if self.height else _MOST_PANELS**2))


@lru_cache(maxsize=16)
def _shares(aperture: Aperture, panels: int) -> tuple[FloatArray, FloatArray, FloatArray]:
    x, y, area = aperture.grid(panels)
    lit = aperture.field(x, y) * area
    return x, y, lit / lit.sum()


@lru_cache(maxsize=16)
def _effective_area(aperture: Aperture) -> float:
    return float(1 / (aperture.shares(4)[2] ** 2 / aperture.grid(4)[2]).sum())


@lru_cache(maxsize=8)
def _rings(aperture: Aperture, panels: int) -> tuple[FloatArray, FloatArray]:
    t, weight = quadrature(panels)
    if aperture.height is None:
        radius, weight = t * aperture.width / 2, weight * t * aperture.across.field(t, True)
    else:
        x, y = t[:, None] * aperture.width / 2, t * aperture.height / 2
        radius, weight = np.hypot(x, y), np.outer(weight, weight) * aperture.field(x, y)
    return radius.ravel(), weight.ravel() / weight.sum()


def sag(radius: Real, distance: Real) -> FloatArray:
    """How much farther a point source is from `radius` off the axis. Zero for a plane wave."""
    return np.asarray(radius**2 / (np.hypot(distance, radius) + distance))


def phasor(cycles: FloatArray) -> ComplexArray:
    """exp(2πj·cycles) to about 1e-7. In single precision it is several times as quick."""
    phase = (2 * np.pi * (cycles - np.rint(cycles))).astype(np.float32)
    field = np.empty(phase.shape, dtype=np.complex128)
    field.real, field.imag = np.cos(phase), np.sin(phase)
    return field


def dephased_db(share: FloatArray, path: FloatArray, wavelength: float) -> float:
    """The level of `rings` that arrive by unequal paths, against the same in phase."""
    return float(field_db(share @ phasor(-path / wavelength)))


def near_gain_error(aperture: Aperture, wavelength: float, distance: float) -> float:
    """Decibels by which gain on the axis reads low (negative) at `distance` from a point source."""
    radius, share = aperture.rings(float(sag(aperture.size / 2, distance)) / wavelength)
    return dephased_db(share, sag(radius, distance), wavelength)
