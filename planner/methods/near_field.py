"""Near-field scans."""

from boresight.planner.methods import Method

METHODS = (
    Method(
        "planar-near-field",
        "The far field and the aperture's field, from a scan of a plane",
        "measurements.nearfield:PlanarNearField",
        "planner.procedures.nearfield.planar:PlanarProcedure",
    ),
    Method(
        "cylindrical-near-field",
        "The far field of a fan beam, from a scan of a cylinder",
        "measurements.nearfield:CylindricalNearField",
        "planner.procedures.nearfield.turning:CylindricalProcedure",
    ),
    Method(
        "spherical-near-field",
        "The whole far field and its modes, from a scan of a sphere",
        "measurements.nearfield:SphericalNearField",
        "planner.procedures.nearfield.turning:SphericalProcedure",
    ),
)
