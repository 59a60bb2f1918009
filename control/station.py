"""A connected bench and the state that it has been put in. Runs and `jog` both work through it."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from boresight.control.bench import Bench
from boresight.control.clock import Clock
from boresight.control.drivers.roles import LastingFault, Overload, ReadBack
from boresight.control.motion import Motion
from boresight.core.display import show
from boresight.core.errors import InputError, InstrumentError
from boresight.planner.campaign import Campaign
from boresight.planner.listing import by_hand
from boresight.planner.readings import Passage, Reading
from boresight.planner.routes import Place, Router
from boresight.planner.steps import (
    Acquire,
    Ask,
    Configure,
    Follow,
    Move,
    Ranging,
    Scan,
    Settings,
    Step,
    Switch,
)


@dataclass(frozen=True)
class Hooks:
    """`ask` returns when the operator has done a thing. `prepare` comes before each reading."""

    ask: Callable[[Ask], None]
    prepare: Callable[[int], None] = lambda part: None


class Station:
    """`commanded` is where the axes should be, and `state` how the switches should stand."""

    def __init__(self, campaign: Campaign, bench: Bench, clock: Clock, hooks: Hooks) -> None:
        self._campaign, self._bench, self._clock, self._hooks = campaign, bench, clock, hooks
        self.router, self.motion = Router(campaign), Motion(campaign, bench, clock)
        self.commanded: dict[str, float] = {}
        self.settings: dict[str, Settings] = {}
        self.state: dict[str, str | float] = {}
        self.placed: dict[str, float] = {}
        """The axes that the operator has set by hand."""
        self._reached: dict[str, float] = {}
        self._following: Follow | None = None
        self._read_back: dict[str, ReadBack] = {}
        self._astray = False

    def recall(self, step: Step) -> None:
        """Take in what a step left behind when an earlier process did it. Nothing is sent."""
        match step:
            case Configure():
                self.settings[step.instrument] = step.settings
            case Switch():
                self.state[step.instrument] = step.state
            case Follow():
                self._following = step
            case Move() | Scan():
                end = {step.axis: step.stop} if isinstance(step, Scan) else {}
                self.commanded, self._following = {**self.commanded, **step.target, **end}, None

    def unsettle(self) -> None:
        """After a stop or a break, nothing is taken to be where it was left."""
        self._reached, self._astray, self.motion.last = {}, True, {}

    def ask(self, question: Ask) -> None:
        self.rf_off()
        self._hooks.ask(question)
        for key, at in question.setup.items():
            if key.startswith("axis."):
                self.placed[key.removeprefix("axis.")] = float(at)
        self.motion.last = {}

    def rf_off(self) -> None:
        for sensor in self._bench.sensors.values():
            sensor.make_safe()

    def configure(self, instrument: str, settings: Settings) -> ReadBack:
        read_back = self._bench.sensors[instrument].configure(settings)
        power, ceiling = read_back.settings.get("power_dbm"), self._campaign.safety.max_power
        if ceiling is not None and isinstance(power, float | int) and power > ceiling + 0.05:
            raise LastingFault(
                f"its power is {show(power, 'dBm')}, above safety.max_power, which is "
                f"{show(ceiling, 'dBm')}. Lower it, or put an attenuator in and raise the ceiling.",
                instrument,
            )
        self.settings[instrument], self._read_back[instrument] = settings, read_back
        return read_back

    def switch(self, instrument: str, state: str | float) -> None:
        if isinstance(state, str):
            self._bench.switches[instrument].select(state)
        else:
            state = self._bench.attenuators[instrument].attenuate(state)
        self.state = {**self.state, instrument: state}

    def find_axes(self) -> None:
        """Have every controller know where it is, by homing or on the operator's word."""
        for instrument, rest in self.motion.lost().items():
            self.ask(
                Ask(
                    f"The {instrument} does not know where it is. If it has reference switches it "
                    "will now seek them, so clear the way. If not, first set "
                    f"{self.router.show(rest)} by hand.",
                    {f"axis.{name}": at for name, at in rest.items()},
                )
            )
            self.motion.find(instrument, rest)
        self.placed = {n: at for n, at in self.placed.items() if n not in self.motion.axes}
        self.motion.position()

    def check_way(self, steps: Iterable[Step]) -> None:
        """Refuse to start in a forbidden place, or where these steps would lead through one."""
        found = self.motion.position()
        for name, at in found.items():
            if not (axis := self.motion.axes[name]).allows(at, 4 * axis.tolerance):
                raise self._campaign.error(
                    f"axes.{name}.limits",
                    f"the axis stands at {axis.show(at)}, beyond {axis.show_limits()}. Look at its "
                    "cable and its offset, then bring it back with `boresight jog`.",
                )
        if region := self.router.inside({**self.placed, **found}):
            raise InputError(
                f"the axes stand at {self.router.show(found)}, inside {region}. "
                "Bring them out with `boresight jog`, one at a time."
            )
        reached = dict(self.placed)
        for step in steps if self._campaign.keep_out else ():
            if isinstance(step, Move | Scan):
                self.router.legs(reached, aim := self.router.aim(step.target), found)
                reached |= aim
            if isinstance(step, Scan):
                reached |= self.router.aim({step.axis: step.stop})

    def move(self, target: Place) -> None:
        commanded = {**self.commanded, **target}
        self.visit(commanded)
        self.commanded, self._following, self._astray = commanded, None, False

    def visit(self, place: Place) -> None:
        """Go there by a way that is clear, without changing where the axes should be."""
        aim, self._astray = self.router.aim(place), True
        found = self.motion.last or self.motion.position()
        self.take(self.router.legs({**self._reached, **self.placed}, aim, found))

    def take(self, legs: list[Place]) -> None:
        """Make these moves one after another, and let the axes settle."""
        axes, settle = self.motion.axes, 0.0
        for number, leg in enumerate(legs, 1):
            if question := by_hand(self._campaign, leg, self.placed):
                self.ask(question)
            found = self.motion.last or self.motion.position()
            aim = {
                name: at
                for name, at in leg.items()
                if name in axes
                and (self._reached.get(name) != at or abs(found[name] - at) > axes[name].tolerance)
            }
            settle = max([settle, *(axes[name].settle for name in aim)])
            self.motion.arrive(self.motion.set_off(aim), settle if number == len(legs) else 0.0)
            self._reached |= aim

    def follow(self, source: Follow) -> None:
        position = {**self.motion.position(), **self.placed}
        self.move(self.router.intercept(source, position, self._clock.now()))
        self._following = source

    def take_up_position(self, for_reading: bool) -> None:
        """Go back to where the axes should be, if a break has come between."""
        if self._astray and self._following and for_reading:
            self.follow(self._following)
        elif self._astray and not self._following:
            self.move({})

    def read(self, acquire: Acquire, part: int = 0) -> Reading:
        position = self.motion.last or self.motion.position()
        read_back, began = self._read_back[acquire.instrument], self._clock.utc()
        self._hooks.prepare(part)
        values = self._bench.sensors[acquire.instrument].acquire()
        return Reading(
            acquire.label,
            began,
            values,
            self.commanded,
            {**self.placed, **position},
            acquire.tags,
            read_back.frequency,
            read_back.parameters,
            state=self.state,
            rank=acquire.rank,
        )

    def read_in_range(self, acquire: Acquire) -> list[Reading]:
        """Read, and read again for as long as the attenuator has to be changed."""
        if (ranging := acquire.ranging) is None:
            return [self.read(acquire)]
        before = self.state
        try:
            return self._ranged(acquire, ranging)
        except InstrumentError:
            self.state = before  # so that a retry sees every change again
            raise

    def _ranged(self, acquire: Acquire, ranging: Ranging) -> list[Reading]:
        readings, tried = [], set()
        if ranging.attenuator not in self.state:
            self.switch(ranging.attenuator, ranging.most)
        while True:
            tried.add(level := float(self.state[ranging.attenuator]))
            try:
                readings.append(self.read(acquire, len(tried) - 1))
            except Overload:
                if level >= ranging.most:
                    raise
                wanted = min(level + ranging.step, ranging.most)
            else:
                wanted = ranging.after(float(np.mean(readings[-1].values.real)), level)
                # Between two levels of which neither fits, the weaker reading is the linear one.
                if wanted in tried and wanted <= level:
                    return readings
            self.switch(ranging.attenuator, wanted)

    def scan(self, scan: Scan, part: int) -> Iterator[tuple[int, Reading]]:
        """The sweeps from number `part` on. The first and the last are taken at rest."""
        name, last, instrument = scan.axis, scan.sweeps - 1, scan.acquire.instrument
        if not (timing := self._read_back[instrument].timing).size:
            raise InputError(
                "it cannot say when it takes each frequency, so it cannot sweep while an axis "
                "moves. Remove continuous, and start a new run.",
                instrument,
            )
        marks = np.linspace(scan.start, scan.stop, scan.sweeps).tolist()
        self.move({**scan.target, name: marks[part]})
        turns = scan.start - self.router.aim(scan.target)[name]
        yield part, self._swept(scan, part, turns)
        if part == last:
            return
        end, spacing = {name: scan.stop - turns}, abs(marks[1] - marks[0])
        self.router.legs({**self._reached, **self.placed}, end, self.motion.last)
        self._reached.pop(name)
        with self.motion.paced(name, scan.speed) as speed:
            trip = self.motion.set_off(end, speed)
            sweep = speed * float(timing.max())
            while (part := part + 1) < last:
                # The middle of the sweep is to fall on the mark.
                cue = marks[part] - turns - math.copysign(sweep / 2, scan.stop - scan.start)
                self.motion.await_passing(trip, name, cue, spacing / 10)
                # If it has run ahead, the marks that it has passed are given up.
                behind = -trip.short_of(name, cue, self.motion.last)
                part += math.floor(behind / spacing + 0.5)
                if part >= last or trip.short_of(name, end[name], self.motion.last) < sweep:
                    break
                self.commanded = {**self.commanded, name: marks[part]}
                yield part, self._swept(scan, part, turns)
                trip.check(self.motion.last, self._clock.now())
            self.motion.arrive(trip, self.motion.axes[name].settle)
        self.commanded, self._reached = {**self.commanded, name: scan.stop}, self._reached | end
        yield last, self._swept(scan, last, turns)

    def _swept(self, scan: Scan, part: int, turns: float) -> Reading:
        """A sweep between two looks at the axis."""
        before = self._fix(scan.axis)
        reading = self.read(scan.acquire, part)
        after, analyzer = self._fix(scan.axis), self._bench.sensors[scan.acquire.instrument]
        triggered = getattr(analyzer, "triggered", before[0])
        passage = Passage(
            scan,
            (before[0] - triggered, after[0] - triggered),
            (before[1] + turns, after[1] + turns),
            self._read_back[scan.acquire.instrument].timing,
        )
        return replace(reading, passage=passage)

    def _fix(self, name: str) -> tuple[float, float]:
        """A position, dated halfway between the question and the answer."""
        asked, at = self._clock.now(), self.motion.position()[name]
        return (asked + self._clock.now()) / 2, at
