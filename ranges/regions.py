"""Field regions, and the phase curvature that a finite distance leaves."""

import math

COUPLING_WAVELENGTHS = 10  # the induction field is then 36 dB below the radiated one
AXIAL_DEPTHS = 10  # the level then changes by under 1 dB from front to back


def far_field_distance(size: float, wavelength: float) -> float:
    """2D²/λ, for an antenna whose largest dimension is `size`."""
    return 2 * size**2 / wavelength


def reactive_distance(size: float, wavelength: float) -> float:
    """The reach of the reactive field: λ/2π for a small antenna, 0.62·√(D³/λ) for a large one."""
    return max(wavelength / (2 * math.pi), 0.62 * math.sqrt(size**3 / wavelength))


def edge_phase(size: float, wavelength: float, distance: float) -> float:
    """Radians by which a point source's wave lags at the aperture's edge. Needs distance ≫ size."""
    return math.pi * size**2 / (4 * wavelength * distance)
