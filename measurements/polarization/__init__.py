"""Polarization."""

from boresight.measurements.polarization.ellipse import circular, ludwig3

__all__ = ["circular", "ludwig3"]
