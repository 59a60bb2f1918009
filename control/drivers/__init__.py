"""Instrument drivers, by the name that `driver =` gives."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from boresight.control.clock import Clock
from boresight.control.drivers.link import Link
from boresight.control.drivers.pna import Pna
from boresight.control.drivers.roles import Positioner, Sensor
from boresight.control.drivers.rotctld import Rotctld
from boresight.control.drivers.voltmeter import Voltmeter

__all__: list[str] = []


@dataclass(frozen=True)
class Driver:
    role: Literal["analyzer", "positioner", "radiometer"]
    make: Callable[[Link, Clock], Sensor | Positioner]


DRIVERS = {
    "keysight-pna": Driver("analyzer", Pna),
    "rotctld": Driver("positioner", Rotctld),
    "scpi-voltmeter": Driver("radiometer", Voltmeter),
}
