"""Sweeps, patterns and scans, and the pure reductions that turn them into figures."""

from boresight.measurements.cut import Cut
from boresight.measurements.network import Network
from boresight.measurements.sphere import Pattern

__all__ = ["Cut", "Network", "Pattern"]
