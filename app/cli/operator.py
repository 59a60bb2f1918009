"""The operator at a terminal: a progress bar, and questions to confirm."""

import math
from pathlib import Path

from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

from boresight.cli.output import console, print_result, say
from boresight.control import Operator, Run, run
from boresight.core.display import show_duration
from boresight.planner import Campaign, Schedule, plan, schedule
from boresight.planner.scheduling import Entry
from boresight.planner.steps import Ask


class TerminalOperator(Operator):
    def __init__(self, steps: Schedule, agree: bool) -> None:
        self._agree = agree
        self.run: int | None = None
        self.bar = Progress(
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            TaskProgressColumn(),
            TextColumn("{task.fields[left]} left"),
            console=console(),
            transient=True,
        )
        left = show_duration(steps.duration)
        self._task = self.bar.add_task("", total=len(steps.entries), left=left)

    def begun(self, run: int) -> None:
        self.run = run
        self.bar.start()

    def ask(self, question: Ask) -> str:
        if self._agree:
            self.bar.console.print(f"· {question.text}", style="dim")
            return "done by the virtual range"
        self.bar.stop()
        say(f"\n{question.text}", "bold")
        self.bar.console.bell()
        try:
            remark = self.bar.console.input(
                "The RF is off. Press Enter when done, after any remark for the log: ", markup=False
            )
        except EOFError:
            return super().ask(question)
        self.bar.start()
        return remark.strip() or "done"

    def progress(self, done: int, entry: Entry, remaining: float) -> None:
        left = show_duration(remaining)
        self.bar.update(self._task, completed=done, description=entry.measurement, left=left)

    def warn(self, text: str) -> None:
        self.bar.stop()
        say(text, "bold red")


def conduct(
    file: Path, database: Path, simulate: bool, agree: bool, speed: float = math.inf
) -> Run:
    """Show the plan's verdicts, then run the campaign with this terminal as its operator."""
    campaign = Campaign.read(file)
    steps = schedule(campaign)
    print_result(plan(campaign), budget=False)
    where = "the virtual range" if simulate else "the range"
    say(f"{len(steps.entries)} steps, about {show_duration(steps.duration)} on {where}.")
    for warning in steps.warnings:
        say(f"Warning: {warning}", "yellow")
    operator = TerminalOperator(steps, agree)
    try:
        return run(steps, database, simulate=simulate, operator=operator, speed=speed)
    except BaseException:
        operator.bar.stop()
        if operator.run is not None:
            say(f"Run {operator.run} stopped early. Its readings so far are in {database}.")
        raise
    finally:
        operator.bar.stop()
