"""Input impedance and match."""

from boresight.measurements.impedance.match import Impedance

__all__ = ["Impedance"]
