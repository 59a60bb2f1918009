"""One whole run: check, connect, execute, reduce."""

import math
import os
from contextlib import ExitStack, suppress
from pathlib import Path

from boresight.control.bench import connect, real_instruments
from boresight.control.clock import Clock, Controls, VirtualClock, WatchfulClock
from boresight.control.executor import Executor, Operator
from boresight.control.record import Run, open_run
from boresight.control.rehearsal import Rehearsal, rehearse
from boresight.control.simulator import SIGNATURE
from boresight.control.store.database import open_database
from boresight.control.store.log import RunLog
from boresight.core.errors import StorageError
from boresight.planner.campaign import Campaign
from boresight.planner.planning import plan
from boresight.planner.scheduling import Schedule, schedule


def run(
    campaign: Campaign | Schedule,
    database: str | os.PathLike[str] = "results.sqlite",
    *,
    simulate: bool = False,
    operator: Operator | None = None,
    controls: Controls | None = None,
    speed: float = math.inf,
) -> Run:
    """Measure a campaign into `database`, and return the stored run.

    With `simulate` it runs on the virtual range, `speed` times faster than life, and with no
    `operator` the questions answer themselves. After a fault or Ctrl-C, which are raised, the
    readings so far are kept and the finished measurements have their results.
    """
    steps = campaign if isinstance(campaign, Schedule) else schedule(campaign)
    design = plan(steps.campaign)
    controls, path = controls or Controls(), Path(database)
    with ExitStack() as stack:
        rehearsal = None
        if simulate:
            clock: Clock = VirtualClock(speed=speed)
            rehearsal = stack.enter_context(rehearse(steps, clock))
            instruments, operator = rehearsal.instruments, rehearsal.operator(operator)
        else:
            clock, instruments, operator = Clock(), real_instruments(steps), operator or Operator()
        watchful = WatchfulClock(clock, controls)
        bench = stack.enter_context(connect(instruments, watchful, steps.campaign.axes))
        executor = Executor(steps, bench, watchful, operator, controls)
        log = RunLog(stack.enter_context(open_database(path, create=True)), path, clock)
        # `boresight sim` can be reached like any bench, and gives itself away by name.
        virtual = simulate or any(SIGNATURE in name for name in bench.identities.values())
        log.begin(steps, instruments, bench.identities, virtual)
        log.result("plan", design, {})
        try:
            operator.begun(log.run)
            executor.execute(log)
        except BaseException as error:
            with suppress(StorageError):
                if isinstance(error, KeyboardInterrupt):
                    log.end("interrupted", "The operator stopped the run.")
                else:
                    log.end("failed", str(error))
                _store_results(path, log, rehearsal)
            raise
        log.end("finished", "Every step was done.")
        return _store_results(path, log, rehearsal)


def _store_results(path: Path, log: RunLog, rehearsal: Rehearsal | None) -> Run:
    record = open_run(path, log.run)
    for name, result in record.results.items():
        truth = rehearsal.truth(result, record.readings(name)) if rehearsal else {}
        log.result(name, result, truth)
    return record
