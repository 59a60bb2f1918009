"""What every analyzer does alike: judging a sweep that is asked for, and what is read back."""

from collections.abc import Collection

import numpy as np

from boresight.control.drivers.link import Link
from boresight.control.drivers.scpi import confirmed
from boresight.core.display import show
from boresight.core.numeric import FloatArray
from boresight.planner.steps import Settings, SweepSettings

OURS = "boresight_"  # the start of the names of the traces that we add
TWO_PORT = ("S11", "S21", "S12", "S22")


def sweep_of(
    link: Link, settings: Settings, offered: Collection[str], cure: str = "Use a network analyzer."
) -> SweepSettings:
    """`settings`, if they are a sweep of parameters that this analyzer has."""
    if not isinstance(settings, SweepSettings):
        raise link.refusal("an analyzer cannot stand in for a meter. Check the driver's name.")
    for parameter in settings.parameters:
        if parameter not in offered:
            raise link.refusal(
                f"it cannot measure {parameter}, only {' and '.join(offered)}. {cure}"
            )
    return settings


def trace_name(parameter: str) -> str:
    return OURS + parameter.lower()


def even_axis(sweep: SweepSettings) -> FloatArray:
    return np.linspace(sweep.start, sweep.stop, sweep.points)


def confirm_axis(
    link: Link, wanted: SweepSettings, frequency: FloatArray, precision: float = 1e-9
) -> FloatArray:
    """The analyzer's own frequencies, if they are those that were asked for."""
    even = even_axis(wanted)
    worst = int(np.argmax(np.abs(frequency - even)))
    confirmed(link, "frequency", even[worst], frequency[worst], "Hz", 2 + precision * wanted.stop)
    return frequency


def cautions(wanted: SweepSettings, bandwidth: float, was: bool, now: bool) -> tuple[str, ...]:
    """Of a sweep with this IF bandwidth, whose correction `was` on or off and is `now`."""
    found = []
    if was and not now:
        found.append(
            "The analyzer's correction was on, and is off for this sweep. Calibrate it for "
            f"{', '.join(wanted.parameters)} from {show(wanted.start, 'Hz')} to "
            f"{show(wanted.stop, 'Hz')}."
        )
    if not 0.5 <= bandwidth / wanted.if_bandwidth <= 2:
        found.append(
            f"The analyzer's nearest IF bandwidth to {show(wanted.if_bandwidth, 'Hz')} is "
            f"{show(bandwidth, 'Hz')}, so its noise and its pace will not be as planned."
        )
    return tuple(found)


def on_or_off(state: bool) -> str:
    return "on" if state else "off"
