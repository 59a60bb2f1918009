from pathlib import Path

import click

from boresight.cli.options import PATH, boresight_command, database_option, force_option, run_option


@boresight_command("export", "--db results.sqlite --format touchstone")
@database_option
@run_option
@click.option("--out", type=PATH, default="export", show_default=True, help="The folder.")
@click.option(
    "--format",
    "formats",
    type=click.Choice(["csv", "touchstone"]),
    multiple=True,
    help="Only this format.",
)
@force_option
def command(
    database: Path, number: int | None, out: Path, formats: tuple[str, ...], force: bool
) -> None:
    """Write a run's results and readings as CSV and Touchstone."""
    from boresight.cli.output import finish_plainly
    from boresight.control import open_run
    from boresight.control.export import FORMATS, export

    run = open_run(database, number)
    files = [str(path) for path in export(run, out, formats or FORMATS, overwrite=force)]
    words = "\n".join(f"Wrote {file}" for file in files) or "This run has nothing in that format."
    finish_plainly(words, run=run.id, simulated=run.simulated, files=files)
