"""How large and how fine a near-field scan must be."""

import math

LEAST_WAVELENGTHS = 3  # from the antenna to the probe, for evanescent waves to have died


def largest_step(wavelength: float) -> float:
    """Along a plane, or along a cylinder's axis."""
    return wavelength / 2


def scan_length(side: float, separation: float, angle: float, probe_width: float = 0.0) -> float:
    """The travel that makes the pattern valid out to `angle`, past an antenna `side` long."""
    return side + probe_width + 2 * separation * math.tan(angle)


def valid_angle(side: float, separation: float, length: float, probe_width: float = 0.0) -> float:
    """How far from the normal a scan of `length` is valid. Zero if it does not span the antenna."""
    return math.atan2(max(length - side - probe_width, 0), 2 * separation)


def largest_angle_step(modes: int) -> float:
    """In θ or φ, to resolve orders up to `modes`."""
    return 2 * math.pi / (2 * modes + 1)
