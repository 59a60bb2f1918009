from pathlib import Path

import click

from boresight.cli.options import PATH, boresight_command


@boresight_command("demo", "--out demo")
@click.option("--out", type=PATH, default="boresight-demo", show_default=True, help="The folder.")
def command(out: Path) -> None:
    """Run a whole campaign on the virtual range.

    A campaign.toml that is in the folder already is kept and run, so you can edit it and try again.
    """
    from boresight import starters
    from boresight.cli.operator import conduct
    from boresight.cli.output import finish_run, say
    from boresight.report import write_report

    campaign = out / "campaign.toml"
    if campaign.exists():
        say(f"Using the {campaign} that is there already.")
    else:
        starters.write("demo", campaign)
    run = conduct(campaign, out / "results.sqlite", simulate=True, agree=True)
    finish_run(run, f"Open {write_report(run, out / 'report.html')}")
