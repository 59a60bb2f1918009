"""Walking through a campaign's steps on paper: arranging, checking and timing them."""

from collections.abc import Iterable, Iterator, Sequence

from boresight.core.display import show, show_duration
from boresight.core.document import KeyProblem
from boresight.planner import drift, ordering, scans
from boresight.planner.campaign import Campaign
from boresight.planner.listing import by_hand
from boresight.planner.measurement import Measurement
from boresight.planner.procedures.base import SweptProcedure
from boresight.planner.routes import Place, Router
from boresight.planner.steps import (
    Acquire,
    Ask,
    Configure,
    Entry,
    Follow,
    Move,
    Scan,
    Settings,
    Step,
    SweepSettings,
    Switch,
    Wait,
    WaitUntil,
)
from boresight.planner.stops import as_steps, as_stops


class DryRun:
    """The bench and the clock as the steps so far would leave them.

    `reach` has the least and greatest position of each axis, `roles` what each instrument must
    be, and `question` what the last step asked of the operator.
    """

    def __init__(self, campaign: Campaign) -> None:
        self.campaign, self._router = campaign, Router(campaign)
        self.now = campaign.start.timestamp()
        self.position: dict[str, float] = {}
        self.settings: dict[str, Settings] = {}
        self.setup: dict[str, str | float] = {}
        self.reach: dict[str, tuple[float, float]] = {}
        self.roles: dict[str, str] = {}
        self.question: Ask | None = None

    def entries(self, measurements: Sequence[Measurement]) -> Iterator[Entry]:
        """Each step with its time. A round waits for its start once its questions are asked."""
        timing, awaited = self.campaign.schedule, None
        if timing.start is None:
            awaited = self.campaign.start
        for measurement in measurements:
            start = measurement.campaign.start
            with measurement.blamed():
                for step in self._arranged(measurement):
                    if start != awaited and not isinstance(step, Ask | Configure | Move | Switch):
                        awaited = start
                        yield self._entry(measurement, WaitUntil(start, "for the start"))
                    if isinstance(step, Move) and not step.target:
                        continue
                    if not (isinstance(step, Ask) and step.stands_in(self.setup)):
                        yield self._entry(measurement, step)

    def _arranged(self, measurement: Measurement) -> Iterable[Step]:
        """The procedure's steps, reordered, merged into scans and given references, as asked."""
        procedure, campaign = measurement.procedure, measurement.campaign
        begins = max(self.now, campaign.start.timestamp())
        steps = procedure.steps_from(campaign, begins)
        swept = procedure if isinstance(procedure, SweptProcedure) else None
        reorder = procedure.reorder and campaign.schedule.order == "shortest"
        if not (reorder or (swept and (swept.continuous or swept.reference_every))):
            return steps
        items = as_stops(steps)
        if reorder:
            items = ordering.shortened(items, campaign, self.position)
        if swept and swept.continuous:
            items = scans.merged(items, campaign, self.settings)
        if swept and swept.reference_every:
            at = swept.reference_position(campaign)
            items = drift.with_references(
                items, campaign, at, swept.reference_every, lambda: self.now
            )
        return as_steps(items)

    def _entry(self, measurement: Measurement, step: Step) -> Entry:
        self.question, began = None, self.now
        if isinstance(step, Acquire | Scan | Follow):
            self._await_window(0.0)
        if isinstance(step, WaitUntil | Follow):
            due = step.times[0] - step.lead if isinstance(step, Follow) else step.time.timestamp()
            self.now = max(self.now, due)
        duration = self._duration(step)
        if isinstance(step, Acquire | Scan):
            self._await_window(duration)
        idle, self.now = self.now - began, self.now + duration
        return Entry(measurement.name, step, duration, idle)

    def _duration(self, step: Step) -> float:
        match step:
            case Move():
                return self._move(step.target)
            case Acquire():
                if step.ranging:
                    self.roles[step.ranging.attenuator] = "attenuator"
                return self.settings[step.instrument].duration
            case Scan():
                return self._scan(step)
            case Follow():
                return self._follow(step)
            case Wait():
                return step.seconds
            case Configure():
                self._configure(step)
            case Switch():
                self.roles[step.instrument] = (
                    "switch" if isinstance(step.state, str) else "attenuator"
                )
            case Ask():
                self.setup |= step.setup
                self.question = step
        return 0.0

    def _configure(self, step: Configure) -> None:
        self.settings[step.instrument] = settings = step.settings
        swept, ceiling = isinstance(settings, SweepSettings), self.campaign.safety.max_power
        self.roles[step.instrument] = "analyzer" if swept else "radiometer"
        if (
            isinstance(settings, SweepSettings)
            and ceiling is not None
            and settings.power_dbm > ceiling
        ):
            raise KeyProblem(
                "power",
                f"{show(settings.power_dbm, 'dBm')} is above safety.max_power, which is "
                f"{show(ceiling, 'dBm')}. Lower it.",
            )

    def _move(self, target: Place) -> float:
        aim = self._router.aim(target)
        legs = self._router.legs(self.position, aim)
        seconds = self._router.seconds(self.position, legs)
        self.question = by_hand(self.campaign, aim, self.position)
        for leg in legs:
            self._reaches(leg)
        self.position |= aim
        return seconds

    def _scan(self, scan: Scan) -> float:
        seconds = self._move(scan.target)
        end = self._router.aim({scan.axis: scan.stop})
        self._router.legs(self.position, end)
        self._reaches(end)
        self.position |= end
        at_rest = 2 * self.settings[scan.acquire.instrument].duration
        travel = abs(scan.stop - scan.start) / scan.speed
        return seconds + at_rest + travel + self.campaign.axes[scan.axis].settle

    def _follow(self, step: Follow) -> float:
        for time in step.times:
            self._reaches(self._router.aim(step.at(time)))
        return self._move(self._router.intercept(step, self.position, self.now))

    def _reaches(self, place: Place) -> None:
        for name, at in place.items():
            low, high = self.reach.get(name, (at, at))
            self.reach[name] = (min(low, at), max(high, at))

    def _await_window(self, duration: float) -> None:
        opening = self.campaign.schedule.opening(self.now, duration)
        if opening is None:
            raise self.campaign.error(
                "schedule.windows",
                f"none is long enough for a step of {show_duration(duration)}. Widen one.",
            )
        self.now = opening
