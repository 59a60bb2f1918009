"""The field across a virtual aperture, worked out apart from the planner's own."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from boresight.core.numeric import FloatArray
from boresight.ranges.aperture import Illumination

OverAperture: TypeAlias = Callable[[FloatArray, FloatArray], FloatArray]


def illuminated(across: Illumination, upward: Illumination, circular: bool) -> OverAperture:
    """The field at places that run from −1 to 1. A circle takes `across` along its radius."""
    if circular:
        return lambda u, v: _profile(across, np.hypot(u, v), True)
    return lambda u, v: _profile(across, u, False) * _profile(upward, v, False)


def _profile(lit: Illumination, place: FloatArray, circular: bool) -> FloatArray:
    match lit.taper:
        case "taylor":
            return _with_taylors_nulls(lit, place, circular)
        case "cosine":
            fall = 2 * np.sin(np.pi * place / 4) ** 2
        case "pedestal":
            fall = place**2
        case "uniform":
            fall = 0 * place
    return np.asarray(1 - (1 - lit.edge) * fall)


def _with_taylors_nulls(lit: Illumination, place: FloatArray, circular: bool) -> FloatArray:
    """The mix of the first n̄ aperture modes whose pattern has its nulls where Taylor puts them."""
    from scipy.special import j0, jnp_zeros

    mode = j0 if circular else np.cos
    rates = np.append(0, jnp_zeros(0, lit.nbar)) if circular else np.pi * np.arange(lit.nbar + 1)
    a = np.arccosh(10 ** (-lit.sidelobes_db / 20))
    nulls = np.sqrt(a**2 + (np.pi * (np.arange(lit.nbar) + 0.5)) ** 2)
    nulls *= rates[-1] / nulls[-1]
    r = (np.arange(2000) + 0.5) / 2000
    patterns = mode(np.outer(nulls[:-1], r)) * r**circular @ mode(np.outer(r, rates[:-1]))
    mix = np.append(1, np.linalg.solve(patterns[:, 1:], -patterns[:, 0]))
    return np.asarray(mode(place[..., None] * rates[:-1]) @ mix / mix.sum())
