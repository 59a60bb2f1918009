"""Near-field scans on a plane, a cylinder or a sphere, and their far fields."""

from boresight.measurements.nearfield.methods import (
    CylindricalNearField,
    PlanarNearField,
    SphericalNearField,
)
from boresight.measurements.nearfield.scan import CYLINDER, PLANE, SPHERE, Scan
from boresight.measurements.nearfield.spherical import on_grid

__all__ = [
    "CYLINDER",
    "PLANE",
    "SPHERE",
    "CylindricalNearField",
    "PlanarNearField",
    "Scan",
    "SphericalNearField",
    "on_grid",
]
