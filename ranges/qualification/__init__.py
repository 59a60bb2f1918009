"""Whether a built range is good enough, and where its echoes come from."""

from boresight.ranges.qualification.arch import AbsorberReflectivity
from boresight.ranges.qualification.diagnosis import EchoDiagnosis
from boresight.ranges.qualification.field_probe import FieldProbe
from boresight.ranges.qualification.free_space_vswr import FreeSpaceVswr
from boresight.ranges.qualification.handset import OtaRipple, QuietZoneQuality
from boresight.ranges.qualification.nsa import Nsa
from boresight.ranges.qualification.pattern_comparison import PatternComparison
from boresight.ranges.qualification.site_vswr import SiteVswr
from boresight.ranges.qualification.uniformity import FieldUniformity

__all__ = [
    "AbsorberReflectivity",
    "EchoDiagnosis",
    "FieldProbe",
    "FieldUniformity",
    "FreeSpaceVswr",
    "Nsa",
    "OtaRipple",
    "PatternComparison",
    "QuietZoneQuality",
    "SiteVswr",
]
