"""From an instrument's table to a driver that is ready to speak."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from types import MappingProxyType

from boresight.control.clock import Clock
from boresight.control.drivers.link import Link
from boresight.control.drivers.roles import Attenuator, Device, Positioner, Sensor, Switch
from boresight.control.drivers.table import Driver, blaming_the_package, driver_named, drivers
from boresight.control.drivers.transcript import RecordedWire, Recorder, appending
from boresight.control.drivers.wire import VisaWire, Wire
from boresight.core.document import KeyProblem
from boresight.core.errors import located, suggestion
from boresight.core.plugins import load
from boresight.planner.equipment import Axis
from boresight.planner.instrument import Connection, Instrument

NO_AXES: Mapping[str, Axis] = MappingProxyType({})

_PROTOCOLS: Mapping[str, type] = {
    "analyzer": Sensor,
    "radiometer": Sensor,
    "positioner": Positioner,
    "attenuator": Attenuator,
    "switch": Switch,
}


class StandIn(Instrument):
    """Plays an instrument that a rehearsal lacks. Its axes take whichever channels are free."""


def stand_in(role: str, axes: Mapping[str, Axis] = NO_AXES, paced: bool = False) -> StandIn:
    """The first driver of a role; or GRBL, which can do all, where that cannot drive `axes`."""
    name = next(name for name in drivers() if drivers()[name].role == role)
    rotary = drivers()[name].rotary
    if paced or any(a.linear or (a.channel or key) not in rotary for key, a in axes.items()):
        name = "grbl"
    return StandIn(driver=name)


def check_instrument(instrument: Instrument, real: bool) -> None:
    """Refuse a table that its driver cannot use. Only a `real` instrument needs an address."""
    driver = driver_named(instrument.driver)
    given = instrument.model_fields_set - Connection.model_fields.keys()
    for key in sorted(given - {*driver.takes, *driver.needs}):
        raise KeyProblem(key, f"{instrument.driver} has no use for this. Remove it.")
    for key in driver.needs:
        if not getattr(instrument, key) and (real or key != "generator"):
            raise KeyProblem(key, f"{instrument.driver} needs this. Add it.")
    for key in ("resource", "generator") if real else ():
        if key == "resource" or key in driver.needs:
            _check_address(key, getattr(instrument, key), instrument.backend)


def _check_address(key: str, address: str, backend: str) -> None:
    """A vendor's library may know aliases, so it is trusted with any name."""
    from pyvisa import rname

    try:
        if backend == "@py" or not address:
            rname.parse_resource_name(address)
    except rname.InvalidResourceName:
        raise KeyProblem(
            key,
            f'"{address}" is not a VISA resource name. Write it like '
            '"TCPIP::127.0.0.1::5025::SOCKET", "GPIB0::8::INSTR" or, for COM3, "ASRL3::INSTR".',
        ) from None


def wiring(instrument: Instrument, axes: Mapping[str, Axis]) -> dict[str, str]:
    """The channel of each of a controller's axes. An error's key is one under `[axes]`."""
    driver = driver_named(instrument.driver)
    names = list(dict.fromkeys((*driver.rotary, *driver.linear)))
    spelling = {channel.lower(): channel for channel in names}
    asked = {name: axis.channel or name for name, axis in axes.items()}
    free = [c for c in names if c.lower() not in map(str.lower, asked.values())]
    found: dict[str, str] = {}
    for name, axis in axes.items():
        key, channel = f"{name}.channel", spelling.get(asked[name].lower())
        obvious = isinstance(instrument, StandIn) or (len(names) == 1 and not axis.channel)
        if channel is None and obvious:
            channel = free.pop(0) if free else names[0]
        suitable = driver.linear if axis.linear else driver.rotary
        if not suitable:
            raise KeyProblem(
                f"{name}.instrument",
                f"{instrument.driver} drives no {'linear' if axis.linear else 'rotary'} axis. "
                'Name another controller, or "hand".',
            )
        if channel not in suitable:
            raise KeyProblem(
                key,
                f"{instrument.driver} has no {'linear' if axis.linear else 'rotary'} channel "
                f'"{asked[name]}". {suggestion(asked[name], suitable)}',
            )
        if other := next((n for n, c in found.items() if c == channel), None):
            raise KeyProblem(
                key, f"{other} is on this channel already. Use another channel or controller."
            )
        if "steps_per_degree" in driver.needs and channel not in instrument.steps_per_degree:
            raise KeyProblem(key, f'add "{channel}" to its controller\'s steps_per_degree.')
        found[name] = channel
    return found


@contextmanager
def open_device(
    name: str, instrument: Instrument, clock: Clock, axes: Mapping[str, Axis] = NO_AXES
) -> Iterator[Device]:
    """The instrument's driver, which connects when it is first used. `axes` are by their names."""
    channels = {channel: axes[axis] for axis, channel in wiring(instrument, axes).items()}

    with ExitStack() as stack:
        recorder = None
        if instrument.transcript:
            file = stack.enter_context(appending(instrument.transcript))
            clock = recorder = Recorder(file, instrument, channels, clock)

        def wires(to: Instrument) -> Wire:
            return RecordedWire(VisaWire(to, clock), recorder) if recorder else VisaWire(to, clock)

        link = stack.enter_context(closing(Link(name, instrument, wires)))
        device = build(driver_named(instrument.driver), link, clock, channels)
        if recorder:
            recorder.watch(device)
        yield device


def build(driver: Driver, link: Link, clock: Clock, channels: Mapping[str, Axis]) -> Device:
    with located(f"instruments.{link.name}"), blaming_the_package(link.instrument.driver):
        make: Callable[..., Device] = load(driver.code)
        device = make(link, clock, channels) if driver.role == "positioner" else make(link, clock)
        if not isinstance(device, _PROTOCOLS[driver.role]):
            raise TypeError(f"{driver.code} lacks some of the methods of its role, {driver.role}")
    return device
