import math
from pathlib import Path

import click

from boresight.cli.options import DEFAULT_DATABASE, PATH, boresight_command


@boresight_command("run", "campaign.toml --sim --yes")
@click.argument("file", type=PATH)
@click.option("--sim", is_flag=True, help="Rehearse on the virtual range.")
@click.option("--db", type=PATH, default=DEFAULT_DATABASE, show_default=True, help="The database.")
@click.option("--yes", is_flag=True, help="With --sim, answer every question.")
@click.option(
    "--speed",
    type=click.FloatRange(0, min_open=True),
    default=math.inf,
    help="With --sim, times faster than life; else flat out.",
)
def command(file: Path, sim: bool, db: Path, yes: bool, speed: float) -> None:
    """Measure a campaign, and log every reading."""
    from boresight.cli.operator import conduct
    from boresight.cli.output import finish_run
    from boresight.core import InputError

    if yes and not sim:
        raise InputError(
            "on a real range somebody must do what is asked. Drop --yes, or add --sim.", "--yes"
        )
    run = conduct(file, db, sim, yes, speed)
    finish_run(run, f"Stored as run {run.id} of {db}. Next: boresight report --db {db}")
