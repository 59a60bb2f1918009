from pathlib import Path

import click

from boresight.cli.options import PATH, boresight_command, wants_json


@boresight_command("doctor", "chamber.toml")
@click.argument("file", type=PATH)
@click.option("--sim", is_flag=True, help="Ask the virtual range's instruments instead.")
@click.option("--transcripts", type=PATH, help="Save what is said in this folder, for `replay`.")
def command(file: Path, sim: bool, transcripts: Path | None) -> None:
    """Check that each listed instrument answers. Nothing moves, and no RF is turned on."""
    from boresight.cli.output import exit_with, print_result
    from boresight.control.checkup import check_bench
    from boresight.core import InstrumentError
    from boresight.planner import Campaign

    result = check_bench(Campaign.read(file), simulate=sim, transcripts=transcripts)
    if not wants_json():
        print_result(result)
    elif not result.passed:
        click.echo(result.verdicts[0].advice, err=True)
    exit_with(result.to_json(), 0 if result.passed else InstrumentError.exit_status)
