"""The virtual counterpart of each driver. Each takes the world, and its axis on each channel."""

from collections.abc import Callable, Mapping

from boresight.control.simulator.instruments.pna import VirtualPna
from boresight.control.simulator.instruments.rotctld import VirtualRotctld
from boresight.control.simulator.instruments.voltmeter import VirtualVoltmeter
from boresight.control.simulator.server import Counterpart
from boresight.control.simulator.world import World

COUNTERPARTS: dict[str, Callable[[World, Mapping[str, str]], Counterpart]] = {
    "keysight-pna": lambda world, axes: VirtualPna(world),
    "rotctld": VirtualRotctld,
    "scpi-voltmeter": lambda world, axes: VirtualVoltmeter(world),
}
