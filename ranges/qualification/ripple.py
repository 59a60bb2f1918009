"""The standing wave that a stray signal makes with the direct one along a line."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike

from boresight.core.numeric import DB_PER_NEPER, ComplexArray, FloatArray, field_db

NOISE_CREST = 3.0  # noise swings this many standard deviations over a traverse


def stray_level_db(ripple_db: ArrayLike) -> FloatArray:
    """The level, below the direct signal, of one stray that makes this peak-to-peak ripple."""
    return field_db(np.tanh(np.asarray(ripple_db) / (2 * DB_PER_NEPER)))


def error_bounds_db(
    reflectivity_db: ArrayLike, level_db: ArrayLike
) -> tuple[FloatArray, FloatArray]:
    """How far low and high a pattern can read at `level_db` below its peak.

    The low bound is −inf where the stray can cancel the signal.
    """
    ratio = 10 ** (np.subtract(reflectivity_db, level_db) / 20)
    return np.where(ratio < 1, field_db(1 - ratio), -np.inf), field_db(1 + ratio)


@dataclass(frozen=True, eq=False)
class Ripple:
    """A trace split into its slow `trend` and the rest. Voltages; frequency is the last axis.

    `swing` is half of the ripple's peak-to-peak value, which is the stray's own voltage.
    `trend_doubt` is how much it would grow under the next best trend. `noise` is the standard
    deviation that noise leaves in `ripple`, which is zero where the steps are too long to tell.
    """

    trend: FloatArray
    ripple: FloatArray
    swing: FloatArray
    trend_doubt: FloatArray
    noise: FloatArray

    @classmethod
    def along(
        cls, position: FloatArray, voltage: FloatArray, wavelength: FloatArray, tapered: bool
    ) -> "Ripple":
        """The trend is a parabola in decibels, or a quartic across a long `tapered` traverse.

        Least squares alone bend the trend toward the ripple at the ends, which reads up to 1.5 dB
        high. So it is fitted in several ways, and the one with the narrowest envelope is kept.
        """
        length = position[-1] - position[0]
        x = 2 * (position - position[0]) / length - 1
        fits = [(2, 0.0), (2, 1.5), (2, 3.0)] + ([(4, 0.0), (4, 3.0)] if tapered else [])
        trends = np.array([np.exp(_trend(x, np.log(voltage), *fit)) for fit in fits])
        swings = np.ptp(voltage - trends, axis=1)
        swings[3:, length < 14 * wavelength] = np.inf
        order, every = np.argsort(swings, axis=0), np.arange(wavelength.size)
        trend = trends[order[0], :, every].T
        swing = _without_noise(position, voltage - trend, wavelength)[0]
        # Power, unlike voltage, has no harmonics that could pass for noise.
        noise = _without_noise(position, voltage**2 - trend**2, wavelength)[1]
        noise = noise / (2 * np.sqrt(np.mean(voltage**2, axis=0)))
        doubt = (swings[order[1], every] - swings[order[0], every]) / 2
        return cls(trend, voltage - trend, swing, doubt, noise)


def _trend(x: FloatArray, values: FloatArray, degree: int, cycles: float) -> FloatArray:
    """A polynomial fitted mainly to what varies by fewer than `cycles` over −1 ≤ x ≤ 1."""
    basis = weights = legendre.legvander(x, degree)
    if cycles:
        nodes, shares = legendre.leggauss(12)
        phase = np.outer(x, np.pi * cycles * (nodes + 1) / 2)
        slow = np.hstack([np.cos(phase), np.sin(phase)]) * np.sqrt(np.tile(shares, 2) * cycles)
        shapes, sizes, _ = np.linalg.svd(slow, full_matrices=False)
        slowness = np.minimum(sizes**2 / x.size, 1)
        weights = basis + shapes @ ((slowness / (1.02 - slowness))[:, None] * (shapes.T @ basis))
    return np.asarray(basis @ np.linalg.solve(weights.T @ basis, weights.T @ values))


def _without_noise(
    position: FloatArray, ripple: FloatArray, wavelength: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Half the peak-to-peak swing, found between the samples too, and the noise left in it.

    No wave makes a ripple shorter than λ/2, so whatever is shorter is noise.
    """
    from scipy.fft import dct, idct

    count, length, even = position.size, position[-1] - position[0], ripple
    if np.ptp(np.diff(position)) > 1e-4 * length / count:
        from scipy.interpolate import CubicSpline

        even = CubicSpline(position, ripple)(np.linspace(position[0], position[-1], count))
    half_cycles = np.arange(count)[:, None]
    possible = half_cycles <= 1.3 * 4 * length / wavelength + 6
    smooth = idct(dct(even, axis=0) * possible, n=4 * count, axis=0) * 4
    window = np.blackman(count)[:, None]
    beyond = dct(even * window, axis=0, norm="ortho") ** 2 * ~possible / np.mean(window**2)
    variance = beyond.sum(axis=0) / np.maximum((~possible).sum(axis=0), 1)
    return np.ptp(smooth[2:-2], axis=0) / 2, np.sqrt(variance * possible.mean(axis=0))


def phase_slope(position: FloatArray, field: ComplexArray) -> FloatArray:
    """Radians per metre of the strongest wave in `field[position, frequency]`."""
    return np.asarray(np.polyfit(position, np.unwrap(np.angle(field), axis=0), 1)[0])


def strongest_wave(position: FloatArray, residue: ComplexArray, k: float, bend: float = 0) -> float:
    """Radians per metre, within ±k, of the strongest wave in `residue`.

    Its front may be curved by up to `bend` radians per square metre.
    """
    x = position - position.mean()
    length = x[-1] - x[0]
    count = int(np.clip(8 * k * length / np.pi, 64, 2048))
    curves = np.linspace(0, bend, 2 + int(min(abs(bend) * length**2 / 4, 15)))
    weighted = (residue * np.cos(np.pi * x / (1.2 * length)))[:, None] * np.exp(
        -1j * np.outer(x**2, curves)
    )
    best, reach = 0.0, k
    for trials in (count, 33):
        slopes = np.clip(best + np.linspace(-reach, reach, trials), -k, k)
        match = np.abs(np.exp(-1j * np.outer(slopes, x)) @ weighted).max(axis=1)
        best, reach = float(slopes[np.argmax(match)]), 2 * reach / trials
    return best
