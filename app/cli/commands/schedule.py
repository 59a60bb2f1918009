from pathlib import Path

import click

from boresight.cli.options import PATH, boresight_command


@boresight_command("schedule", "campaign.toml --steps")
@click.argument("file", type=PATH)
@click.option("--steps", "every_step", is_flag=True, help="List every step.")
def command(file: Path, every_step: bool) -> None:
    """Show a campaign's steps, duration and questions. Nothing moves."""
    from boresight.cli.output import finish
    from boresight.control.bench import needed
    from boresight.core import Result
    from boresight.planner import Campaign, schedule

    steps = schedule(Campaign.read(file))
    missing = tuple(
        f"There is no [instruments.{name}] yet, so this can only be rehearsed."
        for name, instrument in needed(steps).items()
        if instrument is None
    )
    finish(steps.summary(every_step) + Result("", warnings=missing))
