from pathlib import Path

import click

from boresight.cli.commands.run import refuse_yes, speed_option, yes_option
from boresight.cli.options import boresight_command, database_option, run_option


@boresight_command("resume", "--db results.sqlite")
@database_option
@run_option
@yes_option
@speed_option
@click.option("--as-stored", is_flag=True, help="Go on as it began, though its file has changed.")
def command(database: Path, number: int | None, yes: bool, speed: float, as_stored: bool) -> None:
    """Carry on with a run that stopped early, and any that are queued behind it."""
    from boresight.cli.operator import TerminalOperator, finish_runs, place_of
    from boresight.cli.output import say
    from boresight.control import open_run, resume
    from boresight.control.resuming import outstanding

    meant, left = outstanding(database, number)
    if not left:
        say(f"Run {meant.id} has finished already. To resume an earlier one, name it with --run.")
    if yes and not all(run.rehearsal for run in left):
        refuse_yes("Drop --yes.")
    operator = TerminalOperator(yes, place_of(meant.rehearsal))
    with operator.attending(database):
        last = resume(database, number, operator=operator, speed=speed, as_stored=as_stored)
    finish_runs([*(open_run(database, run.id) for run in left[:-1]), last])
