"""Options that commands share."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

PATH = click.Path(path_type=Path)
DEFAULT_DATABASE = Path("results.sqlite")

Body = Callable[..., None]


def _remember(ctx: click.Context, option: click.Parameter, value: bool) -> None:
    if value:
        ctx.meta[str(option.name)] = True


def _flag(name: str, text: str) -> Callable[[Any], Any]:
    return click.option(name, is_flag=True, expose_value=False, callback=_remember, help=text)


debug_option = _flag("--debug", "Show a traceback with any error.")
force_option = click.option("--force", is_flag=True, help="Overwrite files that exist.")
run_option = click.option("--run", "number", type=int, help="The run's number; else the latest.")
out_option = click.option("--out", type=PATH, help="Draw it too, as .html, .png, .svg or .pdf.")


def boresight_command(name: str, example: str) -> Callable[[Body], click.Command]:
    """A command with `--json`, `--debug` and an example in its help."""

    def decorate(body: Body) -> click.Command:
        made = click.command(name, epilog=f"\b\nExample:\n  boresight {name} {example}")(body)
        _flag("--json", "Print only JSON on standard output.")(made)
        debug_option(made)
        return made

    return decorate


def wants_json() -> bool:
    return bool(click.get_current_context().meta.get("json"))


def database_option(body: Body) -> Body:
    """Gives `database`, which may be typed after --db or on its own."""

    @click.argument("named", metavar="[DATABASE]", type=PATH, required=False)
    @click.option(
        "--db", type=PATH, default=DEFAULT_DATABASE, show_default=True, help="The database."
    )
    @functools.wraps(body)
    def wrapped(named: Path | None, db: Path, **others: Any) -> None:
        body(database=named or db, **others)

    return wrapped
