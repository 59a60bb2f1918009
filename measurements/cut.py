"""A pattern along one circle of directions."""

from dataclasses import dataclass

import numpy as np

from boresight.core.errors import InputError
from boresight.core.numeric import FloatArray, power_db, wrap_angle

_SEAM_GAP = 2.5  # a gap this many times wider than any other is where an open cut ends


@dataclass(frozen=True, eq=False)
class Cut:
    """Levels against angle. Make one with `from_samples`.

    `angle` ascends without a break, so an open cut across ±180° runs past π. A `closed` cut goes
    all the way round. `absolute` levels are in dBi. `closure_db` is the largest disagreement
    between two readings of one direction, such as 0° and 360°.
    """

    angle: FloatArray
    level_db: FloatArray
    closed: bool
    frequency: float | None = None
    absolute: bool = False
    closure_db: float = 0.0

    @classmethod
    def from_samples(
        cls,
        angle: FloatArray,
        level_db: FloatArray,
        frequency: float | None = None,
        absolute: bool = False,
    ) -> "Cut":
        """From radians and decibels in any order. Repeats of a direction are averaged in power."""
        turned = wrap_angle(np.asarray(angle, dtype=np.float64))
        order = np.argsort(turned, kind="stable")
        turned, level = turned[order], np.asarray(level_db, dtype=np.float64)[order]
        if np.unique(turned.round(9)).size < 3:
            raise InputError("a cut needs at least three different angles. Measure more.")
        start = int(np.argmax(np.diff(turned, prepend=turned[-1] - 2 * np.pi)))
        turned = np.concatenate([turned[start:], turned[:start] + 2 * np.pi])
        level = np.roll(level, -start)
        starts = np.flatnonzero(np.concatenate([[True], ~_repeats(np.diff(turned))]))
        counts = np.diff(starts, append=turned.size)
        peak = level.max()
        merged = peak + power_db(np.add.reduceat(10 ** ((level - peak) / 10), starts) / counts)
        spread = np.maximum.reduceat(level, starts) - np.minimum.reduceat(level, starts)
        closure = float(spread[merged > peak - 20].max())
        angles = np.add.reduceat(turned, starts) / counts
        seam = angles[0] + 2 * np.pi - angles[-1]
        closed = bool(seam <= min(_SEAM_GAP * np.diff(angles).max(), np.pi / 2 + 1e-9))
        return cls(angles, merged, closed, frequency, absolute, closure)


def _repeats(gaps: FloatArray) -> np.ndarray:
    """Gaps that are only the read-back jitter between two visits to one direction."""
    real = gaps > 1e-9
    steps = np.pad(gaps[real], 1, mode="reflect")
    repeats = ~real
    repeats[real] = steps[1:-1] < 0.1 * np.minimum(steps[:-2], steps[2:])
    return repeats
