"""Figures of radiation patterns."""

from boresight.measurements.pattern.cuts import PatternCuts
from boresight.measurements.pattern.interpolation import (
    Interpolator,
    conical_cut,
    directivity,
    great_circle,
)
from boresight.measurements.pattern.phase_centre import PhaseCentre
from boresight.measurements.pattern.spheres import SpherePatterns

__all__ = [
    "Interpolator",
    "PatternCuts",
    "PhaseCentre",
    "SpherePatterns",
    "conical_cut",
    "directivity",
    "great_circle",
]
