import click

from boresight.cli.options import boresight_command


def _names(ctx: click.Context, param: click.Parameter, start: str) -> list[str]:
    from boresight.keys import table_names
    from boresight.planner.methods import methods

    return [name for name in (*methods(), *table_names()) if name.startswith(start)]


@boresight_command("methods", "gain-comparison")
@click.argument("name", required=False, shell_complete=_names)
def command(name: str | None) -> None:
    """List the methods, or the keys of one.

    NAME may also be a table of a campaign, such as range, axes or simulation.
    """
    from boresight import keys
    from boresight.cli.output import finish
    from boresight.core.errors import InputError, suggestion
    from boresight.planner.methods import methods

    if name is None:
        finish(keys.list_methods())
    if name in methods():
        finish(keys.describe_method(methods()[name]))
    if name in keys.table_names():
        finish(keys.describe_table(name))
    cure = suggestion(name, [*methods(), *keys.table_names()])
    raise InputError(f"this is no method and no table. {cure}", name)
