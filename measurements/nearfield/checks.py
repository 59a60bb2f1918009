"""Warnings about a scan that hold for every surface."""

from collections.abc import Iterator

import numpy as np

from boresight.core.display import show, show_angle
from boresight.core.errors import InputError
from boresight.core.numeric import FloatArray, power_db
from boresight.measurements.nearfield.field import FarField
from boresight.measurements.nearfield.scan import SPHERE, Scan
from boresight.measurements.sphere import Pattern

_HIGHEST_EDGE_DB = -30.0
_WHOLE_BEAM_DB = -10.0  # a scan with a higher edge holds too little of the beam to show its spread
_SHORTEST_STEP, _LONGEST_STEP = 1e-3, 8.0  # wavelengths, beyond which a unit must be wrong


def refuse_wrong_units(scan: Scan, antenna_radius: float | None = None) -> None:
    """Of steps that no one would take on purpose. That of θ is an arc at the antenna's radius."""
    for coordinate, step in zip(scan.surface, scan.steps, strict=True):
        arc = step * (antenna_radius or 0) * (coordinate.name == "theta")
        length = (arc if coordinate.angular else step) / scan.wavelength
        if length > _LONGEST_STEP or (length < _SHORTEST_STEP and not coordinate.angular):
            raise InputError(
                f"at {show(scan.frequency, 'Hz')} the step of {coordinate.symbol} is "
                f"{length:.3g} wavelengths, and would alias or resolve nothing. "
                "Check the units of the frequency and of the lengths.",
                scan.name,
            )


def edge_level(scan: Scan) -> float | None:
    """The strongest reading where the scan stops, in dB below its peak. None if it is closed."""
    power = scan.power
    levels = [
        power.take(end, axis).max()
        for axis in (0, 1)
        for end, cut in zip((0, -1), scan.edges(axis), strict=True)
        if cut
    ]
    return float(power_db(max(levels) / power.max())) if levels else None


def truncation(field: FarField) -> Iterator[str]:
    scan, edge = field.scan, edge_level(field.scan)
    if edge is None:
        return
    level = show(round(-edge), "dB")
    if scan.surface == SPHERE:
        yield (
            f"The sphere is truncated: θ runs from {show_angle(scan.u[0])} to "
            f"{show_angle(scan.u[-1])}, where the field is {level} below its peak, and the rest is "
            f"taken as zero. The pattern holds up to θ = {show_angle(field.valid_angle)}."
        )
    elif edge > _HIGHEST_EDGE_DB:
        yield (
            f"The scan is truncated where the field is only {level} below its peak, which puts "
            f"ripple on the pattern. Scan further, until it is {-_HIGHEST_EDGE_DB:.0f} dB down, "
            "or bring the probe closer."
        )


def validity(field: FarField, pattern: Pattern, directions: FloatArray) -> Iterator[str]:
    """Whether the beam and the listed `directions[θ and φ, index]` lie in the valid region."""
    if pattern.valid is not None:
        inside = pattern.power[pattern.valid].max(initial=0)
        if not inside:
            yield (
                "The scan is truncated inside the antenna's own outline, so no direction is "
                "valid and every figure is rough. Scan a larger area."
            )
            return
        if np.nanmax(pattern.power) > 1.1 * inside:
            yield (
                "The strongest direction lies outside the valid region, so the peak and the "
                "directivity cannot be trusted. Extend the scan toward the beam."
            )
    outside = directions[:, ~field.valid(*directions)].T
    if outside.size:
        named = ", ".join(f"({show_angle(theta)}, {show_angle(phi)})" for theta, phi in outside[:4])
        more = f" and {len(outside) - 4} more" if len(outside) > 4 else ""
        yield (
            f"Outside the valid region, where levels cannot be trusted: {named}{more}. "
            "Extend the scan that way."
        )


def phase_sign(field: FarField, stated: str) -> Iterator[str]:
    edge = edge_level(field.scan)
    if (edge is None or edge < _WHOLE_BEAM_DB) and field.looks_reversed():
        cure = 'set time_sign = "minus"' if stated == "plus" else "remove time_sign"
        yield (
            "The phase seems to have the opposite sign: the waves converge as they leave the "
            f"antenna. Unless it is meant to focus, {cure}; otherwise the far field is mirrored "
            "and blurred."
        )
