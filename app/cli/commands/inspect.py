from pathlib import Path
from typing import TYPE_CHECKING

import click

from boresight.cli.options import PATH, boresight_command, force_option, out_option
from boresight.cli.reading import reading_options

if TYPE_CHECKING:
    from boresight.core.reading_options import ReadingOptions


@boresight_command("inspect", "antenna.s1p --out antenna.html")
@click.argument("datafile", type=PATH)
@click.option("--port", type=click.IntRange(1), default=1, help="Which port's match to show.")
@out_option
@force_option
@reading_options
def command(
    datafile: Path, port: int, out: Path | None, force: bool, options: "ReadingOptions"
) -> None:
    """Show the figures and plots of a data file.

    Its format is recognized by its content. The notes say what was assumed.
    """
    from boresight.cli.output import finish
    from boresight.measurements.inspection import inspect

    finish(inspect(datafile, port, options), out, force)
