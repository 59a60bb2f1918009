"""Spherical waves: a pattern as mode coefficients, and coefficients as a pattern."""

from boresight.measurements.waves.modes import Modes

__all__ = ["Modes"]
