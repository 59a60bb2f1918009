import math
from pathlib import Path

import click

from boresight.cli.options import DEFAULT_DATABASE, PATH, boresight_command

yes_option = click.option("--yes", is_flag=True, help="In a rehearsal, answer every question.")
speed_option = click.option(
    "--speed",
    type=click.FloatRange(0, min_open=True),
    default=math.inf,
    help="In a rehearsal, times faster than life; else flat out.",
)


def refuse_yes(cure: str) -> None:
    from boresight.core import InputError

    raise InputError(f"on a real range somebody must do what is asked. {cure}", "--yes")


@boresight_command("run", "campaign.toml --sim --yes")
@click.argument("files", metavar="FILE...", type=PATH, nargs=-1, required=True)
@click.option("--sim", is_flag=True, help="Rehearse on the virtual range.")
@click.option("--db", type=PATH, default=DEFAULT_DATABASE, show_default=True, help="The database.")
@yes_option
@speed_option
def command(files: tuple[Path, ...], sim: bool, db: Path, yes: bool, speed: float) -> None:
    """Measure a campaign, and log every reading.

    Several files make a queue: all are checked first, and each becomes a run of its own.
    """
    from boresight.cli.operator import conduct_all, finish_runs

    if yes and not sim:
        refuse_yes("Drop --yes, or add --sim.")
    finish_runs(conduct_all(files, db, sim, yes, speed))
