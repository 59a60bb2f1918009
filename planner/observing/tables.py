"""A campaign's tables about the sky and the receiver that listens to it."""

from boresight.core.document import Section
from boresight.measurements.radiometry.radiometer import Radiometer
from boresight.ranges.sky.observatory import Observatory


class SkyTables(Section):
    observatory: Observatory | None = None
    radiometer: Radiometer = Radiometer()
