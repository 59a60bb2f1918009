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
    # A weak line follows its neighbours, and a weak polarization follows the other.
    weak, steps = _WEAK_TIE * weights.max(), np.diff(lines, axis=0)
    both = np.linalg.solve(np.diag(weights.sum(0)) + weak * steps.T @ steps, sums.sum(0))
    return np.expand_dims((sums + weak * both) / (weights + weak), 2 - axis)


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
