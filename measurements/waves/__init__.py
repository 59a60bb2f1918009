"""Spherical waves: a pattern as mode coefficients, and coefficients as a pattern."""

from boresight.measurements.waves.modes import Modes, mode_count

__all__ = ["Modes", "mode_count"]
