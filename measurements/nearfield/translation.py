"""What a first-order probe on a sphere puts out for each of an antenna's spherical waves.

Two antennas R apart couple through the integral of the product of their far fields with
Σ (−j)^l (2l + 1) h_l(kR) P_l(cos θ). For a wave of degree n and a probe of degree ν only the terms
with |l − n| ≤ ν are not zero, so no large Hankel functions have to cancel.
"""

from functools import lru_cache

import numpy as np

from boresight.core.numeric import ComplexArray, FloatArray
from boresight.measurements.nearfield.probe import Probe
from boresight.measurements.waves.wigner import wigner_tables

_LARGEST_HANKEL = 1e60  # such a wave is absent from the far field


def coupling(probe: Probe, k: float, radius: float, degree: int) -> ComplexArray:
    """`[output, input, n]`, from the far field's two circular harmonics to those of the scan."""
    from scipy.special import spherical_jn, spherical_yn

    reach, middle = probe.modes.degree, probe.modes.order
    orders = np.arange(degree + reach + 1)
    neumann = spherical_yn(orders, k * radius)
    finite = np.abs(neumann) < _LARGEST_HANKEL
    hankel = spherical_jn(orders, k * radius) - 1j * np.where(finite, neumann, 0)
    terms = (-1j) ** (orders % 4) * (2 * orders + 1) * hankel
    n, offsets = np.arange(degree + 1), np.arange(-reach, reach + 1)
    products = _triple_products(degree, reach) * terms[np.abs(n[:, None] + offsets), None]
    # Waves of opposite hands see each other's function of θ mirrored.
    mirrored = (-1.0) ** (offsets[:, None] + np.arange(reach + 1))
    same, opposite = products.sum(axis=1), (products * mirrored).sum(axis=1)
    (plus_low, plus_high), (minus_low, minus_high) = probe.modes.harmonics.transpose(0, 2, 1)[
        :, [middle - 1, middle + 1]
    ]
    matrix = np.array(
        [[same @ plus_high, opposite @ minus_high], [opposite @ plus_low, same @ minus_low]]
    )
    return np.asarray(matrix * finite[n + reach] * (-1j * k / np.sqrt(2 * n + 1)))


@lru_cache(maxsize=8)
def _triple_products(degree: int, reach: int) -> FloatArray:
    """`[n, l − n + reach, ν]`: the integral of P_l with the Wigner functions of n and of ν."""
    from scipy.special import legendre_p_all, roots_legendre

    cosine, weights = roots_legendre(degree + reach + 2)
    _, table = wigner_tables(max(degree, reach), 1, np.arccos(cosine))
    wigner = np.vstack([np.zeros(cosine.size), table])
    legendre = legendre_p_all(degree + reach, cosine)[0]
    products = np.zeros((degree + 1, 2 * reach + 1, reach + 1))
    for offset in range(-reach, reach + 1):
        n, own = np.arange(max(-offset, 0), degree + 1), slice(abs(offset), reach + 1)
        products[n, offset + reach, own] = (wigner[n] * legendre[n + offset]) @ (
            wigner[own] * weights
        ).T
    return products
