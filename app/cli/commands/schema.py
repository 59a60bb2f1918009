import json
from pathlib import Path

import click

from boresight.cli.options import PATH, boresight_command, force_option


@boresight_command("schema", "--out boresight.schema.json")
@click.option("--out", type=PATH, default="boresight.schema.json", show_default=True)
@force_option
def command(out: Path, force: bool) -> None:
    """Write the JSON Schema of the TOML files, for an editor."""
    from boresight.cli.output import finish_plainly
    from boresight.core.files import write_file
    from boresight.keys import json_schema

    write_file(out, json.dumps(json_schema(), ensure_ascii=False) + "\n", overwrite=force)
    words = f"Wrote {out}. Start a TOML file beside it with the line:  #:schema ./{out.name}"
    finish_plainly(words, files=[str(out)])
