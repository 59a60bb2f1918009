from pathlib import Path

import click

from boresight.cli.options import PATH, boresight_command, force_option, out_option


@boresight_command("qualify", "traverses.toml --out chamber.html --save qualified.toml")
@click.argument("file", type=PATH)
@out_option
@click.option("--save", type=PATH, help="Keep the reflectivity as a .toml file, for campaigns.")
@force_option
def command(file: Path, out: Path | None, save: Path | None, force: bool) -> None:
    """Judge a chamber or a range from your own probe readings."""
    from boresight.cli.output import finish
    from boresight.planner.methods import reduce

    result = reduce(file)
    if save is not None:
        from boresight.planner.qualifying.record import save_record

        result += save_record(result, file, save, overwrite=force)
    finish(result, out, force)
