from pathlib import Path

import click

from boresight.cli.options import PATH, boresight_command


@boresight_command("replay", "transcripts/analyzer.jsonl")
@click.argument("transcript", type=PATH)
def command(transcript: Path) -> None:
    """Test a driver against a saved conversation with an instrument."""
    from boresight.cli.output import finish_plainly
    from boresight.control.drivers.replay import replay

    played = replay(transcript)
    agreed = f"{' and '.join(played.drivers)} agrees with all {played.calls} recorded calls."
    finish_plainly(
        f"{transcript}, {played.difference}" if played.difference else agreed,
        passed=played.difference is None,
        **played._asdict(),
    )
