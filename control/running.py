"""Whole runs: check, connect, execute, reduce. And the same for what is left of one."""

import math
import os
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path

from boresight.control.bench import Bench, needed, reachable
from boresight.control.clock import Clock, Controls, VirtualClock, WatchfulClock
from boresight.control.executor import Executor
from boresight.control.live import Beacon
from boresight.control.locks import own_bench
from boresight.control.motion import Motion
from boresight.control.operator import Agreeable, Operator
from boresight.control.record import Run, open_run
from boresight.control.recovery import Backstage
from boresight.control.rehearsal import Rehearsal, rehearse
from boresight.control.resuming import outstanding, schedule_of
from boresight.control.simulator import SIGNATURE
from boresight.control.store.database import check_local, open_database
from boresight.control.store.log import RunLog
from boresight.core.errors import InputError, StorageError
from boresight.planner.campaign import Campaign, CampaignOrPath
from boresight.planner.instrument import Instrument
from boresight.planner.listing import show_time
from boresight.planner.scheduling import Schedule, schedule


def run(
    campaign: CampaignOrPath | Schedule,
    database: str | os.PathLike[str] = "results.sqlite",
    *,
    simulate: bool = False,
    operator: Operator | None = None,
    controls: Controls | None = None,
    speed: float = math.inf,
    then: Sequence[CampaignOrPath] = (),
) -> Run:
    """Measure a campaign into `database`, and return the stored run.

    With `simulate` it runs on the virtual range, `speed` times faster than life, and with no
    `operator` the questions answer themselves. After a fault or Ctrl-C, which are raised, the
    readings so far are kept, the finished measurements have their results, and `resume` goes on.
    The campaigns in `then` are checked now and follow as runs of their own; the last is returned.
    """
    if not isinstance(campaign, Schedule):
        campaign = schedule(Campaign.given(campaign).afresh())
    steps, queue = campaign, [Campaign.given(later) for later in then]
    for checked in (steps, *map(schedule, queue)):
        _ = checked.plan  # which refuses what it cannot judge
        found = needed(checked)
        if not simulate:
            reachable(checked.campaign, found)
    shift = _Shift(Path(database), operator, controls or Controls(), speed)
    check_local(shift.path)
    record, queued = shift.conduct(steps, simulate, None, queue)
    for number, later in zip(queued, queue, strict=True):
        record, _ = shift.conduct(schedule(later.afresh()), simulate, open_run(database, number))
    return record


def resume(
    database: str | os.PathLike[str] = "results.sqlite",
    number: int | None = None,
    *,
    operator: Operator | None = None,
    controls: Controls | None = None,
    speed: float = math.inf,
    as_stored: bool = False,
) -> Run:
    """Carry on with the latest run, or the one with this number, and any queued behind it.

    A campaign whose files have changed is refused. With `as_stored` they are not looked at, and
    the copies in the database are used. A run that has finished is returned as it is.
    """
    shift = _Shift(Path(database), operator, controls or Controls(), speed)
    check_local(shift.path)
    record, left = outstanding(shift.path, number)
    for stored in left:
        record, _ = shift.conduct(schedule_of(stored, as_stored), stored.rehearsal, stored)
    return record


@dataclass(frozen=True)
class _Shift:
    """What one process brings to every run that it conducts."""

    path: Path
    person: Operator | None
    controls: Controls
    speed: float

    def conduct(
        self, steps: Schedule, simulate: bool, stored: Run | None, then: Sequence[Campaign] = ()
    ) -> tuple[Run, list[int]]:
        """Do what is left of a run, or a new one. Returns it, and the numbers given to `then`."""
        campaign = steps.campaign
        operator = self.person or (Agreeable() if simulate else Operator())
        with ExitStack() as stack:
            if stored:
                stack.enter_context(Beacon(self.path, stored.id).claimed())
            operator.planned(steps)
            clock, rehearsal, instruments = self._stage(stack, steps, simulate, stored)
            watchful, bench = WatchfulClock(clock, self.controls), Bench()
            stack.enter_context(bench.connected(instruments, watchful, campaign))
            Motion(campaign, bench, watchful).check(steps.reach)
            db = stack.enter_context(open_database(self.path, create=True))
            log, queued = RunLog(db, self.path, clock, stored.id if stored else 0), []
            if not stored:
                log.run, *queued = log.enqueue([campaign, *then], simulate)
                stack.enter_context(Beacon(self.path, log.run).claimed())
            _open_log(log, steps, instruments, bench, clock, operator)
            executor = Executor(
                steps, bench, watchful, operator, self.controls, rehearsal or Backstage(), log
            )
            stack.enter_context(Beacon(self.path, log.run).showing(executor.live, self.controls))
            return self._execute(executor, log, operator, rehearsal), queued

    def _stage(
        self, stack: ExitStack, steps: Schedule, simulate: bool, stored: Run | None
    ) -> tuple[Clock, Rehearsal | None, dict[str, Instrument]]:
        if not simulate:
            instruments = reachable(steps.campaign, needed(steps))
            stack.enter_context(own_bench(instruments))
            return Clock(), None, instruments
        # The world is built at the campaign's start, so that it ages alike in every process.
        clock = VirtualClock(steps.campaign.start.timestamp(), self.speed)
        rehearsal = stack.enter_context(rehearse(steps, clock))
        if stored and stored.state != "queued":
            clock.skip_to(stored.last_active().timestamp() + 1)
        return clock, rehearsal, rehearsal.instruments

    def _execute(
        self, executor: Executor, log: RunLog, operator: Operator, rehearsal: Rehearsal | None
    ) -> Run:
        """The results are stored first, so that a run marked as finished always has them."""
        measured = False
        try:
            operator.begun(log.run)
            executor.execute()
            measured = True
            record = self._store_results(log, rehearsal)
        except BaseException as error:
            with suppress(StorageError, InputError):
                if isinstance(error, KeyboardInterrupt):
                    log.end("interrupted", "The operator stopped the run.")
                else:
                    log.end("failed", str(error))
                if not measured:
                    self._store_results(log, rehearsal)
            raise
        log.end("finished", "Every step was done.")
        return record.refreshed()

    def _store_results(self, log: RunLog, rehearsal: Rehearsal | None) -> Run:
        record = open_run(self.path, log.run)
        for name, result in record.results.items():
            truth = {}
            if rehearsal and result.figures:
                method = record.measurements[name].procedure.method
                truth = rehearsal.truth(result, record.corrected(name), method)
            log.result(name, result, truth)
        return record


def _open_log(
    log: RunLog,
    steps: Schedule,
    instruments: dict[str, Instrument],
    bench: Bench,
    clock: Clock,
    operator: Operator,
) -> None:
    # `boresight sim` can be reached like any bench, and gives itself away by name.
    virtual = any(SIGNATURE in identity for identity in bench.identities.values())
    if log.resumed:
        for text in log.resume(bench.identities, virtual):
            operator.warn(text)
        return
    log.result("plan", steps.plan, {})
    log.begin(steps, instruments, bench.identities, virtual)
    if (start := steps.campaign.schedule.start) and clock.now() > start.timestamp() + 60:
        operator.note(f"schedule.start was {show_time(start.timestamp())}, so the run begins now.")
