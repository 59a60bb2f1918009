"""The operator at a terminal: a progress bar, and questions to confirm."""

import math
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import NoReturn

import click
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

from boresight.cli.output import console, finish_run, print_result, say
from boresight.control import Operator, Run, open_run, run
from boresight.core.display import show_duration
from boresight.planner import Campaign, Schedule
from boresight.planner.steps import Ask, Entry


class TerminalOperator(Operator):
    """With `agree`, it says yes to every question. `runs` are those that it has seen begin."""

    def __init__(self, agree: bool, place: str = "the range") -> None:
        self._agree, self._place, self._console = agree, place, console()
        self.runs: list[int] = []
        self._bar = Progress(
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            TaskProgressColumn(),
            TextColumn("{task.fields[left]} left"),
            console=self._console,
            transient=True,
        )
        self._task = self._bar.add_task("", left="")

    def planned(self, schedule: Schedule) -> None:
        self._bar.stop()
        print_result(
            replace(schedule.plan, figures=schedule.plan.headline, tables=()), budget=False
        )
        takes = show_duration(schedule.duration)
        say(f"{len(schedule.entries)} steps, about {takes} on {self._place}.")
        for warning in schedule.warnings:
            say(f"Warning: {warning}", "yellow")
        self._bar.reset(self._task, total=len(schedule.entries), left=takes)

    def begun(self, run: int) -> None:
        self.runs.append(run)
        self._bar.start()

    def ask(self, question: Ask) -> str:
        if self._agree:
            self.note(question.text)
            return "done by the virtual range"
        self._bar.stop()
        self._console.print(f"\n{question.text}", style="bold")
        self._console.bell()
        self._console.print(
            "The RF is off. Press Enter when done, after any remark for the log: ", end=""
        )
        if not (remark := _typed_line()):
            self._console.print()
            return super().ask(question)
        if self.runs:
            self._bar.start()
        return remark.strip() or "done"

    def progress(self, done: int, entry: Entry, remaining: float) -> None:
        left = show_duration(remaining)
        self._bar.update(self._task, completed=done, description=entry.measurement, left=left)

    def note(self, text: str) -> None:
        self._console.print(f"· {text}", style="dim", soft_wrap=True)

    def warn(self, text: str) -> None:
        self._console.print(text, style="bold red", soft_wrap=True)

    @contextmanager
    def attending(self, database: Path) -> Iterator[None]:
        """Clear the bar afterwards, and say how to go on if a run stopped early."""
        try:
            yield
        except BaseException:
            self._bar.stop()
            if self.runs:
                say(
                    f"Run {self.runs[-1]} stopped early. Its readings are kept, and "
                    f"`boresight resume --db {database}` carries on."
                )
            raise
        self._bar.stop()


def _typed_line() -> str:
    """Unbuffered, because a thread that waits on a buffer keeps Python from ending."""
    if sys.stdin is None:
        return ""
    if (raw := getattr(getattr(sys.stdin, "buffer", None), "raw", None)) is None:
        return sys.stdin.readline()
    return str(raw.readline().decode(sys.stdin.encoding, "replace"))


def place_of(simulate: bool) -> str:
    return "the virtual range" if simulate else "the range"


def conduct(file: Path, database: Path, simulate: bool, agree: bool) -> Run:
    """Show the plan's verdicts, then run the campaign with this terminal as its operator."""
    return conduct_all([file], database, simulate, agree)[0]


def conduct_all(
    files: Sequence[Path], database: Path, simulate: bool, agree: bool, speed: float = math.inf
) -> list[Run]:
    first, *then = map(Campaign.read, files)
    operator = TerminalOperator(agree, place_of(simulate))
    with operator.attending(database):
        last = run(first, database, simulate=simulate, operator=operator, speed=speed, then=then)
    return [*(open_run(database, number) for number in operator.runs[:-1]), last]


def finish_runs(runs: Sequence[Run]) -> NoReturn:
    """The last run's results and a line on each before it. Any failed verdict gives status 1."""
    *earlier, last = runs
    lines = [
        f"Run {run.id}, {run.title}: {'passed' if run.passed else 'a verdict FAILED'}. "
        f"See boresight runs --db {run.database} --run {run.id}"
        for run in earlier
    ]
    lines.append(
        f"Stored as run {last.id} of {last.database}. Next: boresight report --db {last.database}"
    )
    try:
        finish_run(last, *lines)
    except click.exceptions.Exit as end:
        status = end.exit_code or int(not all(run.passed for run in earlier))
    click.get_current_context().exit(status)
