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
from boresight.measurements.sphere import Pattern
from boresight.measurements.waves import Modes

_FINEST = math.radians(0.01)


def cut(contents: Contents, remarks: Remarks) -> str:
    patterns = [_even(pattern, remarks) for pattern in contents.patterns]
    patterns = patterns or _polar_cuts(contents, remarks)
    if patterns[0].scale in ("relative", "eirp"):
        remarks.warnings.append("Its levels are not gain, but other programs will take them so.")
    return "".join(grasp_cut.write(pattern, _fields(pattern, remarks)) for pattern in patterns)


def sph(contents: Contents, remarks: Remarks) -> str:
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
    rows, columns = _places(theta, pattern.theta), _places(phi, pattern.phi)
    own = (pattern.power, pattern.e_theta, pattern.e_phi)
    if (
        np.unique(rows).size - (-1 in rows) == pattern.theta.size
        and (np.unique(columns).size - (-1 in columns) == pattern.phi.size)
        and not _has_gaps(rows, columns)
    ):
        missing = (rows < 0)[:, None] | (columns < 0)
        new = [None if v is None else np.where(missing, np.nan, v[rows][:, columns]) for v in own]
    else:
        between, at = Interpolator(pattern), (theta[:, None], phi)
        new = [between.power(*at), *(own[1:] if own[1] is None else between.fields(*at))]
        step = show_angle(theta[1] - theta[0])
        remarks.notes.append(f"It was interpolated to the even grid that the format needs: {step}.")
    valid = None if pattern.valid is None else pattern.valid[rows][:, columns]
    return replace(
        pattern, theta=theta, phi=phi, power=new[0], e_theta=new[1], e_phi=new[2], valid=valid
    )


def _places(wanted: FloatArray, known: FloatArray) -> np.ndarray:
    """The index of each wanted angle among the known, or −1."""
    index = np.minimum(np.searchsorted(known, wanted - 1e-4), known.size - 1)
    return np.where(np.abs(known[index] - wanted) < 1e-4, index, -1)


def _has_gaps(*places: np.ndarray) -> bool:
    """Whether a new line of the grid falls between two old ones, and not just beyond them."""
    return any(np.count_nonzero(np.diff((place < 0).astype(int)) < 0) > 1 for place in places)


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
    scale = "gain" if cut.absolute else "relative"
    return Pattern(theta, np.array([phi]), power, None, None, cut.frequency, scale, phased=False)
