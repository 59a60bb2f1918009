"""Wigner's functions d(n, m, 1; θ), scaled to a unit square integral over cos θ.

They are the θ dependence of a spherical wave's circular components. The recurrence in n is
stable and holds no factorial, so nothing overflows.
"""

from collections.abc import Iterator

import numpy as np

from boresight.core.numeric import FloatArray

MOST_DEGREE = 1440
"""Beyond this, a function that starts too small for a float can grow to matter."""

_BLOCK = 6000  # values advanced at once: enough to hide Python's overhead, few enough for cache
_NEGLIGIBLE = 1e-280  # flushed to zero, as subnormal numbers are slow


def wigner_tables(degree: int, order: int, theta: FloatArray) -> Iterator[FloatArray]:
    """For each m from 0 to `order`, the array `[n − max(m, 1), θ]` with n up to `degree`."""
    width = max(1, _BLOCK // theta.size)
    for low in range(0, order + 1, width):
        orders = np.arange(low, min(low + width, order + 1))
        block = _block(degree, orders, theta)
        for index, m in enumerate(orders.tolist()):
            yield block[max(m, 1) - low + 1 :, index]


def _block(degree: int, orders: np.ndarray, theta: FloatArray) -> FloatArray:
    """The array `[n − orders[0] + 1, m, θ]`, zero where n is below max(m, 1)."""
    low = int(orders[0])
    n = np.arange(low, degree + 1, dtype=np.float64)[:, None, None]
    m = orders[:, None].astype(np.float64)
    safe = np.maximum(n, 1)
    link = np.sqrt(np.maximum(safe**2 - m**2, 0) * (safe**2 - 1) / (4 * safe**2 - 1)) / safe
    inverse = np.divide(1, link, out=np.zeros_like(link), where=link > 0)
    shift, back = m / (safe * (safe + 1)), link[:-1] * inverse[1:]

    block = np.zeros((n.size + 1, orders.size, theta.size))
    first, seeds = np.maximum(orders, 1) - low, _seeds(m, theta)
    cosine = np.cos(theta)
    for step in range(n.size):
        row = block[step + 1]
        if step:
            np.subtract(cosine, shift[step - 1], out=row)
            row *= inverse[step]
            row *= block[step]
            row -= back[step - 1] * block[step - 1]
        if step <= first[-1]:
            row[first == step] = seeds[first == step]
    return block


def _seeds(m: FloatArray, theta: FloatArray) -> FloatArray:
    """The function of the lowest degree of each order."""
    k = np.arange(1, max(int(m.max()), 1) + 1)
    central = np.cumprod((2 * k - 1) / (2 * k))  # C(2k, k) / 4^k
    n = np.maximum(m, 1)
    size = np.sqrt((n + 0.5) * central[n.astype(int) - 1] * n / (n + 1))
    with np.errstate(under="ignore"):
        seeds = size * np.where(m > 0, 1 + np.cos(theta), np.sqrt(2) * np.sin(theta))
        seeds *= (-np.sin(theta)) ** (n - 1)
    return np.where(np.abs(seeds) < _NEGLIGIBLE, 0, seeds)
