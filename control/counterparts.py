"""Putting the virtual counterpart of an instrument where its driver can reach it."""

from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager

from boresight.control.drivers.opening import NO_AXES, stand_in, wiring
from boresight.control.drivers.table import blaming_the_package, driver_named
from boresight.control.simulator.instruments.counterpart import Counterpart, Fitting
from boresight.control.simulator.instruments.faults import Faults
from boresight.control.simulator.server import serve
from boresight.control.simulator.world import World
from boresight.core.plugins import load
from boresight.planner.equipment import Axis
from boresight.planner.instrument import Instrument

# A big antenna's fields can take longer to compute than an instrument takes to reply.
_PATIENCE = 60.0


def counterpart_of(
    world: World, name: str, instrument: Instrument, axes: Mapping[str, Axis] = NO_AXES
) -> Counterpart:
    channels = wiring(instrument, axes)
    fitting = Fitting(
        name=name,
        axes={channel: world.axes[axis] for axis, channel in channels.items()},
        linear={channel for axis, channel in channels.items() if axes[axis].linear},
        swap_ports=instrument.swap_ports,
        sections=instrument.sections,
        paths={path: [*relays.items()] for path, relays in instrument.paths.items()},
        steps_per_degree={str(key): n for key, n in instrument.steps_per_degree.items()},
    )
    with blaming_the_package(instrument.driver):
        kind: type[Counterpart] = load(driver_named(instrument.driver).counterpart)
    return kind(world, fitting)


def served(
    world: World,
    name: str,
    instrument: Instrument,
    axes: Mapping[str, Axis] = NO_AXES,
    port: int = 0,
    faults: Faults | None = None,
    generator_port: int = 0,
) -> AbstractContextManager[Instrument]:
    """Serve an instrument on 127.0.0.1, and give its table with the address that reaches it."""
    driver = driver_named(instrument.driver)
    if not driver.counterpart:
        other = stand_in(driver.role, axes, driver.paced)
        instrument = other.model_copy(update={"paths": instrument.paths})
    counterpart = counterpart_of(world, name, instrument, axes)
    return on_ports(counterpart, instrument, port, generator_port, faults)


@contextmanager
def on_ports(
    counterpart: Counterpart,
    instrument: Instrument,
    port: int = 0,
    generator_port: int = 0,
    faults: Faults | None = None,
) -> Iterator[Instrument]:
    # A rehearsal is kept out of the transcript, which is to show what real hardware says.
    changes: dict[str, object] = {"backend": "@py", "reply_end": None, "transcript": None}
    changes["timeout"] = faults.timeout if faults else _PATIENCE
    with ExitStack() as stack:
        for key, each, at in (
            ("resource", counterpart, port),
            ("generator", counterpart.generator, generator_port),
        ):
            if each is not None:
                at = stack.enter_context(serve(faults.wrap(each) if faults else each, at))
                changes[key] = f"TCPIP::127.0.0.1::{at}::SOCKET"
        yield instrument.model_copy(update=changes)
