from pathlib import Path
from typing import TYPE_CHECKING

import click

from boresight.cli.options import PATH, boresight_command, force_option
from boresight.cli.reading import reading_options

if TYPE_CHECKING:
    from boresight.core.reading_options import ReadingOptions


@boresight_command("convert", "patch.ffe patch.msi")
@click.argument("source", metavar="IN", type=PATH)
@click.argument("target", metavar="OUT", type=PATH)
@force_option
@reading_options
def command(source: Path, target: Path, force: bool, options: "ReadingOptions") -> None:
    """Write a data file in another format, and say what is lost.

    OUT's ending chooses: .s1p, .s2p and so on, or .ts; .msi, .cut, .sph, .ffs or .ffd; .csv or
    .xlsx; or for plots .png, .svg, .pdf or .html.
    """
    from boresight.cli.output import finish
    from boresight.measurements.conversion import convert
    from boresight.measurements.inspection import inspect

    if target.suffix.lower() in (".png", ".svg", ".pdf", ".html", ".htm"):
        finish(inspect(source, options=options), target, force)
    finish(convert(source, target, options, overwrite=force))
