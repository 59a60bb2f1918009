"""The instruments that a schedule needs: finding, connecting and making them safe."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field

from boresight.control.clock import Clock
from boresight.control.drivers import check_instrument, drivers, open_device, wiring
from boresight.control.drivers.roles import Forgetful, Positioner, Sensor
from boresight.core.errors import BoresightError, InputError, suggestion
from boresight.planner.campaign import Campaign
from boresight.planner.equipment import BY_HAND, Axis
from boresight.planner.instrument import Instrument
from boresight.planner.scheduling import Schedule
from boresight.planner.steps import Configure, Move

DRIVERS = drivers()


def needed(schedule: Schedule) -> dict[str, Instrument | None]:
    """The instrument for each name that the steps use, or None where the campaign has none.

    A name stands for the instrument so called, or else for the only one that has that role.
    """
    campaign = schedule.campaign
    for name, instrument in campaign.instruments.items():
        if instrument.driver not in DRIVERS:
            problem = (
                f'"{instrument.driver}" is not a driver. {suggestion(instrument.driver, DRIVERS)}'
            )
            raise campaign.error(f"instruments.{name}.driver", problem)
    roles: dict[str, str] = {}
    for entry in schedule.entries:
        if isinstance(entry.step, Configure):
            roles[entry.step.instrument] = entry.step.instrument
        elif isinstance(entry.step, Move):
            roles |= {campaign.axes[axis].instrument: "positioner" for axis in entry.step.target}
    roles.pop(BY_HAND, None)
    return {name: _find(campaign, name, role) for name, role in roles.items()}


def _find(campaign: Campaign, name: str, role: str) -> Instrument | None:
    able = {n: i for n, i in campaign.instruments.items() if DRIVERS[i.driver].role == role}
    if name in campaign.instruments and name not in able:
        drivers = [key for key, driver in DRIVERS.items() if driver.role == role]
        problem = f"this is not a driver for the {role}. {suggestion('', drivers)}"
        raise campaign.error(f"instruments.{name}.driver", problem)
    if name == role and name not in able and len(able) == 1:
        return next(iter(able.values()))
    return able.get(name)


def real_instruments(schedule: Schedule) -> dict[str, Instrument]:
    """`needed`, with an error for any that is missing or has no address."""
    found = {}
    for name, instrument in needed(schedule).items():
        if instrument is None:
            raise schedule.campaign.error(
                f"instruments.{name}",
                f"the schedule needs it. Add [instruments.{name}] with a driver and a resource, "
                "or rehearse with --sim.",
            )
        try:
            check_instrument(instrument, real=True)
        except InputError as error:
            raise schedule.campaign.error(f"instruments.{name}.resource", error.problem) from None
        found[name] = instrument
    return found


@dataclass
class Bench:
    """Connected instruments, by name."""

    sensors: dict[str, Sensor] = field(default_factory=dict)
    positioners: dict[str, Positioner] = field(default_factory=dict)
    identities: dict[str, str] = field(default_factory=dict)
    channels: dict[str, str] = field(default_factory=dict)

    def make_safe(self) -> list[str]:
        """Stop the axes, then the RF. Each is tried whatever befalls the others.

        Returns the faults of those that could not be made safe.
        """
        faults = []
        for device in (*self.positioners.values(), *self.sensors.values()):
            for last_try in (False, True):  # the second is on a fresh connection
                try:
                    device.make_safe()
                    break
                except BoresightError as error:
                    if last_try:
                        faults.append(str(error))
        return faults


@contextmanager
def connect(
    instruments: Mapping[str, Instrument], clock: Clock, axes: Mapping[str, Axis]
) -> Iterator[Bench]:
    """A bench on which every instrument has answered."""
    bench = Bench()
    with ExitStack() as stack:
        for name, instrument in instruments.items():
            own = {key: axis for key, axis in axes.items() if axis.instrument == name}
            bench.channels |= wiring(instrument, own)
            device = stack.enter_context(open_device(name, instrument, clock, own))
            bench.identities[name] = device.identify()
            if isinstance(device, Forgetful) and not device.knows_position():
                device.home()
            if isinstance(device, Positioner):
                bench.positioners[name] = device
            elif isinstance(device, Sensor):
                bench.sensors[name] = device
        yield bench
