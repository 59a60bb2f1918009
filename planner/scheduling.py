"""From a campaign to a checked, timed list of steps. Nothing here touches an instrument."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from boresight.core.display import show, show_duration
from boresight.core.errors import suggestion
from boresight.core.result import Figure, Result, Table
from boresight.planner.campaign import Campaign
from boresight.planner.equipment import BY_HAND
from boresight.planner.measurement import Measurement, measurements
from boresight.planner.steps import (
    Acquire,
    Ask,
    Configure,
    MeterSettings,
    Move,
    Settings,
    Step,
    Wait,
)


@dataclass(frozen=True)
class Entry:
    """A step, the measurement that it serves, and the seconds that it should take."""

    measurement: str
    step: Step
    duration: float


@dataclass(frozen=True)
class Schedule:
    campaign: Campaign
    measurements: tuple[Measurement, ...]
    entries: tuple[Entry, ...]
    warnings: tuple[str, ...]

    @property
    def duration(self) -> float:
        """Seconds, not counting the operator's time."""
        return sum(entry.duration for entry in self.entries)

    def questions(self) -> dict[int, Ask]:
        """All that the operator will be asked, moves by hand included, by step number."""
        asked: dict[int, Ask] = {}
        position: dict[str, float] = {}
        for number, entry in enumerate(self.entries, 1):
            if isinstance(entry.step, Ask):
                asked[number] = entry.step
            elif isinstance(entry.step, Move):
                if question := by_hand(self.campaign, entry.step.target, position):
                    asked[number] = question
                position |= entry.step.target
        return asked

    def summary(self, every_step: bool = False) -> Result:
        """The duration, the measurements and what the operator will be asked."""
        elapsed, questions, listed, asked = 0.0, [], [], self.questions()
        totals = {m.name: [0, 0, 0.0] for m in self.measurements}
        for number, entry in enumerate(self.entries, 1):
            if number in asked:
                questions.append((show_duration(elapsed), entry.measurement, asked[number].text))
            if every_step:
                words = describe(entry.step, self.campaign)
                listed.append((number, show_duration(elapsed), entry.measurement, words))
            total = totals[entry.measurement]
            total[0] += 1
            total[1] += isinstance(entry.step, Acquire)
            total[2] += entry.duration
            elapsed += entry.duration
        rows = tuple((name, n, read, show_duration(s)) for name, (n, read, s) in totals.items())
        when = {"after": "After", "measurement": "Measurement"}
        tables = [
            Table(
                "Measurements",
                {"name": "Name", "steps": "Steps", "readings": "Readings", "takes": "Takes"},
                rows,
            ),
            Table("The operator will be asked", when | {"question": "To"}, tuple(questions)),
        ]
        if every_step:
            tables.append(
                Table("Steps", {"step": "Step"} | when | {"action": "Action"}, tuple(listed))
            )
        figures = (
            Figure("duration_s", "Duration, without the operator's time", elapsed),
            Figure("steps", "Steps", len(self.entries)),
            Figure("readings", "Readings", sum(row[2] for row in rows)),
            Figure("questions", "Questions", len(questions)),
        )
        return Result(
            f"Schedule for {self.campaign.name}", figures, (), self.warnings, tables=tuple(tables)
        )


def schedule(campaign: Campaign) -> Schedule:
    """Every step of the campaign, with each move checked against its axis's limits."""
    planned = measurements(campaign)
    if not planned:
        raise campaign.error(
            "measure", 'there is nothing to do. Add [[measure]] with method = "pattern".'
        )
    bench = _Rehearsed(campaign)
    entries: list[Entry] = []
    warnings: list[str] = []
    for measurement in planned:
        with measurement.blamed():
            entries += bench.entries(measurement)
            warnings += (
                f"{measurement.name}: {w}" for w in measurement.procedure.warnings(campaign)
            )
    return Schedule(campaign, planned, tuple(entries), tuple(warnings))


class _Rehearsed:
    """The bench's state as the steps so far would leave it."""

    def __init__(self, campaign: Campaign) -> None:
        self.campaign = campaign
        self.position: dict[str, float] = {}
        self.settings: dict[str, Settings] = {}
        self.setup: dict[str, str | float] = {}

    def entries(self, measurement: Measurement) -> Iterator[Entry]:
        for step in measurement.procedure.steps(self.campaign):
            duration = 0.0
            match step:
                case Configure():
                    self.settings[step.instrument] = step.settings
                case Acquire():
                    duration = self.settings[step.instrument].duration
                case Wait():
                    duration = step.seconds
                case Move():
                    if not step.target:
                        continue
                    duration = max(self._travel(measurement, *aim) for aim in step.target.items())
                case Ask():
                    if step.setup and step.setup.items() <= self.setup.items():
                        continue
                    self.setup |= step.setup
            yield Entry(measurement.name, step, duration)

    def _travel(self, measurement: Measurement, name: str, target: float) -> float:
        axis = self.campaign.axes.get(name)
        if axis is None:
            others = suggestion(name, self.campaign.axes)
            raise self.campaign.error(
                measurement.key,
                f'it moves the axis "{name}", which is not defined. '
                + (others if others.endswith("?") else f"Add [axes.{name}] with its limits."),
            )
        if not axis.allows(target):
            low, high = map(axis.show, axis.limits)
            raise self.campaign.error(
                measurement.key,
                f"it would move {name} to {axis.show(target)}, beyond its limits of {low} to "
                f"{high}. Narrow the measurement, or widen axes.{name}.limits if that is safe.",
            )
        distance = abs(target - self.position.get(name, 0.0))
        self.position[name] = target
        return distance / axis.speed + axis.settle if axis.instrument != BY_HAND else 0.0


def by_hand(
    campaign: Campaign, target: Mapping[str, float], position: Mapping[str, float]
) -> Ask | None:
    """The request to make the part of a move that no motor makes, if there is any."""
    moves = {
        name: at
        for name, at in target.items()
        if campaign.axes[name].instrument == BY_HAND and position.get(name) != at
    }
    if not moves:
        return None
    return Ask(f"{describe(Move(moves), campaign)}.", {f"axis.{n}": at for n, at in moves.items()})


def describe(step: Step, campaign: Campaign) -> str:
    """A step in words."""
    match step:
        case Move():
            aims = (f"{name} to {campaign.axes[name].show(at)}" for name, at in step.target.items())
            return f"Move {', '.join(aims)}"
        case Acquire():
            return f"Read the {step.instrument} ({step.label})"
        case Ask():
            return f"Ask: {step.text}"
        case Wait():
            return f"Wait {show_duration(step.seconds)} {step.reason}".strip()
    settings = step.settings
    if isinstance(settings, MeterSettings):
        return (
            f"Set the {step.instrument} to {settings.samples} × {show(settings.integration, 's')}"
        )
    return (
        f"Set the {step.instrument} to {', '.join(settings.parameters)}, {settings.points} points, "
        f"{show(settings.start, 'Hz')} to {show(settings.stop, 'Hz')}, "
        f"{show(settings.power_dbm, 'dBm')}"
    )
