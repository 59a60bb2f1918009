"""The command line. Module NAME of `commands` holds the command NAME, as `command`.

A command imports what it needs when it runs, so that `--help` is quick.
"""

import importlib
import io
import pkgutil
import sys
from contextlib import closing
from typing import Any

import click

from boresight.cli import commands
from boresight.cli.bar import LateBar
from boresight.cli.options import debug_option

__all__ = ["main"]


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        found: click.Command = importlib.import_module(f"{commands.__name__}.{cmd_name}").command
        return found

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        known = self.list_commands(ctx)
        if args[0] not in known and not args[0].startswith("-") and not ctx.resilient_parsing:
            from boresight.core.errors import suggestion

            ctx.fail(f'"{args[0]}" is not a command. {suggestion(args[0], known)}')
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        from boresight.core.progress import watched

        for stream in (sys.stdout, sys.stderr):
            # Output that is piped on Windows has no Γ or λ.
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="replace")
        try:
            with closing(LateBar()) as bar, watched(bar):
                return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, BrokenPipeError):
            raise
        except (KeyboardInterrupt, click.Abort):
            click.echo("\nInterrupted.", err=True)
            ctx.exit(130)
        except Exception as error:
            if ctx.meta.get("debug"):
                raise
            from boresight.core.errors import BoresightError

            if isinstance(error, BoresightError):
                click.echo(str(error), err=True)
                ctx.exit(error.exit_status)
            click.echo(
                f"Boresight has a fault of its own ({type(error).__name__}: {error}). "
                "Run again with --debug, and send us what it prints.",
                err=True,
            )
            ctx.exit(3)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="boresight", prog_name="boresight")
@debug_option
def main() -> None:
    """Design antenna ranges, qualify chambers and run measurement campaigns.

    Start with `boresight demo`, which needs no instruments.
    """
