"""Results on the terminal: tables for people, or JSON for programs."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import click
from rich import box
from rich.console import Console
from rich.table import Table as Grid

from boresight.cli.options import wants_json
from boresight.core.result import Result
from boresight.report import sheets

if TYPE_CHECKING:
    from boresight.control import Run

_STYLES = {"pass": "green", "FAIL": "bold red"}


def console() -> Console:
    """Where words for people go: standard error when standard output is for JSON."""
    return Console(stderr=wants_json(), markup=False, highlight=False, emoji=False)


def say(text: str, style: str | None = None) -> None:
    console().print(text, style=style, soft_wrap=True)


def print_sheet(sheet: sheets.Sheet) -> None:
    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for heading in sheet.headings:
        grid.add_column(heading, overflow="fold")
    for row in sheet.rows:
        grid.add_row(*row, style=_STYLES.get(row[-1]))
    if sheet.title:
        say(sheet.title, "italic")
    console().print(grid)
    say("")


def print_result(
    result: Result, truth: Mapping[str, float] | None = None, budget: bool = True
) -> None:
    say(f"\n{result.title}\n", "bold")
    for sheet in (
        *sheets.tables(result, leading=True),
        sheets.figures(result, truth or {}),
        sheets.verdicts(result),
        *sheets.tables(result),
    ):
        if sheet.rows:
            print_sheet(sheet)
    for sheet in sheets.budgets(result, result.headline)[:1] if budget else ():
        print_sheet(sheet)
    for advice in sheets.advice(result):
        say(advice, "red")
    for warning in result.warnings:
        say(f"Warning: {warning}", "yellow")
    for note in result.notes if budget else ():
        say(note, "dim")


def finish(result: Result, out: Path | None = None, force: bool = False) -> NoReturn:
    """Print a result and then draw it, which is slower. Exit with 1 if a verdict failed."""
    written = []
    if out is not None and result.products:
        from boresight.measurements.conversion.targets import is_writable, write_products

        if is_writable(out):
            result, written = write_products(result, out, overwrite=force), [out]
    if not wants_json():
        print_result(result)
    if out is not None and not written:
        from boresight.report import write_result

        written = write_result(result, out, overwrite=force)
    for path in () if wants_json() else written:
        say(f"Wrote {path}")
    exit_with(result.to_json())


def finish_run(run: "Run", *closing: str) -> NoReturn:
    """The same for every result of a run. One that could not be reduced counts as bad input."""
    if not wants_json():
        for name, result in run.results.items():
            print_result(sheets.named(name, result), run.truth(name), budget=False)
        say(
            "\n± is the expanded uncertainty (k = 2) of the terms in the report's budgets.",
            "dim",
        )
        if run.simulated:
            from boresight.control.record import SIMULATED

            say(SIMULATED, "bold magenta")
        for line in closing:
            say(line)
    barren = [r for r in run.results.values() if not r.figures and run.state == "finished"]
    for result in barren:
        click.echo(result.warnings[0], err=True)
    exit_with(run.to_json(), 2 if barren else 0)


def exit_with(document: Mapping[str, Any], status: int = 0) -> NoReturn:
    if wants_json():
        click.echo(json.dumps(document, allow_nan=False))
    click.get_current_context().exit(status or int(document["results"].get("passed") is False))


def finish_plainly(words: str, **results: Any) -> NoReturn:
    """For a command whose outcome is not a measurement."""
    if not wants_json():
        say(words)
    exit_with({"results": results, "uncertainty": {}, "warnings": []})
