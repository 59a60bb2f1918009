from pathlib import Path

import click

from boresight.cli.options import PATH, boresight_command, force_option, out_option


@boresight_command("qualify", "site-vswr.toml --out site.html")
@click.argument("file", type=PATH)
@out_option
@force_option
def command(file: Path, out: Path | None, force: bool) -> None:
    """Judge a chamber or a range from your own probe readings."""
    from boresight.cli.output import finish
    from boresight.planner.methods import reduce

    finish(reduce(file), out, force)
