"""Geometry over flat ground. The small-angle forms take its reflection coefficient as −1."""

import math


def first_lobe_source_height(wavelength: float, length: float, antenna_height: float) -> float:
    """The source height that puts the first interference lobe on the test antenna."""
    return wavelength * length / (4 * antenna_height)


def grazing_angle(length: float, source_height: float, antenna_height: float) -> float:
    return math.atan2(source_height + antenna_height, length)


def specular_distance(length: float, source_height: float, antenna_height: float) -> float:
    """Metres from the source tower to the point where the ground ray bounces."""
    return length * source_height / (source_height + antenna_height)


def vertical_taper_db(aperture_height: float, antenna_height: float) -> float:
    """How far the first lobe falls from the aperture's centre to its edge.

    Unbounded once the lower edge reaches the ground.
    """
    field = math.cos(min(math.pi * aperture_height / (4 * antenna_height), math.pi / 2))
    return -20 * math.log10(field) if field > 1e-12 else math.inf


def max_roughness(wavelength: float, grazing: float, smoothness_factor: float) -> float:
    """Rayleigh's limit on the height of bumps."""
    return wavelength / (smoothness_factor * math.sin(grazing))
