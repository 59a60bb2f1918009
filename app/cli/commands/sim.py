import json
import re
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

import click

from boresight.cli.options import PATH, boresight_command, wants_json

if TYPE_CHECKING:
    from boresight.control.simulator.world import World
    from boresight.planner.equipment import Axis
    from boresight.planner.instrument import Instrument
    from boresight.planner.steps import Ask

_LOCAL = re.compile(r"TCPIP\d*::(?:127\.0\.0\.1|localhost)::(\d{1,5})::SOCKET", re.IGNORECASE)


@boresight_command("sim", "campaign.toml")
@click.argument("file", type=PATH)
def command(file: Path) -> None:
    """Serve a campaign's virtual instruments in real time, until Ctrl-C.

    Each listens on 127.0.0.1: at its port if the file names one there, or else at a free one.
    """
    from boresight.control.bench import axes_of
    from boresight.control.checkup import whole_bench
    from boresight.control.clock import Clock
    from boresight.control.counterparts import served
    from boresight.control.rehearsal import cast_for, virtual_range
    from boresight.planner import Campaign, schedule

    campaign = Campaign.read(file)
    steps = schedule(campaign) if campaign.measure else None
    cast = whole_bench(campaign, cast_for(steps) if steps else {})
    world = virtual_range(campaign, Clock())
    with ExitStack() as stack:
        reachable = {}
        for name, table in cast.items():
            axes = axes_of(campaign, name)
            port, other = _port(table.resource), _port(table.generator)
            key = next((key for key, own in campaign.instruments.items() if own is table), name)
            reachable[key] = stack.enter_context(
                served(world, name, table, axes, port, generator_port=other)
            )
            _announce(key, reachable[key], axes)
        if wants_json():
            results = {key: table.resource for key, table in reachable.items()}
            click.echo(json.dumps({"results": results, "uncertainty": {}, "warnings": []}))
        _operate(world, list(steps.questions().values()) if steps else [])


def _port(resource: str) -> int:
    return int(local[1]) if (local := _LOCAL.fullmatch(resource)) else 0


def _announce(name: str, table: "Instrument", axes: Mapping[str, "Axis"]) -> None:
    """The lines that make a campaign reach an instrument."""
    from boresight.cli.output import say
    from boresight.control.drivers import wiring

    say(f"[instruments.{_bare(name)}]")
    for key in ("driver", "resource", "generator"):
        if getattr(table, key):
            say(f"{key} = {json.dumps(getattr(table, key))}")
    for path, relays in table.paths.items():
        states = ", ".join(f"{relay} = {state}" for relay, state in relays.items())
        say(f"paths.{_bare(path)} = {{ {states} }}")
    for axis, channel in wiring(table, axes).items():
        if channel != (axes[axis].channel or axis):
            say(f'# and in [axes.{_bare(axis)}]: channel = "{channel}"')
    say("")


def _bare(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else json.dumps(key, ensure_ascii=False)


def _operate(world: "World", questions: Sequence["Ask"]) -> None:
    """Be the operator's hands on the virtual range, for ever."""
    from boresight.cli.output import say

    if questions:
        say("Press Enter here to do the next thing that the operator is asked, or type its number:")
    for number, question in enumerate(questions, 1):
        say(f"{number:3}  {question.text}")
    say("Serving. Ctrl-C ends it.")
    done = 0
    for line in sys.stdin if questions else ():
        typed = line.strip() or str(done + 1)
        if typed.isdecimal() and 1 <= int(typed[:9]) <= len(questions):
            done = int(typed[:9])
            world.arrange(questions[done - 1].setup)
            say(f"Done: {questions[done - 1].text}")
        else:
            say(f"Type a number from 1 to {len(questions)}.")
    while True:  # standard input may be closed, as it is for a background job
        time.sleep(1)
