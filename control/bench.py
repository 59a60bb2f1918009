"""The instruments that a schedule needs: finding, connecting and making them safe."""

import signal
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field

from boresight.control.clock import Clock, on_signals
from boresight.control.drivers import check_instrument, drivers, open_device, wiring
from boresight.control.drivers.roles import Attenuator, Device, Positioner, Sensor, Switch
from boresight.core.document import KeyProblem
from boresight.core.errors import BoresightError, suggestion
from boresight.planner.campaign import Campaign
from boresight.planner.equipment import Axis
from boresight.planner.instrument import Instrument
from boresight.planner.scheduling import Schedule


def roles_of(schedule: Schedule) -> dict[str, str]:
    """What each instrument that the steps name must be."""
    return {**schedule.roles, **controllers(schedule.campaign, schedule.reach)}


def controllers(campaign: Campaign, moved: Iterable[str]) -> dict[str, str]:
    """Those of these axes, and of any axis whose position says where they may go."""
    axes = list(moved)
    axes += [n for region in campaign.keep_out if set(region.axes) & {*axes} for n in region.axes]
    return {campaign.axes[n].instrument: "positioner" for n in axes if campaign.axes[n].motorized}


def axes_of(campaign: Campaign, controller: str) -> dict[str, Axis]:
    return {name: axis for name, axis in campaign.axes.items() if axis.instrument == controller}


def needed(schedule: Schedule) -> dict[str, Instrument | None]:
    """The instrument for each name that the steps use, or None where the campaign has none."""
    found = listed(schedule.campaign, roles_of(schedule))
    for name, key in slow_scans(schedule).items():
        if (instrument := found[name]) and not drivers()[instrument.driver].paced:
            raise schedule.campaign.error(
                f"{key}.continuous",
                f"its sweeps are too long for the axis's speed, and {instrument.driver} cannot "
                "be slowed. Take fewer points, a wider if_bandwidth or a larger step; or slow the "
                "axis at its controller and correct its speed here.",
            )
    return found


def slow_scans(schedule: Schedule) -> dict[str, str]:
    """The controllers that a continuous scan must slow down, each with that scan's key."""
    axes = schedule.campaign.axes
    return {
        axes[scan.axis].instrument: measurement.key
        for measurement in schedule.measurements
        for scan in schedule.shares[measurement.name].scans
        if scan.speed < axes[scan.axis].speed
    }


def listed(campaign: Campaign, roles: Mapping[str, str]) -> dict[str, Instrument | None]:
    """A name stands for the instrument so called, or else for the only one that has that role."""
    for name, instrument in campaign.instruments.items():
        with _blaming(campaign, f"instruments.{name}"):
            check_instrument(instrument, real=False)
    found = {name: _find(campaign, name, role) for name, role in roles.items()}
    for name, controller in found.items():
        if controller:
            with _blaming(campaign, "axes"):
                wiring(controller, axes_of(campaign, name))
    return found


def _find(campaign: Campaign, name: str, role: str) -> Instrument | None:
    able = {n: i for n, i in campaign.instruments.items() if drivers()[i.driver].role == role}
    if name in campaign.instruments and name not in able:
        names = [key for key, driver in drivers().items() if driver.role == role]
        problem = f"this is not a driver for the {role}. {suggestion('', names)}"
        raise campaign.error(f"instruments.{name}.driver", problem)
    if name == role and name not in able and len(able) == 1:
        [(other, instrument)] = able.items()
        return None if axes_of(campaign, other) else instrument
    return able.get(name)


def reachable(campaign: Campaign, found: Mapping[str, Instrument | None]) -> dict[str, Instrument]:
    """`found`, with an error for any instrument that is missing or has no address."""
    real = {}
    for name, instrument in found.items():
        if instrument is None:
            raise campaign.error(
                f"instruments.{name}",
                f"it is needed. Add [instruments.{name}] with a driver and a resource, "
                "or rehearse with --sim.",
            )
        key = next(key for key, table in campaign.instruments.items() if table is instrument)
        with _blaming(campaign, f"instruments.{key}"):
            check_instrument(instrument, real=True)
        real[name] = instrument
    return real


@contextmanager
def _blaming(campaign: Campaign, table: str) -> Iterator[None]:
    try:
        yield
    except KeyProblem as error:
        raise campaign.error(f"{table}.{error.key}", error.problem) from None


@dataclass
class Bench:
    """Connected instruments, by name. `channels` has each motorized axis's."""

    devices: dict[str, Device] = field(default_factory=dict)
    sensors: dict[str, Sensor] = field(default_factory=dict)
    positioners: dict[str, Positioner] = field(default_factory=dict)
    attenuators: dict[str, Attenuator] = field(default_factory=dict)
    switches: dict[str, Switch] = field(default_factory=dict)
    identities: dict[str, str] = field(default_factory=dict)
    channels: dict[str, str] = field(default_factory=dict)
    polls: dict[str, float] = field(default_factory=dict)

    @contextmanager
    def connected(
        self, instruments: Mapping[str, Instrument], clock: Clock, campaign: Campaign
    ) -> Iterator[None]:
        """With these too, once each of them has answered."""
        with ExitStack() as stack:
            for name, instrument in instruments.items():
                axes = axes_of(campaign, name)
                device = stack.enter_context(open_device(name, instrument, clock, axes))
                self.identities[name], self.devices[name] = device.identify(), device
                if isinstance(device, Positioner):
                    self.positioners[name] = device
                    self.channels |= wiring(instrument, axes)
                    self.polls[name] = drivers()[instrument.driver].poll
                elif isinstance(device, Sensor):
                    self.sensors[name] = device
                elif isinstance(device, Attenuator):
                    self.attenuators[name] = device
                elif isinstance(device, Switch):
                    self.switches[name] = device
            yield

    def identify(self) -> None:
        for device in self.devices.values():
            device.identify()

    def make_safe(self) -> list[str]:
        """Stop the axes, then the RF. Each is tried whatever befalls the others.

        Returns a warning for each that could not be made safe.
        """
        faults = []
        for name in sorted(self.devices, key=lambda name: name not in self.positioners):
            for last_try in (False, True):  # the second is on a fresh connection
                try:
                    self.devices[name].make_safe()
                    break
                except BoresightError as error:
                    if last_try:
                        faults.append(f"NOT MADE SAFE, so stop it by hand: {error}")
        return faults

    @contextmanager
    def left_safe(self, warn: Callable[[str], None]) -> Iterator[None]:
        """However the block ends, Ctrl-C and a plain kill included, the bench is made safe."""
        with on_signals(signal.default_int_handler):
            try:
                yield
            finally:
                with on_signals(signal.SIG_IGN):  # a second Ctrl-C must not cut the stop short
                    for fault in self.make_safe():
                        warn(fault)
