import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import click

from boresight.cli.options import boresight_command

if TYPE_CHECKING:
    from boresight.planner import Campaign


@boresight_command("jog", 'campaign.toml --azimuth "12 deg" --elevation "5 deg"')
@click.argument("words", metavar="FILE [--AXIS POSITION]...", nargs=-1, required=True)
@click.option("--by", "relative", is_flag=True, help="Move by these amounts, not to them.")
@click.option("--level", metavar="FREQUENCY", help="Then read the transmission at this frequency.")
@click.option("--sim", is_flag=True, help="On the virtual range.")
def command(words: tuple[str, ...], relative: bool, level: str | None, sim: bool) -> None:
    """Move axes by hand, within their limits, and say where they are.

    Each axis of the file is an option. With none, nothing moves. Ctrl-C stops a move.
    """
    from boresight.cli.operator import TerminalOperator
    from boresight.cli.output import finish
    from boresight.control import jog
    from boresight.core import Result
    from boresight.core.errors import located
    from boresight.core.result import Figure
    from boresight.core.units import FREQUENCY, parse
    from boresight.planner import Campaign
    from boresight.planner.routes import Router

    file, typed = _split(words)
    campaign = Campaign.read(file)
    target = dict(_target(campaign, typed, relative))
    with located("--level"):
        frequency = parse(level, FREQUENCY).value if level else None
    with located("jog"):
        Router(campaign).aim({} if relative else target)  # before any instrument is touched
    with jog(campaign, simulate=sim, operator=TerminalOperator(agree=sim)) as hand, located("jog"):
        position = hand.move(target, relative) if target else hand.position()
        figures = [
            Figure(f"{name}_m", name, at)
            if campaign.axes[name].linear
            else Figure(f"{name}_deg", name, math.degrees(at))
            for name, at in position.items()
        ]
        if frequency is not None:
            figures.append(Figure("level_db", "Level", hand.level(frequency), None, frequency))
        warnings = tuple(
            f"The {name} has not been homed, so its positions mean nothing yet."
            for name in hand.lost()
        )
    finish(Result("Virtual positions" if sim else "Positions", tuple(figures), warnings=warnings))


command.context_settings["ignore_unknown_options"] = True
command.context_settings["help_option_names"] = ["--help"]  # or -h would be found in "-2 inch"


def _split(words: Sequence[str]) -> tuple[str, dict[str, str]]:
    """The file, and the text given for each axis."""
    files, typed, rest = [], {}, iter(words)
    for word in rest:
        if not word.startswith("--"):
            files.append(word)
            continue
        name, _, text = word[2:].partition("=")
        if name in typed:
            raise click.UsageError(f"--{name} is given twice.")
        typed[name] = text or next(rest, "")
    if len(files) != 1:
        raise click.UsageError('Name one file, and put each position in quotes, like "12 deg".')
    return files[0], typed


def _target(
    campaign: "Campaign", typed: dict[str, str], relative: bool
) -> Iterator[tuple[str, float]]:
    from boresight.core import InputError, units
    from boresight.core.errors import located, suggestion

    if not campaign.axes:
        raise campaign.error("axes", "there are none. Add [axes.azimuth] with its limits.")
    for option, text in typed.items():
        name = option if option in campaign.axes else option.replace("-", "_")
        with located(f"--{option}"):
            if (axis := campaign.axes.get(name)) is None:
                raise InputError(f"there is no such axis. {suggestion(name, campaign.axes)}")
            if relative and not axis.motorized:
                raise InputError("it is moved by hand, so its position is not known. Drop --by.")
            yield name, units.parse(text, units.LENGTH if axis.linear else units.ANGLE).value
