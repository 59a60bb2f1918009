"""Whether a built range is good enough, and where its echoes come from."""

from boresight.ranges.qualification.free_space_vswr import FreeSpaceVswr
from boresight.ranges.qualification.nsa import Nsa
from boresight.ranges.qualification.site_vswr import SiteVswr
from boresight.ranges.qualification.uniformity import FieldUniformity

__all__ = ["FieldUniformity", "FreeSpaceVswr", "Nsa", "SiteVswr"]
