"""The transform between tangential fields on a sphere and their harmonics, in N³ time.

Fields are `[..., 2, θ, φ]`, holding the θ and φ components. Harmonics are `[..., 2, n, m]`,
holding those of the circular components (E_θ ∓ jE_φ)/√2, with n from 0 and m from −M to M:

    (E_θ ∓ jE_φ)/√2 = Σ a±(n, m) · √(n + ½) · d(n, m, ±1; θ) · exp(jmφ)

Leading axes, such as frequency, share the work of making the functions d.
"""

from collections.abc import Iterator

import numpy as np

from boresight.core.numeric import ComplexArray, FloatArray
from boresight.measurements.waves.wigner import wigner_tables

TO_CIRCULAR = np.array([[1, -1j], [1, 1j]]) / np.sqrt(2)
_DIRECTIONS_AT_ONCE = 1024


def analyse(
    fields: ComplexArray, theta: FloatArray, first_phi: float, degree: int, order: int
) -> ComplexArray:
    """Harmonics of fields sampled from pole to pole, and evenly all round in φ.

    Exact for a field of `degree` up to two less than the number of evenly spaced θ, and of
    `order` below half the number of φ.
    """
    from scipy.fft import fft

    batch = fields.reshape(-1, *fields.shape[-3:])
    spectrum = fft(batch.transpose(3, 2, 1, 0), axis=0, norm="forward")  # [m, θ, 2, batch]
    nodes = np.linspace(0, np.pi, degree + 2)
    weights = [_quadrature(theta, nodes, even) for even in (False, True)]
    harmonics = np.zeros((2 * order + 1, degree + 1, 2, len(batch)), np.complex128)
    for m, table, direct, signs in _tables(degree, order, nodes):
        rings = _mixed(
            TO_CIRCULAR / np.exp(1j * m * first_phi), _times(weights[m % 2], spectrum[m])
        )
        rings[:, 1 - direct] = rings[::-1, 1 - direct]
        harmonics[order + m, -len(table) :] = _times(table, rings) * signs
    return _reversed(harmonics).reshape(*fields.shape[:-2], degree + 1, -1)


def synthesise(harmonics: ComplexArray, theta: FloatArray, phi: FloatArray) -> ComplexArray:
    """The fields on any grid."""
    from scipy.fft import ifft

    order = harmonics.shape[-1] // 2
    even = phi[0] + 2 * np.pi * np.arange(phi.size) / phi.size
    circle = np.allclose(phi, even, rtol=0, atol=1e-13)
    size = phi.size if circle else 2 * order + 1
    spectrum = np.zeros((size, theta.size, 2, harmonics[..., 0, 0, 0].size), np.complex128)
    for m, rings in _rings(harmonics, theta, phi[0]):
        spectrum[m % size] += rings
    if circle:
        fields = ifft(spectrum, axis=0, norm="forward", overwrite_x=True)
    else:
        orders = np.fft.ifftshift(np.arange(-order, order + 1))
        fields = np.tensordot(np.exp(1j * np.outer(phi - phi[0], orders)), spectrum, 1)
    shape = (*harmonics.shape[:-2], theta.size, phi.size)
    return np.asarray(fields.transpose(3, 2, 1, 0).reshape(shape))


def evaluate(harmonics: ComplexArray, theta: FloatArray, phi: FloatArray) -> ComplexArray:
    """The fields `[..., 2, direction]` at listed directions."""
    fields = np.zeros((theta.size, 2, harmonics[..., 0, 0, 0].size), np.complex128)
    for start in range(0, theta.size, _DIRECTIONS_AT_ONCE):
        some = slice(start, start + _DIRECTIONS_AT_ONCE)
        for m, rings in _rings(harmonics, theta[some], 0.0):
            fields[some] += rings * np.exp(1j * m * phi[some])[:, None, None]
    return fields.T.reshape(*harmonics.shape[:-2], theta.size)


def _rings(
    harmonics: ComplexArray, theta: FloatArray, first_phi: float
) -> Iterator[tuple[int, ComplexArray]]:
    """Each order, and its part `[θ, 2, batch]` of the fields along the meridian `first_phi`."""
    degree, order = harmonics.shape[-2] - 1, harmonics.shape[-1] // 2
    by_order = _reversed(harmonics.reshape(-1, *harmonics.shape[-3:]))
    symmetric = np.allclose(theta, np.pi - theta[::-1], rtol=0, atol=1e-14)
    nodes = theta if symmetric else np.concatenate([theta, np.pi - theta[::-1]])
    for m, table, direct, signs in _tables(degree, order, nodes):
        rings = _times(table.T, by_order[order + m, -len(table) :] * signs)
        rings[:, 1 - direct] = rings[::-1, 1 - direct]
        yield m, _mixed(TO_CIRCULAR.conj().T * np.exp(1j * m * first_phi), rings[: theta.size])


def _reversed(values: ComplexArray) -> ComplexArray:
    """A copy with its four axes in the opposite order, made in slices that stay in cache."""
    copy = np.empty(values.shape[::-1], np.complex128)
    axis = 1 if values.shape[1] > values.shape[2] else 2
    for source, target in zip(
        np.moveaxis(values, axis, 0), np.moveaxis(copy, 3 - axis, 0), strict=True
    ):
        target[...] = source.T
    return copy


def _mixed(matrix: ComplexArray, rings: ComplexArray) -> ComplexArray:
    """A 2 × 2 matrix applied to the components of `rings[θ, 2, batch]`."""
    if rings.shape[2] == 1:  # one product is quicker than one for each θ
        return np.asarray((rings[:, :, 0] @ matrix.T)[:, :, None])
    return np.asarray(matrix @ rings)


def _tables(
    degree: int, order: int, nodes: FloatArray
) -> Iterator[tuple[int, FloatArray, int, FloatArray]]:
    """Each order with the one table that serves both of its circular components.

    The component numbered `direct` reads the table as it is, and the other reads it at π − θ.
    Both then take `signs[n, component]`.
    """
    for m, table in enumerate(wigner_tables(degree, order, nodes)):
        signs = np.ones((len(table), 2, 1))
        signs[:, 1, 0] = (-1.0) ** (np.arange(max(m, 1), degree + 1) + m)
        yield m, table, 0, signs
        if m:
            yield -m, table, 1, signs[:, ::-1] * (-1.0) ** (m + 1)


def _times(matrix: FloatArray, values: ComplexArray) -> ComplexArray:
    """A real matrix times complex values, at half the cost of a complex product."""
    real = np.ascontiguousarray(values).reshape(len(values), -1).view(np.float64)
    return (matrix @ real).view(np.complex128).reshape(-1, *values.shape[1:])


def _quadrature(theta: FloatArray, nodes: FloatArray, even: bool) -> FloatArray:
    """W such that g(nodes)·W·f(theta) = ∫ f g sin θ dθ, for two cosine or two sine series.

    Plain weights would need twice as many rings, since the product has twice the bandwidth.
    """
    (p, to_g), (q, to_f) = _series(nodes, even), _series(theta, even)

    def integral(k: np.ndarray) -> FloatArray:
        return np.divide(2, 1 - k**2, out=np.zeros(k.shape), where=k % 2 == 0)

    gram = (integral(p[:, None] - q) + (1 if even else -1) * integral(p[:, None] + q)) / 2
    return np.asarray(to_g.T @ gram @ to_f)


def _series(theta: FloatArray, even: bool) -> tuple[np.ndarray, FloatArray]:
    """The harmonics that these samples determine, and the matrix that fits them."""
    highest = resolved_degree(theta)
    k = np.arange(highest + 2) if even and _has_poles(theta) else np.arange(not even, highest + 1)
    basis = (np.cos if even else np.sin)(np.outer(theta, k))
    return k, np.linalg.solve(basis.T @ basis, basis.T)


def resolved_degree(theta: FloatArray) -> int:
    """The highest degree that rings at these θ can tell, from their widest gap."""
    gaps = np.diff(theta, prepend=-theta[0], append=2 * np.pi - theta[-1])
    return int(np.pi / gaps.max() + 0.05) - 1


def _has_poles(theta: FloatArray) -> bool:
    return bool(theta[0] < 1e-6 and theta[-1] > np.pi - 1e-6)
