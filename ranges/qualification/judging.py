"""From values against frequency to verdicts, and what every qualification says of itself."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, Literal

import numpy as np

from boresight.core import fields
from boresight.core.charts import LineChart, Trace
from boresight.core.display import prefixed, show
from boresight.core.numeric import BoolArray, FloatArray, Real
from boresight.core.result import Figure, Result, Spectrum, Verdict
from boresight.core.uncertainty import Budget
from boresight.measurements.reduction import Accuracy, Reduction
from boresight.ranges.qualification.samples import Signal

_MOST_CURVES = 6

NO_CERTIFICATE = (
    "This is a measurement report and no accredited certificate. The default limits are "
    "customary ones: check them against the edition of the standard that binds you."
)


def place_of(*words: str | None) -> str:
    """Such as "front, horizontal", from whichever of the words are given."""
    return ", ".join(word for word in words if word)


@dataclass(frozen=True, eq=False)
class Need:
    """What the data must be like for a pass to count. `actual` may vary with frequency.

    `problem` names the fault and its cure, with {actual} and {required} to be filled in.
    """

    what: str
    actual: Real
    bound: Literal["at least", "at most"]
    required: Real
    unit: str
    problem: str

    def shortfall(self, frequency: FloatArray) -> FloatArray:
        """Positive at each frequency where the need is not met."""
        excess = np.subtract(self.actual, self.required) + 0 * frequency
        slack = 1e-6 * np.abs(self.required)
        return np.asarray((excess if self.bound == "at most" else -excess) - slack)

    def verdict(self, place: str, frequency: FloatArray) -> Verdict:
        """At the frequency where it falls furthest short."""
        worst = int(np.argmax(self.shortfall(frequency)))
        actual, required = (
            float(np.broadcast_to(value, frequency.shape)[worst])
            for value in (self.actual, self.required)
        )
        words = self.problem.replace("{actual}", show(actual, self.unit))
        words = words.replace("{required}", show(required, self.unit))
        varies = np.ptp(self.shortfall(frequency)) > 0
        at = float(frequency[worst]) if varies else None
        return Verdict(
            place_of(self.what, place), actual, self.bound, required, self.unit, words, at
        )


@dataclass(frozen=True, eq=False)
class Finding:
    """One quantity at one place, against frequency. It must be at most `limit`."""

    quantity: str
    place: str
    frequency: FloatArray
    value: FloatArray
    limit: Real
    budget: Budget = field(default_factory=Budget)
    needs: tuple[Need, ...] = ()
    advice: str = ""
    unit: str = "dB"

    @property
    def trusted(self) -> BoolArray:
        """The frequencies at which the data meet every need."""
        met = [need.shortfall(self.frequency) <= 0 for need in self.needs]
        return np.asarray(np.all([np.ones(self.frequency.shape, bool), *met], axis=0))

    def verdicts(self) -> Iterator[Verdict]:
        """One for each frequency, except that data which fall short can fail and never pass."""
        label, limits = place_of(self.quantity, self.place), self.limit + 0 * self.frequency
        u = self.budget.u
        spreads = [None] * self.frequency.size if u is None else (u + 0 * self.frequency).tolist()
        for at, value, limit, spread, trusted in zip(
            self.frequency.tolist(), self.value.tolist(), limits, spreads, self.trusted, strict=True
        ):
            verdict = Verdict(
                label, value, "at most", float(limit), self.unit, self.advice, at, spread
            )
            if trusted or not verdict.passed:
                yield verdict

    def shortfalls(self) -> Iterator[Verdict]:
        for need in self.needs:
            if need.shortfall(self.frequency).max() > 0:
                yield need.verdict(self.place, self.frequency)


def worst_of(findings: Sequence[Finding]) -> tuple[Finding, int]:
    """The finding with the largest value, and the index of the frequency where it has it."""
    worst = max(findings, key=lambda finding: finding.value.max())
    return worst, int(np.argmax(worst.value))


def worst_figure(key: str, label: str, findings: Sequence[Finding]) -> Figure:
    worst, at = worst_of(findings)
    return Figure(
        key, label, float(worst.value[at]), worst.budget.at(at), float(worst.frequency[at])
    )


def where_worst(findings: Sequence[Finding]) -> tuple[Figure, Figure]:
    worst, at = worst_of(findings)
    return (
        Figure("worst_frequency_hz", "Worst frequency", float(worst.frequency[at])),
        Figure("worst_place", "Worst place", worst.place or None),
    )


def envelope(key: str, label: str, findings: Sequence[Finding]) -> Spectrum:
    """The largest value that any finding has at each frequency, with its budget."""
    frequency = np.unique(np.concatenate([finding.frequency for finding in findings]))
    values = np.full((len(findings), frequency.size), -np.inf)
    columns = [np.searchsorted(frequency, finding.frequency) for finding in findings]
    for row, finding, column in zip(values, findings, columns, strict=True):
        row[column] = finding.value
    rows = [
        [Figure(key, label, values[n, i], findings[n].budget.at(int(columns[n].searchsorted(i))))]
        for i, n in enumerate(values.argmax(axis=0))
    ]
    return Spectrum.gather(frequency, rows)


def band_chart(
    title: str, y_label: str, findings: Sequence[Finding], *, both_signs: bool = False
) -> tuple[LineChart, ...]:
    """The findings, or the bounds of many, and the limit. There is none for a single frequency."""
    low = min(finding.frequency[0] for finding in findings)
    high = max(finding.frequency[-1] for finding in findings)
    if low == high:
        return ()
    size, unit = prefixed(high, "Hz")
    traces = [Trace(f.frequency / size, f.value, f.place or "measured") for f in findings]
    if len(findings) > _MOST_CURVES:
        traces = []
        for word, sign in (("highest", 1), ("lowest", -1)):
            edge = envelope("value", "", [replace(f, value=sign * f.value) for f in findings])
            traces.append(Trace(edge.frequency / size, sign * edge["value"], f"{word} of all"))
    ends, limit = np.array([low, high]) / size, np.full(2, np.min(findings[0].limit))
    traces.append(Trace(ends, limit, "limit", "limit"))
    if both_signs:
        traces.append(Trace(ends, -limit, "", "limit"))
    return (LineChart(title, f"Frequency ({unit})", y_label, tuple(traces), log_x=high > 8 * low),)


class Qualification(Reduction):
    """The keys that every qualification has."""

    site: str = ""
    """The range's name, for the report."""
    date: fields.Instant | None = None
    """When the readings were taken."""
    instruments: Annotated[tuple[str, ...], fields.ONE_OR_MORE] = ()
    """What they were taken with, for the report: makes, serial numbers, calibration dates."""
    accuracy: Accuracy = Accuracy()

    def judged(self, title: str, method: str, findings: Sequence[Finding]) -> Result:
        """The verdicts, and the statements that go with them. `method` says how it was done."""
        short = {v.label: v for finding in findings for v in finding.shortfalls()}.values()
        verdicts = [verdict for finding in findings for verdict in finding.verdicts()]
        warnings = list(_summarized(list(short)))
        if close := [verdict for verdict in verdicts if verdict.marginal]:
            closest = min(close, key=lambda verdict: abs(verdict.margin))
            warnings.append(
                f"The margin is smaller than the uncertainty in {len(close)} of {len(verdicts)} "
                f"verdicts; the closest is {closest.label} at {show(closest.frequency, 'Hz')}."
            )
        when = f"{self.date:%Y-%m-%d}" if self.date else ""
        notes = (
            f"Method: {method}",
            *([f"Measured: {place_of(self.site, when)}."] if self.site or when else []),
            f"Instruments: {'; '.join(self.instruments) or 'not stated'}.",
            NO_CERTIFICATE,
        )
        failed = [replace(verdict, advice="") for verdict in short]
        return Result(title, (), (*failed, *verdicts), tuple(warnings), notes)


class LevelQualification(Qualification):
    """One whose readings lie too far apart to show their own noise."""

    noise_floor: Signal | None = None
    """The receiver's, in the unit of the levels."""

    def judged(self, title: str, method: str, findings: Sequence[Finding]) -> Result:
        unchecked = ("Without noise_floor, the readings were not checked against the noise.",)
        notes = unchecked if self.noise_floor is None else ()
        return super().judged(title, method, findings) + Result("", notes=notes)


def _summarized(short: Sequence[Verdict]) -> Iterator[str]:
    """One warning for each kind of shortfall, from the place where it is worst."""
    for kind in dict.fromkeys(verdict.label.partition(",")[0] for verdict in short):
        alike = [verdict for verdict in short if verdict.label.partition(",")[0] == kind]
        worst = min(alike, key=lambda verdict: verdict.margin)
        others = f" (and {len(alike) - 1} more)" if alike[1:] else ""
        yield f"{worst.label}{others}: {worst.advice}"


def distinct(places: Sequence[str], noun: str) -> list[str]:
    """The places' names, with a number added to any that is blank or shared."""
    return [
        place if place and places.count(place) == 1 else place_of(place, f"{noun} {number}")
        for number, place in enumerate(places, 1)
    ]
