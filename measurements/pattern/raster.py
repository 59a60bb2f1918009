"""Patterns from what a two-axis positioner reads.

With both axes at zero the antenna's z axis points at the source, y is up, and the source's first
polarization lies along x. Its second is turned 90° from x toward y.
"""

from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np

from boresight.core.numeric import ComplexArray, FloatArray
from boresight.measurements.pattern.interpolation import Interpolator, angles_of, unit_vectors
from boresight.measurements.sphere import Pattern

Mount: TypeAlias = Literal["roll-over-azimuth", "azimuth-over-elevation", "elevation-over-azimuth"]


def mounted_pattern(
    mount: Mount,
    azimuth: FloatArray,
    other: FloatArray,
    parts: tuple[ComplexArray, ComplexArray],
    phased: bool = True,
) -> Pattern:
    """From the fields in the source's two polarizations, at each azimuth and roll or elevation.

    An elevation mount traces a sphere whose pole is its upper axis, and so it is resampled.
    """
    along_x, along_y = parts
    if mount == "roll-over-azimuth":
        return Pattern.from_samples(azimuth, other, e_theta=along_x, e_phi=along_y, phased=phased)
    if mount == "azimuth-over-elevation":
        polar, around, axes = np.pi / 2 - other, azimuth, np.eye(3)[[2, 0, 1]]
        e_theta, e_phi = -along_y, along_x
    else:
        polar, around, axes = np.pi / 2 - azimuth, np.pi / 2 - other, np.eye(3)[[1, 2, 0]]
        e_theta, e_phi = -along_x, -along_y
    own = Pattern.from_samples(polar, around, e_theta=e_theta, e_phi=e_phi, phased=phased)
    return _reoriented(own, axes)


def _reoriented(pattern: Pattern, axes: FloatArray) -> Pattern:
    """`axes` are the rows x, y and z of the pattern's own frame, in the wanted one."""
    between = Interpolator(pattern)
    grid = between.grid
    reach = angles_of(unit_vectors(grid.theta[:, None], grid.phi)[0] @ axes)[0][grid.covered]
    step = min(np.median(np.diff(grid.theta)), np.median(np.diff(grid.phi))) / 2
    low, high = (0.0, np.pi) if grid.whole else (reach.min(), reach.max())
    low = 0.0 if low < 2 * step else low
    theta = np.linspace(low, high, int((high - low) / step + 1.5))
    count = 4 * int(np.pi / 2 * np.sin(theta).max() / step + 9)
    phi = np.arange(count) * 2 * np.pi / count
    radial, down, around = (vector @ axes.T for vector in unit_vectors(theta[:, None], phi))
    old = angles_of(radial)
    if not pattern.phased:
        return Pattern(theta, phi, between.power(*old), phased=False)
    _, *tangents = unit_vectors(*old)
    field = sum(e[..., None] * t for e, t in zip(between.fields(*old), tangents, strict=True))
    e_theta, e_phi = (field * down).sum(axis=-1), (field * around).sum(axis=-1)
    power = np.abs(e_theta) ** 2 + np.abs(e_phi) ** 2
    return replace(pattern, theta=theta, phi=phi, power=power, e_theta=e_theta, e_phi=e_phi)
