"""Asking each instrument of a bench how it is, without moving or setting anything."""

import math
import re
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

from boresight.control.bench import axes_of, controllers, listed, needed, reachable
from boresight.control.clock import Clock, VirtualClock
from boresight.control.counterparts import served
from boresight.control.drivers import open_device, wiring
from boresight.control.drivers.roles import Busy, Forgetful, Positioner, Reporting
from boresight.control.locks import own_bench
from boresight.control.rehearsal import virtual_range
from boresight.control.simulator import SIGNATURE
from boresight.core.display import Value, show
from boresight.core.errors import InputError, InstrumentError
from boresight.core.result import Result, Table, Verdict, unit_of
from boresight.planner.campaign import Campaign
from boresight.planner.equipment import Axis
from boresight.planner.instrument import Instrument
from boresight.planner.scheduling import schedule

_INSTRUMENTS = {
    "name": "Instrument",
    "driver": "Driver",
    "identity": "Identity",
    "reply_s": "Reply",
    "state": "State",
}
_AXES = {
    "name": "Axis",
    "channel": "Channel",
    "position": "Position",
    "limits": "Limits",
    "travel": "Controller's travel",
}


def whole_bench(campaign: Campaign, used: Mapping[str, Instrument]) -> dict[str, Instrument]:
    """`used` and every listed instrument, each by the name that axes and steps know it by."""
    found = listed(campaign, controllers(campaign, campaign.axes))
    known = {name: table for name, table in found.items() if table} | dict(used)
    if not (known or campaign.instruments):
        raise campaign.error("instruments", "none is listed. Add one like [instruments.analyzer].")
    return {
        next((name for name, other in known.items() if other is table), key): table
        for key, table in campaign.instruments.items()
    } | known


def _lacks(campaign: Campaign) -> Iterator[str]:
    found = listed(campaign, controllers(campaign, campaign.axes))
    try:
        found |= needed(schedule(campaign)) if campaign.measure else {}
    except InputError as error:
        yield f"The campaign cannot be run as it is. {error}"
    for name, instrument in found.items():
        if instrument is None:
            yield f"A run needs [instruments.{name}] too."


def check_bench(
    campaign: Campaign, *, simulate: bool = False, transcripts: Path | None = None
) -> Result:
    """It passes if every instrument answers. One that does not keeps no other from being asked."""
    instruments = whole_bench(campaign, {})
    checkup = _Checkup(campaign, VirtualClock() if simulate else Clock())
    checkup.warnings += _lacks(campaign)
    with ExitStack() as stack:
        if simulate:
            world = virtual_range(campaign, checkup.clock)
            instruments = {
                name: stack.enter_context(served(world, name, table, axes_of(campaign, name)))
                for name, table in instruments.items()
            }
        else:
            instruments = reachable(campaign, instruments)
        for name, instrument in instruments.items():
            if transcripts:
                file = transcripts / f"{re.sub(r'[^A-Za-z0-9_-]', '_', name)}.jsonl"
                instrument = instrument.model_copy(update={"transcript": file})
            checkup.visit(name, instrument)
    return checkup.result()


@dataclass
class _Checkup:
    campaign: Campaign
    clock: Clock
    instruments: list[tuple[Value, ...]] = field(default_factory=list)
    axes: list[tuple[Value, ...]] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def visit(self, name: str, instrument: Instrument) -> None:
        identity, seconds, state = "no answer", None, {}
        axes = axes_of(self.campaign, name)
        try:
            with (
                own_bench({name: instrument}),
                open_device(name, instrument, self.clock, axes) as device,
            ):
                identity = device.identify()
                began = time.perf_counter()  # the first call also had to connect
                device.identify()
                seconds = time.perf_counter() - began
                state = dict(device.state()) if isinstance(device, Reporting) else {}
                if axes and isinstance(device, Positioner):
                    self._visit_axes(name, instrument, device)
        except InstrumentError as error:
            self.faults.append(str(error))
        if state.get("rf") == "on":
            self.warnings.append(f"The {name}'s RF is on. Turn it off before anybody goes in.")
        if state.get("correction") == "off":
            self.warnings.append(
                f"The {name}'s correction is off. Calibrate it, or recall a state."
            )
        if SIGNATURE in identity:
            self.warnings.append("Simulated: the virtual range answered, not an instrument.")
        told = ", ".join(_setting(key, value) for key, value in state.items())
        self.instruments.append((name, instrument.driver, identity, seconds, told))

    def _visit_axes(self, name: str, instrument: Instrument, device: Positioner) -> None:
        lost = isinstance(device, Forgetful) and not device.knows_position()
        position, travel = {} if lost else device.position(), device.limits()
        if lost:
            self.warnings.append(
                f"The {name} does not know its position. It will be homed, or you will be asked, "
                "before it moves."
            )
        if isinstance(device, Busy) and device.moving():
            self.warnings.append(f"The {name} is moving.")
        axes = axes_of(self.campaign, name)
        for key, channel in wiring(instrument, axes).items():
            axis = axes[key]
            at = None if lost else axis.from_controller(position[channel])
            low, high = sorted(
                map(axis.from_controller, travel.get(channel, (-math.inf, math.inf)))
            )
            span = f"{axis.show(low)} to {axis.show(high)}" if high - low < math.inf else "not told"
            place = "not known" if at is None else axis.show(at)
            self.axes.append((key, f"{name} {channel}", place, axis.show_limits(), span))
            self.warnings += _doubts(key, axis, at, low, high)

    def result(self) -> Result:
        count, advice = len(self.instruments), "\n".join(self.faults)
        return Result(
            "Instruments",
            verdicts=(
                Verdict(
                    "Instruments without a fault",
                    count - len(self.faults),
                    "at least",
                    count,
                    "",
                    advice,
                ),
            ),
            tables=(
                Table("Instruments", _INSTRUMENTS, tuple(self.instruments)),
                Table("Axes", _AXES, tuple(self.axes)),
            ),
            warnings=tuple(dict.fromkeys(self.warnings)),
        )


def _doubts(name: str, axis: Axis, at: float | None, low: float, high: float) -> Iterator[str]:
    if at is not None and not axis.allows(at, 4 * axis.tolerance):
        yield (
            f"The {name} axis stands at {axis.show(at)}, beyond its limits. Look at its cable and "
            "its offset, then bring it back with `boresight jog`."
        )
    if axis.limits[0] < low - 1e-9 or axis.limits[1] > high + 1e-9:
        yield (
            f"The {name} axis's limits are wider than its controller's travel. Narrow them, or "
            "give it an offset."
        )


def _setting(key: str, value: str | float) -> str:
    unit = unit_of(key)
    label = key.rpartition("_")[0] if unit else key
    return f"{label.replace('_', ' ')} {show(value, unit)}"
