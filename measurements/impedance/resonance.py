"""Where an antenna resonates, and its Q."""

import numpy as np

from boresight.core.result import Figure
from boresight.core.uncertainty import Budget
from boresight.measurements.impedance.correction import Reflection
from boresight.measurements.reduction import scaled

_FITTED_CHORD = 0.15  # the stretch of the locus that gives the slope, on the Smith chart


def tuning(reflection: Reflection, best: int) -> tuple[Figure, Figure]:
    """The resonance nearest the sample of best match, and the Q at that sample."""
    return _resonance(reflection, best), _quality(reflection, best)


def _resonance(reflection: Reflection, near: int) -> Figure:
    """Where the reactance passes through zero, as the reflection's imaginary part then does."""
    x, frequency = reflection.value.imag, reflection.frequency
    crossings = np.flatnonzero((x[:-1] < 0) != (x[1:] < 0))
    if not crossings.size:
        return Figure("resonance_hz", "Resonance", None)
    below = crossings[np.argmin(np.abs(crossings + 0.5 - near))]
    slope = (frequency[below + 1] - frequency[below]) / (x[below + 1] - x[below])
    budget = Budget.of(calibration=scaled(_residual(reflection, below), slope))
    return Figure("resonance_hz", "Resonance", float(frequency[below] - x[below] * slope), budget)


def _residual(reflection: Reflection, index: int) -> float | None:
    u = reflection.residual
    return None if u is None else float(np.broadcast_to(u, reflection.value.shape)[index])


def _quality(reflection: Reflection, index: int) -> Figure:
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
    budget = Budget.of(
        scatter=left * np.linalg.norm(solve[1]) / (reach * accepted),
        calibration=scaled(_residual(reflection, index), 2 * q / accepted),
    )
    return Figure("q", "Q", q, budget, float(frequency[index]))
