"""Patterns for solvers, whose formats want both complex components on an even grid."""

import math
from dataclasses import replace

import numpy as np

from boresight.core.display import show_angle
from boresight.core.errors import InputError
from boresight.core.files import Remarks
from boresight.core.numeric import ComplexArray, FloatArray
from boresight.measurements.components import rotated
from boresight.measurements.cut import Cut
from boresight.measurements.formats import Contents, cst, grasp_cut, grasp_sph, hfss
from boresight.measurements.formats.planes import level_at
from boresight.measurements.pattern import Interpolator
from boresight.measurements.sphere import Pattern, Scale
from boresight.measurements.waves import Modes

_FINEST = math.radians(0.01)


def cut(contents: Contents, remarks: Remarks) -> str:
    patterns = [_even(pattern, remarks) for pattern in contents.patterns]
    patterns = patterns or _polar_cuts(contents, remarks)
    if patterns[0].scale in ("relative", "eirp"):
        remarks.warnings.append("Its levels are not gain, but other programs will take them so.")
    return "".join(grasp_cut.write(pattern, _fields(pattern, remarks)) for pattern in patterns)


def sph(contents: Contents, remarks: Remarks) -> str:
    if not contents.solid:
        raise InputError("spherical waves need a sphere, and it holds only cuts. Write .cut.")
    blocks = list(contents.modes)
    for pattern in () if blocks else contents.patterns:
        if pattern.e_theta is not None and pattern.phased:
            pattern = _even(pattern, remarks, whole=True)
            e_theta, e_phi = _fields(pattern, remarks)
            pattern = replace(pattern, e_theta=e_theta, e_phi=e_phi)
        blocks.append(Modes.from_pattern(pattern).trimmed())
        fitted = blocks[-1].pattern(pattern.theta, pattern.phi).power
        power = np.nan_to_num(pattern.power)
        if (error := np.abs(fitted - power).max() / power.max()) > 0.01:
            remarks.warnings.append(
                f"The spherical waves miss the pattern by up to {error:.0%} of its peak power. "
                "It is sampled too coarsely, is noisy, or ends abruptly."
            )
    return "".join(map(grasp_sph.write, blocks))


def ffs(contents: Contents, remarks: Remarks) -> str:
    if not all(pattern.frequency for pattern in contents.patterns):
        raise InputError("an .ffs file needs a frequency, and it states none. Add --frequency.")
    if contents.patterns[0].scale in ("relative", "eirp"):
        remarks.notes.append("Its levels are not gain, so the .ffs file gives directivity only.")
    blocks = []
    for pattern in contents.patterns:
        mean = Interpolator(pattern).grid.mean
        pattern = _even(pattern, remarks, whole=True)
        blocks.append((*_closed(pattern, _fields(pattern, remarks)), mean))
    return cst.write_source(blocks)


def ffd(contents: Contents, remarks: Remarks) -> str:
    patterns = [_even(pattern, remarks, around=True) for pattern in contents.patterns]
    if len({(p.theta.round(6).tobytes(), p.phi.round(6).tobytes()) for p in patterns}) > 1:
        raise InputError("its frequencies have different grids. Choose one with --frequency.")
    if (scale := patterns[0].scale) != "relative":
        remarks.warnings.append(
            f"An .ffd file drops the absolute level: it does not say that these fields are {scale} "
            f'for 1 W. Read it back with --scale "{scale}".'
        )
    return hfss.write([_closed(pattern, _fields(pattern, remarks)) for pattern in patterns])


def _fields(pattern: Pattern, remarks: Remarks) -> ComplexArray:
    """`[component, theta, phi]`, with a number in every cell."""
    if pattern.e_theta is None or pattern.e_phi is None:
        remarks.warnings.append(
            "It has no phase and no polarization. It is written as co-polar along x with a phase "
            "of 0°, so only its power means anything."
        )
        fields = np.array(rotated(np.sqrt(pattern.power), 0j, pattern.phi))
    else:
        if not pattern.phased:
            remarks.warnings.append("It has no phase, and 0° is written.")
        fields = np.array([pattern.e_theta, pattern.e_phi])
    if np.isnan(fields).any():
        remarks.warnings.append("Directions that it does not cover are written as no field.")
    if pattern.valid is not None and not pattern.valid[~np.isnan(pattern.power)].all():
        remarks.warnings.append("The conversion drops the mark of which directions are valid.")
    return np.nan_to_num(fields)


def _closed(pattern: Pattern, fields: ComplexArray) -> tuple[Pattern, ComplexArray]:
    """With φ = 360° repeating 0°, as solvers expect of a whole turn."""
    phi = pattern.phi
    if phi.size < 3 or abs(2 * phi[-1] - phi[-2] - phi[0] - 2 * np.pi) > 1e-4:
        return pattern, fields
    wider = replace(pattern, phi=np.append(phi, phi[0] + 2 * np.pi))
    return wider, np.concatenate([fields, fields[:, :, :1]], axis=2)


def _steps(angles: FloatArray, start: float, stop: float) -> FloatArray:
    """Even steps from `start` to `stop`, about as fine as most of those between `angles`."""
    step = max(float(np.median(np.diff(angles))), _FINEST) if angles.size > 1 else math.inf
    return np.linspace(start, stop, round((stop - start) / step) + 1)


def _even(pattern: Pattern, remarks: Remarks, around: bool = False, whole: bool = False) -> Pattern:
    """On even steps of θ; of φ too if `around`; and over all the sphere if `whole`."""
    theta, phi = pattern.theta, pattern.phi
    theta = _steps(theta, *((0, np.pi) if whole else theta[[0, -1]]))
    if whole or (around and phi.size > 2 and np.ptp(np.diff(phi)) > 1e-4):
        phi = _steps(phi, 0, 2 * np.pi)[:-1]
    grids = ((theta, pattern.theta), (phi, pattern.phi))
    if all(new.size == old.size and np.abs(new - old).max() < 1e-4 for new, old in grids):
        return replace(pattern, theta=theta, phi=phi)
    between, at = Interpolator(pattern), (theta[:, None], phi)
    e_theta, e_phi = (None, None) if pattern.e_theta is None else between.fields(*at)
    step = show_angle(theta[1] - theta[0])
    remarks.notes.append(f"It was interpolated to the even grid that the format needs, at {step}.")
    return replace(
        pattern,
        theta=theta,
        phi=phi,
        power=between.power(*at),
        e_theta=e_theta,
        e_phi=e_phi,
        valid=None if pattern.valid is None else between.trusted(*at),
    )


def _polar_cuts(contents: Contents, remarks: Remarks) -> list[Pattern]:
    """Cuts whose planes are not known, side by side at even steps of φ."""
    count = len(contents.cuts)
    phis = np.arange(count) * np.pi / count
    remarks.notes.append(
        f"Its cuts are written as those at φ = {', '.join(map(show_angle, phis))}."
    )
    planes = [
        (c, phi) for phi, plane in zip(phis, contents.cuts.values(), strict=True) for c in plane
    ]
    return [_polar_cut(*plane) for plane in sorted(planes, key=lambda p: p[0].frequency or 0)]


def _polar_cut(cut: Cut, phi: float) -> Pattern:
    ends = cut.angle[[0, -1]] - 2 * np.pi * (cut.angle.mean() > np.pi)
    theta = _steps(cut.angle, *((-np.pi, np.pi) if cut.closed else ends))
    power = 10 ** (level_at(cut, theta)[:, None] / 10)
    scale: Scale = "gain" if cut.absolute else "relative"
    return Pattern(theta, np.array([phi]), power, None, None, cut.frequency, scale, phased=False)
