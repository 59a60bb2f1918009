"""Methods that judge a range."""

from boresight.planner.methods import Method

_ROWS = (
    (
        "free-space-vswr",
        "Quiet-zone reflectivity from the ripple that a moving probe meets",
        "reflectivity:FreeSpaceVswr",
    ),
    (
        "pattern-comparison",
        "Quiet-zone reflectivity from cuts repeated at several places",
        "reflectivity:PatternComparison",
    ),
    (
        "field-probe",
        "Taper, ripple, phase and cross-polar level, and the largest zone that passes",
        "field:FieldProbe",
    ),
    (
        "echo-diagnosis",
        "Each stray signal's level, direction and delay, and where it comes from",
        "field:EchoDiagnosis",
    ),
    ("site-vswr", "Site VSWR in the manner of CISPR 16-1-4", "emc:SiteVswr"),
    ("nsa", "Normalized site attenuation, over a ground plane or in free space", "emc:Nsa"),
    ("field-uniformity", "Field uniformity in the manner of IEC 61000-4-3", "emc:FieldUniformity"),
    ("ota-ripple", "The ripple test of a chamber for handsets", "handset:OtaRipple"),
    (
        "quiet-zone-quality",
        "Scatter of a horn's level over places and orientations in the zone",
        "handset:QuietZoneQuality",
    ),
    (
        "absorber-reflectivity",
        "An absorber's echo against a metal plate's",
        "arch:AbsorberReflectivity",
    ),
)

METHODS = tuple(
    Method(
        name,
        summary,
        f"ranges.qualification:{kind.partition(':')[2]}",
        f"planner.procedures.qualification.{kind}Procedure",
    )
    for name, summary, kind in _ROWS
)
