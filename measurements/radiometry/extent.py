"""What a source's angular size does to the beam that looks at it."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from boresight.core.numeric import FloatArray

_LN2 = math.log(2)
_TURN = np.cos(np.pi * (np.arange(12) + 0.5) / 12)
UNIFORM, GAUSSIAN = 1.0, 0.0  # the two ends of `beam`'s shapes


@dataclass(frozen=True)
class Extent:
    """A disc of diameter `width`, a Gaussian of half-power `width` by `height`, or two points.

    `core` is the share of the flux in a point at its centre.
    """

    kind: Literal["disc", "gaussian", "pair"]
    width: float
    height: float | None = None
    core: float = 0.0

    def size_factor(self, beamwidth: float) -> float:
        """K ≥ 1, by which a Gaussian beam on its centre receives less than from a point."""
        ratio = (self.width / beamwidth) ** 2
        if self.kind == "disc":
            received = -math.expm1(-_LN2 * ratio) / (_LN2 * ratio) if ratio else 1.0
        elif self.kind == "gaussian":
            received = ((1 + ratio) * (1 + ((self.height or self.width) / beamwidth) ** 2)) ** -0.5
        else:
            received = math.exp(-_LN2 * ratio)
        return 1 / max(self.core + (1 - self.core) * received, 1e-300)

    def size_factor_error(self, beamwidth: float) -> float:
        """The relative standard uncertainty of `size_factor`, for a beam of unknown shape."""
        on_axis = [self.smoothed(np.zeros(1), beamwidth, shape)[0] for shape in (UNIFORM, GAUSSIAN)]
        return float(abs(on_axis[0] - on_axis[1]) / max(on_axis) / math.sqrt(3))

    def smoothed(self, offset: FloatArray, beamwidth: float, shape: float) -> FloatArray:
        """The response of a `beam` at offsets from the centre, the source being taken as round."""
        radius, share = self._rings()
        across = 2 * offset[:, None, None] * radius[:, None] * _TURN
        apart = np.sqrt(np.abs(offset[:, None, None] ** 2 + radius[:, None] ** 2 - across))
        return np.asarray(beam(apart, beamwidth, shape).mean(axis=2) @ share)

    def _rings(self) -> tuple[FloatArray, FloatArray]:
        if self.kind == "disc":
            node, weight = np.polynomial.legendre.leggauss(8)
            radius, share = self.width / 2 * np.sqrt((node + 1) / 2), weight / 2
        elif self.kind == "gaussian":
            node, share = np.polynomial.laguerre.laggauss(12)
            radius = np.sqrt(node * self.width * (self.height or self.width) / (4 * _LN2))
        else:
            radius, share = np.array([self.width / 2]), np.ones(1)
        return np.append(radius, 0.0), np.append(share * (1 - self.core), self.core)


def beam(offset: FloatArray, beamwidth: float, shape: float) -> FloatArray:
    """The power pattern of a round aperture lit as (1 − r²)^p, where `shape` is 1/(1 + p).

    Shape 1 is the uniform aperture and shape 0 the Gaussian beam: real dishes lie between.
    """
    if shape < 0.02:
        return np.asarray(np.exp(-4 * _LN2 * (offset / beamwidth) ** 2))
    from scipy.special import hyp0f1

    order = 1 + 1 / shape
    half_power = order * _LN2 / 2
    for _ in range(4):  # Newton's method; the derivative of 0F1 is the next one up
        half_power += (
            (hyp0f1(order, -half_power) - 0.5**0.5) * order / hyp0f1(order + 1, -half_power)
        )
    return np.asarray(hyp0f1(order, -half_power * (2 * offset / beamwidth) ** 2) ** 2)


def true_beamwidth(source: Extent, apparent: float, shape: float) -> float | None:
    """The width of the `beam` that this source broadens to `apparent`.

    None where the scan shows the source more than the beam: the beam is under half as wide.
    """
    from scipy.optimize import brentq

    def above_half(width: float) -> float:
        peak, edge = source.smoothed(np.array([0.0, apparent / 2]), width, shape)
        return float(edge / peak - 0.5)

    if above_half(apparent / 2) >= 0:
        return None
    return float(brentq(above_half, apparent / 2, apparent * 1.01, xtol=apparent * 1e-7))


def best_shape(
    source: Extent, apparent: float, offset: FloatArray, level: FloatArray, noise: float
) -> float | None:
    """The shape of `beam` that, once smoothed, best follows a main lobe whose peak is 1.

    Shapes differ most at the foot of the lobe, so they are compared in field and not in power.
    None if the lobe is about as wide as the source and no shape follows it: the beam is then so
    narrow that the lobe's width says nothing of it.
    """
    kept = np.flatnonzero(np.abs(offset) < 1.6 * apparent)
    kept = kept[:: 1 + kept.size // 60]
    pedestal = 10 * noise + 1e-3  # keeps the root from magnifying the noise
    field = np.sqrt(np.maximum(level[kept] + pedestal, 0))
    misfit = {}
    for shape in np.linspace(GAUSSIAN, UNIFORM, 9):
        if width := true_beamwidth(source, apparent, shape):
            model = source.smoothed(np.append(offset[kept], 0.0), width, shape)
            smoothed = np.sqrt(model[:-1] / model[-1] + pedestal)
            misfit[float(shape)] = float(np.sqrt(np.mean((smoothed - field) ** 2)))
    if not misfit or (
        apparent < 1.1 * source.width and min(misfit.values()) > 0.03 + 2 * noise**0.5
    ):
        return None
    return min(misfit, key=misfit.__getitem__)
