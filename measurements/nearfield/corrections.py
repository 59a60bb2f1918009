"""Errors that are taken out of a scan before it is transformed."""

from dataclasses import replace
from math import factorial

import numpy as np

from boresight.core.display import show
from boresight.core.errors import InputError
from boresight.core.numeric import ComplexArray, FloatArray, wrap_angle
from boresight.measurements.nearfield.scan import SPHERE, Points, Scan
from boresight.measurements.nearfield.spectrum import PlaneWaves

_WEAK_TIE = 1e-3  # of the strongest crossing's power
_TAYLOR_TERMS = 5
_ITERATIONS = 4


def drift(scan: Scan, ties: Points) -> ComplexArray:
    """What each of a scan's lines was multiplied by, against the quick ties that cross them all.

    It has one value for each polarization and line, in a shape that divides `scan.values`.
    """
    if scan.surface == SPHERE:
        (theta, phi), across = ties.places, ties.places[0] < 0
        places = np.array([np.abs(theta), phi + np.pi * across])
        ties = replace(ties, places=places, values=np.where(across, -ties.values, ties.values))
    cells = np.array([_cells(scan, axis, ties) for axis in (0, 1)])
    crossed = [np.unique(cells[axis]).size / scan.axes[axis].size for axis in (0, 1)]
    axis = int(np.argmax(crossed))
    if max(crossed) < 0.5 or min(crossed) > 0.5:
        raise InputError(
            "a tie scan is one or a few lines that run across all the lines of the scan. "
            "Measure it so.",
            ties.name,
        )
    lines = np.eye(scan.axes[axis].size)
    sums = (scan.values[:, cells[0], cells[1]] * ties.values.conj()) @ lines[cells[axis]]
    weights = np.abs(ties.values) ** 2 @ lines[cells[axis]]
    if not sums.any():
        raise InputError("it meets no signal. Take it through the beam.", ties.name)
    sums, weights = sums / weights.max(), weights / weights.max()
    both = _smoothed(sums.sum(0), weights.sum(0), 0.0)
    # A polarization that is too weak to show its own drift follows the other.
    own = [_smoothed(s - both * w, w, _WEAK_TIE) for s, w in zip(sums, weights, strict=True)]
    return np.expand_dims(both + np.array(own), 2 - axis)


def _smoothed(sums: ComplexArray, weights: FloatArray, ridge: float) -> ComplexArray:
    """A curve through `sums / weights`, with the stiffness that makes them likeliest.

    Drift is slow, and ties cross the outer lines where there is little but noise.
    """
    bends, root = np.diff(np.eye(weights.size), 2, axis=0), np.sqrt(weights + ridge + 1e-8)
    roughness, shapes = np.linalg.eigh(bends.T @ bends / np.outer(root, root))
    roughness[:2] = 0  # a straight line has none
    parts = shapes.T @ (sums / root)
    dropped = 1 - 1 / (1 + np.outer(np.logspace(-6, 8, 29), np.abs(roughness)))
    score = dropped @ np.abs(parts) ** 2 / np.exp(np.log(dropped[:, 2:] + 1e-300).mean(axis=1))
    return np.asarray(shapes @ (parts * (1 - dropped[np.argmin(score)])) / root)


def _cells(scan: Scan, axis: int, ties: Points) -> np.ndarray:
    coordinate, grid, places = scan.surface[axis], scan.axes[axis], ties.places[axis]
    apart = places[:, None] - grid
    apart = np.abs(wrap_angle(apart) if coordinate.angular else apart)
    for stray in places[apart.min(axis=1) > 0.2 * scan.steps[axis]][:1]:
        raise InputError(
            f"{coordinate.symbol} = {coordinate.show(stray)} is not on the scan's grid. "
            "Take the tie scan at points of the scan.",
            ties.name,
        )
    return np.asarray(apart.argmin(axis=1))


def flattened(scan: Scan, z_error: FloatArray) -> Scan:
    """What a probe that strayed from a plane by `z_error` would have read on it.

    The usual factor exp(jk·δz) is right for waves along z only. It is the first step here, and
    each further one corrects what a Taylor series in δz says that the probe would then have read.
    """
    if np.abs(z_error).max() > scan.wavelength / 4:
        raise InputError(
            f"the probe strays {show(np.abs(z_error).max(), 'm')} from the plane, and only a "
            "quarter of a wavelength can be corrected. Check the unit of z.",
            scan.name,
        )
    waves = PlaneWaves(scan)
    lag = 1j * scan.k * (1 - waves.slant) * (waves.slant > 0)
    first = scan.values * np.exp(1j * scan.k * z_error)
    values = first
    for _ in range(_ITERATIONS):
        spectrum = waves.analysed(values)
        values = first - sum(
            waves.summed(spectrum * lag**n) * z_error**n / factorial(n)
            for n in range(1, _TAYLOR_TERMS)
        )
    return replace(scan, values=values, z_error=None)


def brought_back(scan: Scan, by: float) -> Scan:
    """A plane's readings, moved a short way toward the antenna."""
    waves = PlaneWaves(scan)
    advance = np.exp(1j * scan.k * by * waves.slant)
    return scan.holding(waves.summed(waves.analysed(scan.values) * advance))
