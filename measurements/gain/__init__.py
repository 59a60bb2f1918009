"""Gain."""

from boresight.measurements.gain.absolute import Mirror, ThreeAntenna, TwoAntenna, TwoIdentical
from boresight.measurements.gain.comparison import GainComparison, PartialGains
from boresight.measurements.gain.extrapolation import Extrapolation
from boresight.measurements.gain.ground import GroundReflectionGain

__all__ = [
    "Extrapolation",
    "GainComparison",
    "GroundReflectionGain",
    "Mirror",
    "PartialGains",
    "ThreeAntenna",
    "TwoAntenna",
    "TwoIdentical",
]
