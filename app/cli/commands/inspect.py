from pathlib import Path

import click

from boresight.cli.options import PATH, boresight_command, force_option, out_option


@boresight_command("inspect", "antenna.s1p --out antenna.html")
@click.argument("datafile", type=PATH)
@click.option("--port", type=click.IntRange(1), default=1, help="Which port's match to show.")
@out_option
@force_option
def command(datafile: Path, port: int, out: Path | None, force: bool) -> None:
    """Show the figures and plots of a data file."""
    from boresight.cli.output import finish
    from boresight.measurements.inspection import inspect

    finish(inspect(datafile, port), out, force)
