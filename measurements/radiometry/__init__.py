"""Measurements made with noise. Those that need a model of the sky are in `ranges.sky`."""

from boresight.measurements.radiometry.efficiency import RadiometricEfficiency
from boresight.measurements.radiometry.radiator import HotRadiatorGain
from boresight.measurements.radiometry.radiator_pattern import HotRadiatorPattern
from boresight.measurements.radiometry.receiver import RadiometerCheck
from boresight.measurements.radiometry.scattering import RadiatorEfficiency

__all__ = [
    "HotRadiatorGain",
    "HotRadiatorPattern",
    "RadiatorEfficiency",
    "RadiometerCheck",
    "RadiometricEfficiency",
]
