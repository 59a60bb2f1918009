"""Figures of radiation patterns."""

from boresight.measurements.pattern.cuts import PatternCuts

__all__ = ["PatternCuts"]
