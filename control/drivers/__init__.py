"""Instrument drivers, and all that a driver in another package needs."""

from boresight.control.drivers.link import Framing, Link
from boresight.control.drivers.opening import check_instrument, open_device, stand_in, wiring
from boresight.control.drivers.roles import ReadBack
from boresight.control.drivers.scpi import Scpi
from boresight.control.drivers.table import Driver, drivers

__all__ = [
    "Driver",
    "Framing",
    "Link",
    "ReadBack",
    "Scpi",
    "check_instrument",
    "drivers",
    "open_device",
    "stand_in",
    "wiring",
]
