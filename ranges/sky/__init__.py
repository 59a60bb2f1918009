"""The sky, all offline: where its sources are, how bright they are, and the air in between.

The reductions here are those that need that knowledge.
"""

from boresight.ranges.sky.antenna_temperature import AntennaTemperature
from boresight.ranges.sky.figure_of_merit import CarrierGOverT, GOverT
from boresight.ranges.sky.gain import RadioSourceGain
from boresight.ranges.sky.observatory import Observatory
from boresight.ranges.sky.scans import SourceScan

__all__ = [
    "AntennaTemperature",
    "CarrierGOverT",
    "GOverT",
    "Observatory",
    "RadioSourceGain",
    "SourceScan",
]
