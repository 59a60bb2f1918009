"""Methods that judge a range."""

from boresight.planner.methods import Method


def _row(name: str, summary: str, kind: str, module: str = "") -> Method:
    procedure = f"planner.procedures.qualification.{module}:{kind}Procedure" if module else None
    return Method(name, summary, f"ranges.qualification:{kind}", procedure)


METHODS = (
    _row(
        "free-space-vswr",
        "Quiet-zone reflectivity from the ripple that a moving probe meets",
        "FreeSpaceVswr",
    ),
    _row("site-vswr", "Site VSWR in the manner of CISPR 16-1-4", "SiteVswr"),
    _row("nsa", "Normalized site attenuation, over a ground plane or in free space", "Nsa"),
    _row("field-uniformity", "Field uniformity in the manner of IEC 61000-4-3", "FieldUniformity"),
)
