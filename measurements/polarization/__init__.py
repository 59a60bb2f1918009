"""Polarization."""

from boresight.measurements.components import circular, ludwig3

__all__ = ["circular", "ludwig3"]
