import json
import re
import sys
import time
from pathlib import Path

import click

from boresight.cli.options import PATH, boresight_command, wants_json

_LOCAL = re.compile(r"TCPIP\d*::(?:127\.0\.0\.1|localhost)::(\d{1,5})::SOCKET", re.IGNORECASE)


@boresight_command("sim", "campaign.toml")
@click.argument("file", type=PATH)
def command(file: Path) -> None:
    """Serve a campaign's virtual instruments in real time, until Ctrl-C.

    Each listens on 127.0.0.1: at its port if the campaign names one there, or else at a free one.
    """
    from boresight.cli.output import say
    from boresight.control.bench import needed
    from boresight.control.clock import Clock
    from boresight.control.rehearsal import rehearse
    from boresight.planner import Campaign, schedule

    steps = schedule(Campaign.read(file))
    ports = {
        name: int(local[1])
        for name, instrument in needed(steps).items()
        if instrument and (local := _LOCAL.fullmatch(instrument.resource))
    }
    questions = list(steps.questions().values())
    with rehearse(steps, Clock(), ports) as rehearsal:
        for name, served in rehearsal.instruments.items():
            say(f'[instruments.{name}]\ndriver = "{served.driver}"')
            say(f'resource = "{served.resource}"\n')
        say("Press Enter here to do the next thing that the operator is asked, or type its number:")
        for number, question in enumerate(questions, 1):
            say(f"{number:3}  {question.text}")
        if wants_json():
            results = {name: served.resource for name, served in rehearsal.instruments.items()}
            click.echo(json.dumps({"results": results, "uncertainty": {}, "warnings": []}))
        done = 0
        for line in sys.stdin:
            typed = line.strip() or str(done + 1)
            if typed.isdecimal() and 1 <= int(typed) <= len(questions):
                done = int(typed)
                rehearsal.world.arrange(questions[done - 1].setup)
                say(f"Done: {questions[done - 1].text}")
            else:
                say(f"Type a number from 1 to {len(questions)}.")
        while True:  # standard input is closed, as it is for a background job
            time.sleep(1)
