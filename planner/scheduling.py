"""From a campaign to a checked, timed list of steps. Nothing here touches an instrument."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from boresight.core.display import show, show_duration
from boresight.core.errors import InputError
from boresight.core.result import Figure, Result, Table
from boresight.planner import planning
from boresight.planner.campaign import Campaign, CampaignOrPath
from boresight.planner.drift import REFERENCE
from boresight.planner.dry_run import DryRun
from boresight.planner.grouping import Outline, grouped
from boresight.planner.listing import describe, show_time
from boresight.planner.measurement import Measurement, measurements, rounds
from boresight.planner.procedures.base import Procedure, SweptProcedure
from boresight.planner.steps import (
    MOST_STEPS,
    Acquire,
    Ask,
    Configure,
    Entry,
    Follow,
    Scan,
    SweepSettings,
    WaitUntil,
)

_KEPT = 20_000  # entries; more are worked out afresh for each reader, so that memory stays flat


@dataclass(frozen=True)
class _Recomputed:
    campaign: Campaign
    measurements: Sequence[Measurement]
    count: int

    def __len__(self) -> int:
        return self.count

    def __iter__(self) -> Iterator[Entry]:
        return DryRun(self.campaign).entries(self.measurements)


@dataclass
class Share:
    """One measurement's part of a schedule. `idle` is what it spends of `duration` in waiting."""

    steps: int = 0
    readings: int = 0
    references: int = 0
    duration: float = 0.0
    idle: float = 0.0
    scans: list[Scan] = field(default_factory=list)
    sweep: SweepSettings | None = None

    def add(self, entry: Entry) -> None:
        self.steps += 1
        self.duration += entry.duration + entry.idle
        self.idle += entry.idle
        if isinstance(entry.step, Acquire):
            self.readings += 1
            self.references += entry.step.label == REFERENCE
        elif isinstance(entry.step, Scan):
            self.readings += entry.step.sweeps
            self.scans.append(entry.step)
        elif isinstance(entry.step, Configure) and isinstance(entry.step.settings, SweepSettings):
            self.sweep = entry.step.settings

    @property
    def band(self) -> str:
        """What the analyzer's calibration must cover."""
        ends = (self.sweep.start, self.sweep.stop) if self.sweep else ()
        return " to ".join(dict.fromkeys(show(end, "Hz") for end in ends))


@dataclass(frozen=True)
class Schedule:
    """`measurements` are in the order that they run.

    `asked` has each question by its step's number, with the seconds that pass before it. `roles`
    says what each instrument must be, and `reach` how far each axis goes.
    """

    campaign: Campaign
    measurements: tuple[Measurement, ...]
    entries: tuple[Entry, ...] | _Recomputed
    warnings: tuple[str, ...]
    shares: Mapping[str, Share]
    asked: Mapping[int, tuple[float, str, Ask]]
    roles: Mapping[str, str]
    reach: Mapping[str, tuple[float, float]]

    @property
    def duration(self) -> float:
        """Seconds from the campaign's start, not counting the operator's time."""
        return sum(share.duration for share in self.shares.values())

    @cached_property
    def plan(self) -> Result:
        """The verdicts on the range that it will run on."""
        return planning.plan(self.campaign)

    def questions(self) -> dict[int, Ask]:
        """All that the operator will be asked, moves by hand included, by step number."""
        return {number: question for number, (_, _, question) in self.asked.items()}

    def summary(self, every_step: bool = False) -> Result:
        """The duration, the measurements and what the operator will be asked."""
        shares, start = self.shares, self.campaign.start.timestamp()
        rows = tuple(
            (n, s.steps, s.readings, show_duration(s.duration), s.band) for n, s in shares.items()
        )
        asked = tuple((show_duration(t), name, ask.text) for t, name, ask in self.asked.values())
        when = {"after": "After", "measurement": "Measurement"}
        columns = {"name": "Name", "steps": "Steps", "readings": "Readings", "takes": "Takes"}
        tables = [
            Table("Measurements", columns | {"sweep": "Analyzer sweeps"}, rows),
            Table("The operator will be asked", when | {"question": "To"}, asked),
        ]
        if every_step:
            columns = {"step": "Step"} | when | {"action": "Action"}
            tables.append(Table("Steps", columns, tuple(self._listed())))
        attended = max((after for after, _, _ in self.asked.values()), default=0.0)
        figures = (
            Figure("duration_s", "Duration, without the operator's time", self.duration),
            Figure("unattended_s", "Of that, after the last question", self.duration - attended),
            Figure("start", "Start", show_time(start)),
            Figure("end", "End", show_time(start + self.duration)),
            Figure("steps", "Steps", len(self.entries)),
            Figure("readings", "Readings", sum(share.readings for share in shares.values())),
            Figure("questions", "Questions", len(asked)),
        )
        return Result(
            f"Schedule for {self.campaign.name}", figures, (), self.warnings, tables=tuple(tables)
        )

    def _listed(self) -> Iterator[tuple[int, str, str, str]]:
        elapsed = 0.0
        for number, entry in enumerate(self.entries, 1):
            words = describe(entry.step, self.campaign)
            yield number, show_duration(elapsed), entry.measurement, words
            elapsed += entry.duration + entry.idle


def schedule(campaign: CampaignOrPath) -> Schedule:
    """Every step of the campaign, with each move checked along its whole way."""
    campaign = Campaign.given(campaign)
    written = measurements(campaign)
    if not written:
        raise campaign.error(
            "measure", 'there is nothing to do. Add [[measure]] with method = "pattern".'
        )
    _refuse_if_too_long(campaign, written)
    first = _in_order(campaign, written)
    planned, bench = rounds(campaign, first), DryRun(campaign)
    shares = {measurement.name: Share() for measurement in planned}
    kept, asked, count = [], {}, 0
    for count, entry in enumerate(bench.entries(planned), 1):
        if count > MOST_STEPS:
            raise _too_long(campaign)
        if count <= _KEPT:
            kept.append(entry)
        if bench.question:
            after = bench.now - entry.duration - campaign.start.timestamp()
            asked[count] = (max(after, 0.0), entry.measurement, bench.question)
        shares[entry.measurement].add(entry)
    entries = tuple(kept) if count <= _KEPT else _Recomputed(campaign, planned, count)
    warnings = tuple(_warnings(campaign, first, shares))
    return Schedule(campaign, planned, entries, warnings, shares, asked, bench.roles, bench.reach)


def _refuse_if_too_long(campaign: Campaign, written: Sequence[Measurement]) -> None:
    """Counting the procedures' bare steps is many times quicker than scheduling them."""
    room = MOST_STEPS // campaign.schedule.repeat
    for measurement in written:
        if not _is_timed(measurement):
            with measurement.blamed():
                steps = measurement.procedure.steps(campaign)
                room -= sum(1 for _ in itertools.islice(steps, room + 1))
        if room < 0:
            raise _too_long(campaign)


def _too_long(campaign: Campaign) -> InputError:
    return campaign.error(
        "schedule.repeat" if campaign.schedule.repeat > 1 else "measure",
        f"this makes over {MOST_STEPS:,} steps, which is the most that a schedule holds. "
        "Measure at fewer positions, or split the campaign.",
    )


def _is_timed(measurement: Measurement) -> bool:
    return type(measurement.procedure).steps_from is not Procedure.steps_from


def _in_order(campaign: Campaign, written: Sequence[Measurement]) -> list[Measurement]:
    if len(written) == 1 or campaign.schedule.order == "written" or any(map(_is_timed, written)):
        return list(written)
    return [written[index] for index in grouped([_outline(campaign, m) for m in written])]


def _outline(campaign: Campaign, measurement: Measurement) -> Outline:
    bench, outline = DryRun(campaign), Outline()
    slides = {name for name, axis in campaign.axes.items() if axis.linear}
    for entry in bench.entries([measurement]):
        step = entry.step.acquire if isinstance(entry.step, Scan) else entry.step
        if bench.question:
            outline.questions.append((outline.duration, bench.question))
        if isinstance(step, Acquire):
            switched = {n for n, role in bench.roles.items() if role in ("switch", "attenuator")}
            arranged = bench.setup.keys() | switched | (slides & bench.position.keys())
            outline.arranged.setdefault(step.instrument, set()).update(arranged)
        outline.timed |= isinstance(step, Follow) or (
            isinstance(step, WaitUntil) and step.time != campaign.start
        )
        outline.duration += entry.duration
    return outline


def _warnings(
    campaign: Campaign, first: Sequence[Measurement], shares: Mapping[str, Share]
) -> Iterator[str]:
    for measurement in first:
        name, procedure = measurement.name, measurement.procedure
        with measurement.blamed():
            yield from (f"{name}: {warning}" for warning in procedure.warnings(campaign))
        if isinstance(procedure, SweptProcedure):
            if procedure.continuous and not shares[name].scans:
                yield f"{name}: It has no even row along a motorized axis, so it is not continuous."
            if procedure.reference_every and not shares[name].references:
                yield f"{name}: It moves no axis, so it has no reference to return to."
    every, takes = campaign.schedule.every, sum(shares[m.name].duration for m in first)
    if every and takes > every:
        yield (
            f"A round takes {show_duration(takes)}, which is longer than schedule.every, "
            "so rounds will start late."
        )
