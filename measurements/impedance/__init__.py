"""Input impedance and match."""

from boresight.measurements.impedance.match import Impedance
from boresight.measurements.impedance.mutual import MutualImpedance
from boresight.measurements.impedance.wheeler import WheelerCap

__all__ = ["Impedance", "MutualImpedance", "WheelerCap"]
