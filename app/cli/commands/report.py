from pathlib import Path

import click

from boresight.cli.options import PATH, boresight_command, database_option, force_option, run_option


@boresight_command("report", "--db results.sqlite --out report.html")
@database_option
@run_option
@click.option("--out", type=PATH, help="The file to write; else report-N.html for run N.")
@force_option
def command(database: Path, number: int | None, out: Path | None, force: bool) -> None:
    """Write a run's report as one HTML file."""
    from boresight.cli.output import finish_plainly
    from boresight.control import open_run
    from boresight.report import write_report

    run = open_run(database, number)
    path = write_report(run, out or Path(f"report-{run.id}.html"), overwrite=force)
    finish_plainly(f"Wrote {path}", run=run.id, simulated=run.simulated, files=[str(path)])
