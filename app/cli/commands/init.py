from pathlib import Path

import click

from boresight import starters
from boresight.cli.options import PATH, boresight_command, force_option


@boresight_command("init", "campaign --out horn.toml")
@click.argument("kind", type=click.Choice(starters.kinds()), metavar="KIND")
@click.option("--out", type=PATH, help="The file to write; else KIND.toml.")
@force_option
def command(kind: str, out: Path | None, force: bool) -> None:
    """Write a commented starter file."""
    from boresight.cli.output import finish_plainly

    written = [str(path) for path in starters.write(kind, out or Path(f"{kind}.toml"), force)]
    finish_plainly(
        f"Wrote {', '.join(written)}. Its first lines say what to do next.", files=written
    )


command.help = f"{command.help}\n\nKIND is one of: {', '.join(starters.kinds())}."
