import json
import time
from pathlib import Path

import click

from boresight.cli.options import DEFAULT_DATABASE, PATH, boresight_command, wants_json


@boresight_command("serve", "campaigns --db results.sqlite")
@click.argument("folder", type=PATH, default=".")
@click.option(
    "--db",
    type=PATH,
    default=DEFAULT_DATABASE,
    show_default=True,
    help="The database for new runs, in FOLDER.",
)
@click.option("--port", type=click.IntRange(0, 65535), default=0, help="The port; else a free one.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def command(folder: Path, db: Path, port: int, no_browser: bool) -> None:
    """Open the operator's page for the campaigns and runs in a folder.

    It answers on this PC only. Ctrl-C ends it, and stops any run that it started.
    """
    import signal
    import webbrowser

    from boresight.cli.output import say
    from boresight.console.server import serving
    from boresight.control.clock import on_signals

    with on_signals(signal.default_int_handler), serving(folder, db, port) as address:
        say(f"The operator's page is at {address}\nKeep this window open. Ctrl-C ends it.")
        if wants_json():
            results = {"address": address}
            click.echo(json.dumps({"results": results, "uncertainty": {}, "warnings": []}))
        if not no_browser:
            webbrowser.open(address)
        while True:
            time.sleep(0.2)
