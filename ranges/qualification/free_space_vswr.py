"""Reflectivity from the ripple that a directive probe meets as it crosses the quiet zone."""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated

import numpy as np
from pydantic import Field

from boresight.core import fields
from boresight.core.charts import Chart, LineChart, Trace
from boresight.core.display import show, show_angle
from boresight.core.document import KeyProblem
from boresight.core.numeric import DB_PER_NEPER, FloatArray, field_db
from boresight.core.result import Figure, Result, Table
from boresight.core.uncertainty import Budget
from boresight.ranges.qualification import judging, needs
from boresight.ranges.qualification.judging import Finding, Qualification
from boresight.ranges.qualification.ripple import NOISE_CREST, Ripple
from boresight.ranges.qualification.samples import Samples
from boresight.ranges.qualification.traverses import Crossing, Traverse, arrival, from_elsewhere

_METHOD = (
    "free-space VSWR. The reflectivity is half the peak-to-peak ripple of each trace, in volts, "
    "over the reading with the probe aimed at the source; the worst aspect is judged."
)


class FreeSpaceVswr(Qualification):
    """Traverses across and along the zone, with the probe turned to one aspect after another."""

    traverse: Annotated[tuple[Traverse, ...], fields.ONE_OR_MORE, Field(min_length=1)]
    frequency: fields.Frequency | None = None
    """Needed for files without `frequency_hz`."""
    limit: fields.LevelBelow = -40.0
    zone: fields.Length | None = None
    """The quiet zone's diameter, which every traverse must span."""
    min_wavelengths: Annotated[fields.Number, fields.POSITIVE] = 3.0
    """The shortest traverse that can pass."""
    samples_per_wavelength: Annotated[fields.Number, fields.POSITIVE] = 8.0
    """The coarsest sampling that can pass."""

    def reduce(self) -> Result:
        lines: dict[str, list[Crossing]] = {}
        for trace in self._traces():
            lines.setdefault(trace.traverse.place, []).append(trace)
        findings = [self._finding(place, traces) for place, traces in lines.items()]
        finding, at = judging.worst_of(findings)
        worst = max(lines[finding.place], key=lambda trace: trace.reflectivity_db[at])
        frequency = float(finding.frequency[at])
        shortest = min(np.ptp(traces[0].position) for traces in lines.values())
        aspect = worst.traverse.aspect
        figures = (
            judging.worst_figure("reflectivity_db", "Reflectivity", findings),
            Figure("ripple_db", "Ripple, peak to peak", worst.ripple_db(at), None, frequency),
            Figure("trace_level_db", "Trace below boresight", float(worst.level_db[at])),
            arrival(worst, at),
            Figure("worst_aspect_deg", "Worst aspect", aspect and math.degrees(aspect)),
            *judging.where_worst(findings),
            Figure("zone_m", "Zone covered", float(min(self.zone or shortest, shortest))),
        )
        charts = (
            _trace_chart(worst, at),
            *_aspect_chart(lines, self.limit),
            *judging.band_chart("Reflectivity across the band", "Reflectivity (dB)", findings),
        )
        return self.judged("Free-space VSWR", _METHOD, findings) + Result(
            "",
            figures,
            warnings=tuple(_doubts(lines)),
            notes=tuple(_notes(worst, at)),
            charts=charts,
            tables=(_table(lines),),
            spectrum=judging.envelope("reflectivity_db", "Reflectivity", findings),
        )

    def _traces(self) -> Iterator[Crossing]:
        tuned = [t.file.tuned(self.frequency).complete(fewest=8).moving() for t in self.traverse]
        splits = [
            Ripple.along(
                s.places[:, 0], np.abs(s.values), s.wavelength, t.direction != "longitudinal"
            )
            for t, s in zip(self.traverse, tuned, strict=True)
        ]
        for n, (traverse, samples) in enumerate(zip(self.traverse, tuned, strict=True)):
            ahead = self._aimed_at_source(n, tuned)
            if traverse.boresight_level is not None:
                if samples.frequency.size > 1:
                    raise KeyProblem(
                        f"traverse[{n + 1}].boresight_level",
                        "one level holds at one frequency. Remove it, and add a traverse with "
                        'aspect = "0 deg".',
                    )
                boresight = np.array([10 ** (traverse.boresight_level / 20)])
            elif ahead is None:
                raise KeyProblem(
                    f"traverse[{n + 1}].boresight_level",
                    "the probe is turned away from the source, so this is needed. Add it, or a "
                    'traverse with aspect = "0 deg" in the same polarization and frequencies.',
                )
            else:
                boresight = splits[ahead].trend[len(splits[ahead].trend) // 2]
            same_line = ahead is not None and self.traverse[ahead].place == traverse.place
            direct = (
                tuned[ahead] if ahead is not None and same_line and tuned[ahead].phased else samples
            )
            yield Crossing(
                traverse, samples, splits[n], boresight, from_elsewhere(samples, direct), direct
            )

    def _aimed_at_source(self, n: int, tuned: Sequence[Samples]) -> int | None:
        """The traverse at aspect 0 that goes with the nth: on the same line if there is one."""
        this = self.traverse[n]
        fitting = [
            m
            for m, other in enumerate(self.traverse)
            if (other.aspect == 0 or (other.aspect is None and other.boresight_level is None))
            and other.polarization == this.polarization
            and np.array_equal(tuned[m].frequency, tuned[n].frequency)
        ]
        return max(
            fitting, key=lambda m: (m == n, self.traverse[m].place == this.place), default=None
        )

    def _finding(self, place: str, traces: Sequence[Crossing]) -> Finding:
        frequency, wavelength = traces[0].samples.frequency, traces[0].samples.wavelength
        if any(not np.array_equal(trace.samples.frequency, frequency) for trace in traces):
            raise KeyProblem(
                "traverse",
                f"those of the {place} differ in their frequencies. Give each set its own name.",
            )
        chosen = np.argmax([trace.reflectivity_db for trace in traces], axis=0)

        def worst(values: list[FloatArray]) -> FloatArray:
            return np.take_along_axis(np.array(values), chosen[None], axis=0).ravel()

        stray = np.maximum(worst([trace.stray for trace in traces]), 1e-15)
        budget = Budget.of(
            noise=DB_PER_NEPER * worst([trace.split.noise for trace in traces]) / stray,
            trend=field_db(1 + worst([t.split.trend_doubt for t in traces]) / stray) / math.sqrt(3),
            linearity=self.accuracy.linearity_db(worst([trace.level_db for trace in traces])),
            drift=self.accuracy.drift,
        )
        floor = np.max([NOISE_CREST * t.split.noise / t.boresight for t in traces], axis=0)
        length = min(float(np.ptp(trace.position)) for trace in traces)
        gap = max(float(np.diff(trace.position).max()) for trace in traces)
        wanted = (
            needs.long_enough(
                length, np.maximum(self.min_wavelengths * wavelength, self.zone or 0)
            ),
            needs.fine_enough(gap, wavelength / self.samples_per_wavelength),
            needs.above_noise(field_db(floor), self.limit),
        )
        value = worst([trace.reflectivity_db for trace in traces])
        return Finding(
            "Reflectivity", place, frequency, value, self.limit, budget, wanted, needs.FIND_THE_ECHO
        )


def _notes(worst: Crossing, at: int) -> Iterator[str]:
    slowest = min(1.5 * worst.samples.wavelength[at] / np.ptp(worst.position), 1)
    if worst.traverse.direction == "longitudinal":
        blind, side = math.acos(1 - slowest), "A longitudinal traverse cannot tell from which side."
    elif worst.samples.phased:
        blind, side = math.asin(slowest), "It is positive on the side of increasing position."
    else:
        blind, side = math.asin(slowest), "Without phase, its side cannot be told."
    yield f"The arrival angle counts from the direction of the source. {side}"
    yield (
        f"On the worst traverse, a stray within {math.degrees(blind):.0f}° of the source makes "
        "too slow a ripple to be told from taper."
    )


def _doubts(lines: dict[str, list[Crossing]]) -> Iterator[str]:
    for place, traces in lines.items():
        if any(trace.level_db.max() > 1 for trace in traces):
            yield f"{place}: a trace lies above the boresight level. Check that level."
        if any(
            not t.samples.phased and (t.split.swing > t.split.trend.mean(axis=0) / 3).any()
            for t in traces
        ):
            yield (
                f"{place}: the ripple exceeds 6 dB, so the stray may be the stronger signal and "
                "the reflectivity worse than stated. Record the phase too, which settles it."
            )


def _table(lines: dict[str, list[Crossing]]) -> Table:
    rows = []
    for place, traces in lines.items():
        for trace in traces:
            at, aspect = int(np.argmax(trace.reflectivity_db)), trace.traverse.aspect
            levels = (trace.level_db[at], trace.ripple_db(at), trace.reflectivity_db[at])
            where = (place, aspect and math.degrees(aspect), float(trace.samples.frequency[at]))
            rows.append((*where, *map(float, levels)))
    columns = {"place": "Line", "aspect_deg": "Aspect", "frequency_hz": "Worst at"}
    columns |= {"level_db": "Trace level", "ripple_db": "Ripple", "reflectivity_db": "Reflectivity"}
    return Table("Traverses", columns, tuple(rows))


def _trace_chart(worst: Crossing, at: int) -> Chart:
    aspect = worst.traverse.aspect
    label = judging.place_of(
        worst.traverse.place,
        None if aspect is None else show_angle(aspect),
        show(worst.samples.frequency[at], "Hz"),
    )
    level, trend = (
        field_db(voltage[:, at] / worst.boresight[at])
        for voltage in (worst.samples.values, worst.split.trend)
    )
    traces = Trace(worst.position, level, label), Trace(worst.position, trend, "trend", "dashed")
    return LineChart("Worst traverse", "Position (m)", "Level below boresight (dB)", traces)


def _aspect_chart(lines: dict[str, list[Crossing]], limit: float) -> Iterator[Chart]:
    curves = []
    for place, traces in lines.items():
        points = sorted(
            (math.degrees(trace.traverse.aspect), float(trace.reflectivity_db.max()))
            for trace in traces
            if trace.traverse.aspect is not None
        )
        if len(points) > 1:
            aspects, levels = np.transpose(points)
            curves.append(Trace(aspects, levels, place))
    if curves:
        ends = np.array([min(c.x[0] for c in curves), max(c.x[-1] for c in curves)])
        curves.append(Trace(ends, np.full(2, limit), "limit", "limit"))
        yield LineChart(
            "Reflectivity by aspect", "Probe aspect (°)", "Worst in the band (dB)", tuple(curves)
        )
