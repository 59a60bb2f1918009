"""Where an antenna resonates, and its Q."""

import numpy as np

from boresight.core.numeric import ComplexArray, FloatArray
from boresight.core.result import Figure
from boresight.core.uncertainty import Budget
from boresight.measurements.impedance.correction import Reflection
from boresight.measurements.reduction import scaled

_FITTED_CHORD = 0.15  # the stretch of the locus that gives the slope, on the Smith chart


def resonance(frequency: FloatArray, z: ComplexArray, near: int) -> float | None:
    """Where the reactance passes through zero, nearest to a sample."""
    x = np.nan_to_num(z.imag)
    crossings = np.flatnonzero((x[:-1] < 0) != (x[1:] < 0))
    if not crossings.size:
        return None
    below = crossings[np.argmin(np.abs(crossings + 0.5 - near))]
    share = x[below] / (x[below] - x[below + 1])
    return float(frequency[below] + share * (frequency[below + 1] - frequency[below]))


def quality(reflection: Reflection, index: int) -> Figure:
    """Yaghjian and Best's Q at a sample: that of the antenna tuned there by a series reactance.

    It holds for a single resonance, and only at the antenna's own terminals.
    """
    frequency, value = reflection.frequency, reflection.value
    far = np.flatnonzero(np.abs(value - value[index]) > _FITTED_CHORD)
    near = slice(far[far < index].max(initial=0), far[far > index].min(initial=value.size) + 1)
    if value[near].size < 3 or abs(value[index]) >= 1:
        return Figure("q", "Q", None)
    offset = frequency[near] / frequency[index] - 1
    reach = np.abs(offset).max()
    basis = np.vander(offset / reach, min(4, offset.size), increasing=True)
    solve = np.linalg.pinv(basis)
    terms = solve @ value[near]
    z, slope = (1 + terms[0]) / (1 - terms[0]), 2 * terms[1] / reach / (1 - terms[0]) ** 2
    if z.real <= 0:
        return Figure("q", "Q", None)
    q = float(np.hypot(slope.real, slope.imag + abs(z.imag)) / (2 * z.real))
    left = np.linalg.norm(basis @ terms - value[near]) / np.sqrt(max(2 * (offset.size - 4), 1))
    accepted = 1 - abs(terms[0]) ** 2
    residual = (
        None
        if reflection.residual is None
        else np.broadcast_to(reflection.residual, value.shape)[index]
    )
    budget = Budget.of(
        scatter=left * np.linalg.norm(solve[1]) / (reach * accepted),
        calibration=scaled(residual, 2 * q / accepted),
    )
    return Figure("q", "Q", q, budget, float(frequency[index]))
