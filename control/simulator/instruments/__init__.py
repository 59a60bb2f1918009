"""The virtual counterpart of each driver, written from the protocol and with its traps."""

from boresight.control.simulator.instruments.counterpart import Counterpart

__all__ = ["Counterpart"]
