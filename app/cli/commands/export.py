from pathlib import Path

import click

from boresight.cli.options import (
    PATH,
    boresight_command,
    database_option,
    force_option,
    run_option,
    wants_json,
)


@boresight_command("export", "--db results.sqlite --format touchstone")
@database_option
@run_option
@click.option("--out", type=PATH, default="export", show_default=True, help="The folder.")
@click.option(
    "--format",
    "formats",
    type=click.Choice(["csv", "touchstone", "xlsx", "msi", "cut", "sph", "ffs", "ffd"]),
    multiple=True,
    help="Only this format; may be repeated. By default CSV and Touchstone.",
)
@force_option
def command(
    database: Path, number: int | None, out: Path, formats: tuple[str, ...], force: bool
) -> None:
    """Write a run's results, readings and patterns for other programs."""
    from boresight.cli.output import exit_with, say
    from boresight.control import open_run
    from boresight.control.export import DEFAULT_FORMATS, export
    from boresight.core.files import Remarks

    run, remarks = open_run(database, number), Remarks()
    paths = export(run, out, formats or DEFAULT_FORMATS, overwrite=force, remarks=remarks)
    if not wants_json():
        say("\n".join(f"Wrote {path}" for path in paths) or "This run has nothing in that format.")
        for warning in remarks.warnings:
            say(f"Warning: {warning}", "yellow")
    results = {"run": run.id, "simulated": run.simulated, "files": [str(path) for path in paths]}
    exit_with({"results": results, "uncertainty": {}, "warnings": remarks.warnings})
