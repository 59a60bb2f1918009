"""The fewest spherical waves that fit a small antenna's pattern, whole or partial."""

import numpy as np

from boresight.core.errors import InputError
from boresight.core.numeric import ComplexArray, FloatArray
from boresight.measurements.sphere import Pattern
from boresight.measurements.waves.modes import Modes, complex_fields
from boresight.measurements.waves.transform import TO_CIRCULAR
from boresight.measurements.waves.wigner import wigner_tables

_CLOSE_ENOUGH = 1e-11  # of the power, left unexplained
_UNSEEN_WEIGHT = 1e-3  # with which the field is held to zero where there are no samples


def fit(pattern: Pattern, most: int) -> Modes:
    """By least squares, up to the degree beyond which only the data's own errors are left.

    Two to four cuts that do not go all round are taken for a first-order antenna's.
    """
    orders, rings = _rings(pattern)
    theta, step = pattern.theta, float(np.median(np.diff(pattern.theta)))
    most = max(1, min(most, round(np.pi / step) - 1))
    unseen = np.arange(theta[-1] + step, np.pi, step)
    nodes = np.concatenate([theta, unseen])
    weight = np.sqrt(np.sin(nodes) + step / 4) * np.where(nodes > theta[-1], _UNSEEN_WEIGHT, 1)
    targets = np.pad(rings, ((0, 0), (0, 0), (0, unseen.size))) * weight

    order = min(most, int(orders.max()))
    tables = list(wigner_tables(most, order, np.concatenate([nodes, np.pi - nodes])))
    solved, explained = {}, np.zeros(most + 1)
    for index, m in enumerate(orders):
        for part in (0, 1) if abs(m) <= order else ():
            q, r = np.linalg.qr((_functions(tables[abs(m)], m, part) * weight).T)
            solved[part, m] = r, q.T @ targets[part, index]
            explained[max(abs(m), 1) :] += np.abs(solved[part, m][1]) ** 2

    degree = _degree(explained / (np.abs(targets) ** 2).sum())
    order = min(order, degree)
    harmonics = np.zeros((2, degree + 1, 2 * order + 1), np.complex128)
    for (part, m), (r, projected) in solved.items():
        if (count := degree + 1 - max(abs(m), 1)) > 0:
            found = np.linalg.lstsq(r[:count, :count], projected[:count], rcond=1e-9)[0]
            harmonics[part, -count:, order + m] = found
    return Modes.from_harmonics(harmonics, pattern.frequency, pattern.scale, pattern.name)


def _rings(pattern: Pattern) -> tuple[np.ndarray, ComplexArray]:
    """The orders m, and each circular component's `[part, m, θ]`."""
    fields, phi = complex_fields(pattern), pattern.phi
    widest = np.diff(phi, append=phi[0] + 2 * np.pi).max()
    highest = int(np.pi / widest + 0.05 - 0.5)
    orders = np.arange(-highest, highest + 1) if highest else np.array([-1, 1])
    basis = np.exp(1j * np.outer(phi, orders))
    if (
        np.isnan(fields).any()
        or phi.size < 2
        or np.linalg.cond(basis) > 10
        or (not highest and phi.size > 4)
    ):
        raise InputError(
            "it has gaps. Give cuts all round in φ, or the two at φ = 0° and 90°.", pattern.name
        )
    circular = np.tensordot(TO_CIRCULAR, fields, 1)
    return orders, np.linalg.pinv(basis) @ circular.transpose(0, 2, 1)


def _functions(table: FloatArray, m: int, part: int) -> FloatArray:
    """d(n, m, ±1) from the table of |m|, whose second half is at π − θ."""
    direct, mirrored = np.split(table, 2, axis=1)
    n = np.arange(len(table))[:, None] + max(abs(m), 1)
    functions = direct if (m < 0) == bool(part) else mirrored * (-1.0) ** (n + m)
    return np.asarray(functions * (-1.0) ** (m + 1) if m < 0 else functions)


def _degree(shares: FloatArray) -> int:
    """Where the spectrum ends, or sinks into a floor of noise that the next degrees do not lower.

    Fitting that floor would give the antenna high modes, which near fields magnify enormously.
    """
    left = shares[::-1].cumsum()[::-1] - shares
    for n in range(1, shares.size):
        level = left[n] < 1e-3 and shares[n + 1 : n + 4].sum() < 0.6 * left[n]
        if left[n] < _CLOSE_ENOUGH or level:
            return n
    return shares.size - 1
