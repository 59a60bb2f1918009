"""Putting the bench back as it was, after a fault or a break, and seeing whether it has drifted."""

from collections.abc import Mapping

import numpy as np

from boresight.control.bench import Bench
from boresight.control.clock import Clock
from boresight.control.drivers.roles import LastingFault, ReadBack
from boresight.control.operator import Operator
from boresight.control.station import Station
from boresight.control.store.log import RunLog
from boresight.core.display import show
from boresight.planner import drift
from boresight.planner.campaign import Campaign
from boresight.planner.listing import by_hand
from boresight.planner.readings import Reading, labelled
from boresight.planner.steps import Acquire, Ask, Configure, Follow, Step, Switch

_RECHECK = 2**31  # as a part's number, it is no reading's
_REPEATS, _SIGMAS = 12, 7.0  # noise alone then raises about one false alarm in two thousand


class Backstage:
    """What a rehearsal has to be told, so that it can play along. A real range needs none of it."""

    def arrange(self, setup: Mapping[str, str | float]) -> None:
        """The operator has made this set-up."""

    def reseed(self, step: int, part: int) -> None:
        """This reading is about to be taken."""


class Recovery:
    """Is told of every step that has been done, by this process or an earlier one."""

    def __init__(
        self,
        campaign: Campaign,
        station: Station,
        bench: Bench,
        log: RunLog,
        clock: Clock,
        operator: Operator,
    ) -> None:
        self._campaign, self._station, self._bench = campaign, station, bench
        self._log, self._clock, self._operator = log, clock, operator
        self._setup: dict[str, str | float] = {}
        self._asked: list[Ask] = []
        self._switched: dict[str, int] = {}
        self._changed = 0
        """The last step after which a reading could not be repeated."""
        self._instrument = ""

    def passed(self, number: int, step: Step, by_us: bool) -> None:
        if not by_us:
            self._station.recall(step)
        if isinstance(step, Acquire):
            return
        if isinstance(step, Ask):
            self._setup |= step.setup
            standing = (ask for ask in self._asked if ask.stands_in(self._setup) and ask != step)
            self._asked = [*standing, step]
        elif isinstance(step, Switch):
            self._switched[step.instrument] = number
        elif isinstance(step, Configure):
            self._instrument = step.instrument
        if isinstance(step, Ask | Configure | Switch | Follow):
            self._changed = number

    def restage(self, backstage: Backstage, axes: bool) -> None:
        """A real range stays as it was left, but a virtual one is built anew."""
        backstage.arrange(self._setup)
        if axes and (last := self._log.last_reading()):
            backstage.arrange({f"axis.{name}": at for name, at in last.position.items()})

    def take_over(self, backstage: Backstage) -> None:
        """Take from the record what the steps alone do not say."""
        self.restage(backstage, axes=True)
        if last := self._log.last_reading():  # which knows where ranging left an attenuator
            later = {name for name, number in self._switched.items() if number > last.step}
            self._station.state |= {n: at for n, at in last.state.items() if n not in later}

    def confirm_setup(self) -> None:
        aim = self._station.router.aim(self._station.commanded)
        questions = [*self._asked, *filter(None, [by_hand(self._campaign, aim, {})])]
        if questions:
            self._station.ask(
                Ask(
                    "The run is being resumed. Check that this still holds, and stand clear: "
                    + " ".join(question.text for question in questions),
                    {key: at for question in questions for key, at in question.setup.items()},
                )
            )

    def restore(self) -> None:
        """Prove each connection, and send every setting again."""
        station = self._station
        station.unsettle()
        self._bench.identify()
        for instrument, state in station.state.items():
            station.switch(instrument, state)
        for instrument, settings in station.settings.items():
            read_back = station.configure(instrument, settings)
            _check_unchanged(instrument, self._log.last_settings(instrument), read_back)
            self._log.configured(None, instrument, read_back)
        station.find_axes()
        for name in station.motion.axes:
            station.motion.unpace(name)

    def recheck(self, number: int, measurement: str) -> None:
        """Take an earlier reading of this set-up again, and log how far it has moved."""
        readings = self._log.taken(measurement)
        if not readings:
            return
        seconds = (self._clock.utc() - readings[-1].time).total_seconds()
        if (earlier := self._repeatable(readings)) is None:
            self._log.broke(number, measurement, seconds, None)
            return
        place = dict(earlier.commanded)
        if earlier.passage:
            place[earlier.passage.scan.axis] = float(earlier.passage.where().mean())
        self._station.visit(place)
        acquire, limit = Acquire(self._instrument, earlier.label), self._campaign.safety.drift_limit
        again = self._station.read(acquire, _RECHECK)
        level, phase = drift.change(earlier, again)
        if abs(level) > limit:
            more = [self._station.read(acquire, _RECHECK + n) for n in range(1, _REPEATS)]
            if abs(level) < _SIGMAS * drift.level_noise(earlier, [again, *more]):
                self._log.broke(number, measurement, seconds, None)
                self._operator.note("The readings so far are too noisy to show any drift.")
                return
        self._log.broke(number, measurement, seconds, (earlier, again, level, phase))
        words = (
            f"A reading that was repeated after the break has changed by {show(level, 'dB')} "
            f"and {show(phase, '°')}."
        )
        if abs(level) > limit:
            self._operator.warn(f"{words} Check the set-up. The result will say so too.")
        else:
            self._operator.note(words)

    def _repeatable(self, readings: list[Reading]) -> Reading | None:
        """The latest drift reference, or else the strongest sweep, of the set-up that stands."""
        placed = self._station.placed.items()
        sweeps = [
            reading
            for reading in readings
            if reading.step > self._changed
            and reading.parameters
            and placed <= reading.position.items()
        ]
        references = labelled(sweeps, drift.REFERENCE)
        return references[-1] if references else max(sweeps, key=drift.strength, default=None)


def _check_unchanged(instrument: str, before: ReadBack | None, now: ReadBack) -> None:
    if before is None:
        return
    was, has = before.settings.get("correction"), now.settings.get("correction")
    if was != has:
        raise LastingFault(
            f"its error correction was {was} and is now {has}, so its readings would not match. "
            "Recall the state that it had, and resume.",
            instrument,
        )
    if before.frequency.shape != now.frequency.shape or not np.allclose(
        before.frequency, now.frequency, rtol=1e-9, atol=0
    ):
        raise LastingFault(
            "it sweeps other frequencies than before. Recall the state that it had, and resume.",
            instrument,
        )
