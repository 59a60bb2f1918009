"""Gain."""

from boresight.measurements.gain.comparison import GainComparison

__all__ = ["GainComparison"]
