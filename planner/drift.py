"""Returning to a reference position, and taking the drift seen there out of the readings."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from boresight.core.display import show, show_duration
from boresight.core.numeric import DB_PER_NEPER, ComplexArray, FloatArray
from boresight.core.result import Figure, Result
from boresight.planner.campaign import Campaign
from boresight.planner.readings import Reading
from boresight.planner.routes import Place
from boresight.planner.steps import Acquire, Move, Scan, Wait
from boresight.planner.stops import Item, Stop

REFERENCE = "drift reference"
_WEAKEST = 0.1  # of the strongest field; the noise on a weaker reference would outweigh the drift
_LONG_BREAK = 600.0  # seconds


@dataclass(frozen=True)
class Break:
    """A run went on at `step` after `seconds`. `repeated` is an earlier reading, taken again.

    `change_db` is None if there was none to repeat, or only one whose noise hid the change.
    """

    step: int
    seconds: float
    repeated: Reading | None
    change_db: float | None


def with_references(
    items: Iterable[Item], campaign: Campaign, at: Place, every: float, now: Callable[[], float]
) -> Iterator[Item]:
    """A reference before and after each stretch of one set-up, and `every` seconds within it."""
    by_hand = [name for name, axis in campaign.axes.items() if not axis.motorized]
    reference, stretch, due = None, 0, 0.0
    for item in items:
        if isinstance(item, Stop | Scan | Move):
            standing = {name: item.target[name] for name in by_hand if name in item.target}
            unchanged = reference is not None and standing.items() <= reference.target.items()
        else:
            unchanged = isinstance(item, Wait)
        if reference and (not unchanged or now() >= due):
            yield reference
            reference, due = reference if unchanged else None, now() + every
        if reference is None and isinstance(item, Stop | Scan):
            stretch += 1
            taken = item.acquire if isinstance(item, Scan) else item.reading
            reading = Acquire(taken.instrument, REFERENCE, {"stretch": stretch})
            reference = Stop({**item.target, **at, **standing}, [reading])
            yield reference
            due = now() + every
        yield item
    if reference:
        yield reference


def change(before: Reading, after: Reading) -> tuple[float, float]:
    """The dB and degrees by which a sweep differs from an earlier one at the same position."""
    old, new = (_compared(reading).ravel() for reading in (before, after))
    ratio = max(float(np.linalg.norm(new)), 1e-300) / max(float(np.linalg.norm(old)), 1e-300)
    return float(DB_PER_NEPER * np.log(ratio)), float(np.degrees(np.angle(np.vdot(old, new))))


def level_noise(earlier: Reading, repeats: Sequence[Reading]) -> float:
    """The standard deviation, in dB, of the change that one repeat shows."""
    return float(np.std([change(earlier, again)[0] for again in repeats], ddof=1))


def strength(reading: Reading) -> float:
    return float(np.linalg.norm(_compared(reading)))


def _transmissions(reading: Reading) -> list[int]:
    return [row for row, name in enumerate(reading.parameters) if name[1] != name[2]]


def _compared(reading: Reading) -> ComplexArray:
    """Its transmissions, or its reflections if it has none."""
    return np.asarray(reading.values[_transmissions(reading) or slice(None)], dtype=np.complex128)


@dataclass(frozen=True)
class Levelled:
    """Readings without the drift, what to say of it, and its remaining standard uncertainty."""

    readings: list[Reading]
    result: Result
    left_db: float | None


def levelled(readings: Sequence[Reading], breaks: Sequence[Break], limit_db: float) -> Levelled:
    """Divide each transmission by the reference, interpolated in time in level and in phase."""
    jumps = [b for b in breaks if b.change_db is not None and abs(b.change_db) > limit_db]
    kept = [reading for reading in readings if reading.label != REFERENCE]
    references = (reading for reading in readings if reading.label == REFERENCE)
    courses: list[_Course] = []
    warnings = []
    strongest = max(map(strength, kept), default=0.0) if len(kept) < len(readings) else 0.0
    for _, group in itertools.groupby(references, lambda reading: reading.tags["stretch"]):
        stretch = list(group)
        if _transmissions(stretch[0]) and strength(stretch[0]) > _WEAKEST * strongest:
            courses.append(_Course(stretch, jumps, readings, courses[-1] if courses else None))
            kept = [courses[-1].removed_from(reading) for reading in kept]
        else:
            warnings.append(
                "The drift reference was over 20 dB below the strongest transmission, so no drift "
                "was removed there. Move reference_at to the beam's peak."
            )
    followed = [jump for course in courses for jump in course.jumps]
    left = sorted(abs(jump.change_db or 0) for jump in jumps if jump not in followed)[-1:]
    warnings += _about_breaks(breaks, jumps, followed)
    figures: tuple[Figure, ...] = ()
    if courses:
        whole = np.concatenate([course.logarithm.ravel() for course in courses])
        missed = np.concatenate([course.missed().ravel() for course in courses])
        left.append(DB_PER_NEPER * _rms(missed.real))
        figures = (
            Figure("drift_db", "Drift removed", DB_PER_NEPER * _largest(whole.real)),
            Figure("drift_deg", "Phase drift removed", float(np.degrees(_largest(whole.imag)))),
            Figure("drift_left_db", "Drift left, rms", left[-1]),
            Figure("drift_left_deg", "Phase drift left, rms", float(np.degrees(_rms(missed.imag)))),
        )
    result = Result("", figures, warnings=tuple(dict.fromkeys(warnings)))
    return Levelled(kept, result, float(np.linalg.norm(left)) if left else None)


class _Course:
    """The logarithm of one stretch's references against time, carried on from the last stretch."""

    def __init__(
        self,
        references: Sequence[Reading],
        jumps: Sequence[Break],
        readings: Sequence[Reading],
        before: "_Course | None",
    ) -> None:
        self._first, self._last = references[0].step, references[-1].step
        self.jumps = [jump for jump in jumps if self._first < jump.step <= self._last]
        knots = list(references)
        for jump in self.jumps:
            # It came all at once, so the old level holds up to the break.
            assert jump.repeated
            earlier = [r for r in readings if r.time < jump.repeated.time]
            held = max((r for r in knots if r.time < jump.repeated.time), key=lambda r: r.time)
            if earlier[-1] is not held:
                knots.append(replace(held, time=earlier[-1].time))
            knots.append(jump.repeated)
        knots.sort(key=lambda reading: reading.time)
        self._times = np.array([knot.time.timestamp() for knot in knots])
        self._measured = np.array([knot in references for knot in knots])
        self._frequency = references[0].frequency
        fields = np.array([_compared(knot) for knot in knots])
        ratio = np.ones_like(fields)
        np.divide(fields, fields[0], out=ratio, where=fields * fields[0] != 0)
        self.logarithm: ComplexArray = np.log(np.abs(ratio)) + 1j * np.unwrap(
            np.angle(ratio), axis=0
        )
        if (
            before
            and np.array_equal(before._frequency, self._frequency)
            and before.logarithm.shape[1:] == self.logarithm.shape[1:]
        ):
            self.logarithm += before.logarithm[-1]

    def removed_from(self, reading: Reading) -> Reading:
        if not self._first < reading.step < self._last or not reading.parameters:
            return reading
        place = float(np.interp(reading.time.timestamp(), self._times, range(self._times.size)))
        index = min(int(place), self._times.size - 2)
        early, late = self.logarithm[index : index + 2]
        values = np.array(reading.values, dtype=np.complex128)
        values[_transmissions(reading)] /= np.exp(early + (place - index) * (late - early))
        return replace(reading, values=values)

    def missed(self) -> ComplexArray:
        """Samples of the error that interpolation leaves.

        If drift is a random walk, a reference lies √3 times further from the line between its
        neighbours than the readings do from theirs. With only two references,
        all that is known is that the drift went from one to the other.
        """
        times, course = self._times, self.logarithm
        smooth = self._measured[:-2] & self._measured[1:-1] & self._measured[2:]
        if not smooth.any():
            steady = self._measured[:-1] & self._measured[1:]
            changes = np.diff(course, axis=0)[steady] if steady.any() else 0 * course
            return np.asarray(changes / np.sqrt(12))
        share = ((times[1:-1] - times[:-2]) / (times[2:] - times[:-2]))[:, None, None]
        off_line = course[1:-1] - course[:-2] - share * (course[2:] - course[:-2])
        return np.asarray(off_line[smooth] / np.sqrt(3))


def _about_breaks(
    breaks: Sequence[Break], jumps: Sequence[Break], followed: Sequence[Break]
) -> Iterator[str]:
    for gap in breaks:
        words = f"a break of {show_duration(gap.seconds)} before step {gap.step}"
        if gap in jumps:
            yield f"The level changed by {show(gap.change_db, 'dB')} across {words}. " + (
                "That was removed, but check that nothing was moved."
                if gap in followed
                else "It is in the budget as drift. Measure again if that is too much."
            )
        elif gap.change_db is None and gap.seconds > _LONG_BREAK:
            yield f"No strong reading could be repeated after {words}, so its drift is not known."


def _largest(values: FloatArray) -> float:
    return float(values[np.argmax(np.abs(values))])


def _rms(values: FloatArray) -> float:
    return float(np.sqrt(np.mean(values**2)))
