"""Steps in words."""

from collections.abc import Mapping
from datetime import UTC, datetime

from boresight.core.display import show, show_duration
from boresight.planner.campaign import Campaign
from boresight.planner.steps import (
    Acquire,
    Ask,
    Follow,
    MeterSettings,
    Move,
    Scan,
    Settings,
    Step,
    Switch,
    Wait,
    WaitUntil,
)


def by_hand(
    campaign: Campaign, target: Mapping[str, float], position: Mapping[str, float]
) -> Ask | None:
    """The request to make the part of a move that no motor makes, if there is any."""
    moves = {
        name: at
        for name, at in target.items()
        if not campaign.axes[name].motorized and position.get(name) != at
    }
    if not moves:
        return None
    return Ask(f"{describe(Move(moves), campaign)}.", {f"axis.{n}": at for n, at in moves.items()})


def describe(step: Step, campaign: Campaign) -> str:
    match step:
        case Move():
            aims = (f"{name} to {campaign.axes[name].show(at)}" for name, at in step.target.items())
            return f"Move {', '.join(aims)}"
        case Follow():
            return f"Point {' and '.join(step.positions)} where the source is by then"
        case Acquire():
            ranging = f", ranging the {step.ranging.attenuator}" if step.ranging else ""
            return f"Read the {step.instrument} ({step.label}){ranging}"
        case Scan():
            axis = campaign.axes[step.axis]
            return (
                f"{describe(Move(step.target), campaign)}, and sweep {step.sweeps} times while "
                f"{step.axis} goes on to {axis.show(step.stop)} at {axis.show(step.speed)}/s"
            )
        case Switch():
            return f"Set the {step.instrument} to {show(step.state, 'dB')}"
        case Ask():
            return f"Ask: {step.text}"
        case Wait():
            return f"Wait {show_duration(step.seconds)} {step.reason}".strip()
        case WaitUntil():
            return f"Wait until {show_time(step.time.timestamp())} {step.reason}".strip()
    return f"Set the {step.instrument} to {_settings(step.settings)}"


def show_time(seconds: float) -> str:
    return f"{datetime.fromtimestamp(seconds, UTC):%Y-%m-%d %H:%M:%S} UTC"


def _settings(settings: Settings) -> str:
    if isinstance(settings, MeterSettings):
        return f"{settings.samples} × {show(settings.integration, 's')}"
    return (
        f"{', '.join(settings.parameters)}, {settings.points} points, "
        f"{show(settings.start, 'Hz')} to {show(settings.stop, 'Hz')}, "
        f"{show(settings.power_dbm, 'dBm')}"
    )
