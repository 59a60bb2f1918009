from pathlib import Path

import click

from boresight.cli.options import PATH, boresight_command, force_option, out_option, wants_json


@boresight_command("plan", "campaign.toml --out range.png")
@click.argument("file", type=PATH)
@out_option
@click.option("--no-drawing", is_flag=True, help="Do not write FILE-plan.html.")
@force_option
def command(file: Path, out: Path | None, no_drawing: bool, force: bool) -> None:
    """Say whether a range will do, and draw it.

    The drawing goes to FILE-plan.html in this folder, unless --out names another place.
    """
    from boresight.cli.output import finish
    from boresight.core import Result
    from boresight.planner import Campaign, plan

    result = plan(campaign := Campaign.read(file))
    if campaign.measure:
        note = f"The moves are not checked here: `boresight schedule {file}` does that."
        result += Result("", notes=(note,))
    if out is None and result.charts and not (no_drawing or wants_json()):
        out = Path(f"{file.stem}-plan.html")
    finish(result, out, force)
