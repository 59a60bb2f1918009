"""A two-dimensional Fourier series at scattered points, by a non-uniform FFT.

The series is put on a grid twice as fine as it needs, and interpolated with Barnett's
"exponential of a semicircle" kernel, whose own spectrum is divided out beforehand.
"""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from boresight.core.numeric import ComplexArray, FloatArray

_WIDTH = 7  # grid points under the kernel: errors are near 1e-6, which single precision holds
_POINTS_AT_ONCE = 2048  # their windows stay in cache


class FourierSeries:
    """Σ c[part, a, b]·exp(j(ax + by)), where a and b are counted from the array's middle."""

    def __init__(self, coefficients: ComplexArray) -> None:
        from scipy.fft import ifft

        self._scale = float(np.linalg.norm(coefficients.ravel())) or 1.0
        grid = np.multiply(coefficients, 1 / self._scale).astype(np.complex64).transpose(1, 2, 0)
        for axis in (1, 0):
            rows = np.moveaxis(grid, axis, 0)
            size, places, weights = _padding(len(rows))
            padded = np.zeros((size, *rows.shape[1:]), np.complex64)
            padded[places] = rows * weights[:, None, None]
            grid = np.moveaxis(ifft(padded, axis=0, norm="forward", overwrite_x=True), 0, axis)
        self._sizes, self._parts = grid.shape[:2], grid.shape[2]
        wrapped = np.pad(grid, ((0, _WIDTH), (0, _WIDTH), (0, 0)), "wrap")
        flat = np.ascontiguousarray(wrapped).view(np.float32).reshape(len(wrapped), -1)
        reals = 2 * self._parts
        self._windows = sliding_window_view(flat, (_WIDTH, _WIDTH * reals))[:, ::reals]

    def at(self, x: FloatArray, y: FloatArray) -> ComplexArray:
        """The sums `[part, point]`."""
        sums = np.empty((x.size, 1, 2 * self._parts), np.float32)
        for start in range(0, x.size, _POINTS_AT_ONCE):
            some = slice(start, start + _POINTS_AT_ONCE)
            (i, along_x), (j, along_y) = map(_reach, (x[some], y[some]), self._sizes)
            rows = (along_x @ self._windows[i, j]).reshape(len(i), _WIDTH, -1)
            np.matmul(along_y, rows, out=sums[some])
        return np.asarray(sums[:, 0].view(np.complex64).T.astype(np.complex128) * self._scale)


def _kernel(z: np.ndarray) -> np.ndarray:
    return np.asarray(np.exp(2.3 * _WIDTH * (np.sqrt(np.abs(1 - z * z)) - 1)))


def _reach(x: FloatArray, size: int) -> tuple[np.ndarray, np.ndarray]:
    """The first grid point under each point's kernel, and the weights `[point, 1, width]`."""
    edge = x * (size / (2 * np.pi)) - _WIDTH / 2
    first = np.ceil(edge)
    z = np.arange(_WIDTH, dtype=np.float32)[:, None] + (first - edge).astype(np.float32)
    weights = np.ascontiguousarray(_kernel(z * (2 / _WIDTH) - 1).T)
    return first.astype(np.intp) % size, weights[:, None, :]


@lru_cache(maxsize=16)
def _padding(count: int) -> tuple[int, np.ndarray, np.ndarray]:
    """The fine grid's size, each coefficient's place in it, and the kernel's inverse spectrum."""
    from scipy.fft import next_fast_len

    size = next_fast_len(2 * max(count, _WIDTH))
    orders = np.arange(count) - count // 2
    z, weights = np.polynomial.legendre.leggauss(4 * _WIDTH)
    spectrum = np.cos(np.outer(orders, z) * np.pi * _WIDTH / size) @ (weights * _kernel(z))
    return size, orders % size, (2 / (_WIDTH * spectrum)).astype(np.float32)
