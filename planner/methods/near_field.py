"""Near-field scans."""

from boresight.planner.methods import Method

METHODS = tuple(
    Method(
        f"{kind.lower()}-near-field",
        summary,
        f"measurements.nearfield:{kind}NearField",
    )
    for kind, summary in (
        ("Planar", "The far field and the aperture field, from a scan of a plane"),
        ("Cylindrical", "The far field of a fan beam, from a scan of a cylinder"),
        ("Spherical", "The whole far field and its modes, from a scan of a sphere"),
    )
)
