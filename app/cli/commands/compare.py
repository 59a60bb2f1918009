from pathlib import Path
from typing import TYPE_CHECKING

import click

from boresight.cli.options import (
    DEFAULT_DATABASE,
    PATH,
    boresight_command,
    force_option,
    out_option,
)
from boresight.cli.reading import reading_options

if TYPE_CHECKING:
    from boresight.core.reading_options import ReadingOptions


@boresight_command("compare", "1 2 --db results.sqlite --out change.html")
@click.argument("first", type=click.Path())
@click.argument("second", type=click.Path())
@click.option("--db", type=PATH, default=DEFAULT_DATABASE, show_default=True, help="The database.")
@click.option("--measurement", help="Only the measurement of this name.")
@out_option
@force_option
@reading_options
def command(
    first: str,
    second: str,
    db: Path,
    measurement: str | None,
    out: Path | None,
    force: bool,
    options: "ReadingOptions",
) -> None:
    """Show what changed between two runs, reductions or data files.

    FIRST and SECOND are each a run's number, another database (its latest run, or FILE:NUMBER),
    a file for `reduce` or `qualify`, or a data file such as a solver's pattern.
    """
    from boresight.cli.output import finish
    from boresight.comparing import as_one, compare

    changes = compare(first, second, database=db, measurement=measurement, options=options)
    finish(as_one(changes), out, force)
