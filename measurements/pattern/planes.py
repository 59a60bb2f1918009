"""A sphere's main beam: its two principal planes, the power in it and its polarization."""

import math
from dataclasses import dataclass, replace

import numpy as np

from boresight.core.display import show_angle
from boresight.core.numeric import DB_PER_NEPER, FloatArray, field_db, power_db
from boresight.core.result import Figure
from boresight.core.uncertainty import Budget
from boresight.measurements.components import Components, circular, ludwig3, rotated
from boresight.measurements.cut import Cut
from boresight.measurements.pattern.beam import beam_figures
from boresight.measurements.pattern.grid import Grid
from boresight.measurements.pattern.interpolation import Interpolator, angles_of, unit_vectors
from boresight.measurements.pattern.lobes import Lobes
from boresight.measurements.polarization import ellipse
from boresight.measurements.polarization.state import State, range_errors
from boresight.measurements.reduction import Accuracy


@dataclass(frozen=True, eq=False)
class Plane:
    """A great circle through the peak. `cut` is None if the data do not reach along it."""

    name: str
    angle: FloatArray
    theta: FloatArray
    phi: FloatArray
    cut: Cut | None


def principal_planes(between: Interpolator) -> tuple[Plane, Plane]:
    """Nearest the xz and yz planes for a beam near a pole; otherwise vertical and horizontal."""
    peak = between.peak
    radial, down, around = unit_vectors(peak.theta, peak.phi)
    if abs(radial[2]) > math.sqrt(0.5):
        tangents = [(axis - (axis @ radial) * radial) * np.sign(radial[2]) for axis in np.eye(2, 3)]
        starts = [math.atan2(radial[axis], radial[2]) for axis in (0, 1)]
        ways = zip(("xz plane", "yz plane"), tangents, starts, strict=True)
    else:
        ways = zip(("vertical", "horizontal"), (down, around), (peak.theta, peak.phi), strict=True)
    turn, planes = between.turn(), []
    for name, tangent, start in ways:
        path = np.outer(np.cos(turn), radial)
        path += np.outer(np.sin(turn), tangent / np.linalg.norm(tangent))
        theta, phi = angles_of(path)
        planes.append(Plane(name, turn + start, theta, phi, between.cut(turn + start, theta, phi)))
    return planes[0], planes[1]


def sample_scatter(grid: Grid) -> float:
    """The field's roughness over its peak, along the meridian of the highest sample."""
    column = np.argmax(np.where(grid.trusted, grid.power, 0).max(axis=0))
    rows = grid.trusted[:, column]
    lobes = Lobes(Cut(grid.theta[rows], power_db(grid.power[rows, column]), closed=False))
    return lobes.peak.scatter


def plane_figures(planes: tuple[Plane, Plane], accuracy: Accuracy, scatter: float) -> list[Figure]:
    """Beamwidth and first sidelobe in both planes, and the front-to-back ratio."""
    figures = []
    beams = [beam_figures(plane.cut, accuracy, scatter) if plane.cut else None for plane in planes]
    for key, label in (("hpbw_deg", "Beamwidth"), ("first_sidelobe_db", "First sidelobe")):
        for prefix, plane, beam in zip(("", "orthogonal_"), planes, beams, strict=True):
            figure = beam.figure(key) if beam else Figure(key, label, None)
            figures.append(replace(figure, key=prefix + key, label=f"{label}, {plane.name}"))
    back = "front_to_back_db"
    return [*figures, beams[0].figure(back) if beams[0] else Figure(back, "Front to back", None)]


def beam_efficiency(between: Interpolator, cone: float | None, whole: Budget) -> Figure:
    """The share of the power within a half angle of the peak. `whole` is the total's budget, dB."""
    if cone is None:
        return Figure("beam_efficiency", "Beam efficiency", None)
    count = int(np.clip(2 * cone / between.grid.step_at(between.peak.theta), 16, 128))
    nodes, weights = np.polynomial.legendre.leggauss(count)
    off, turn = (nodes + 1) * cone / 2, np.arange(3 * count) * 2 * np.pi / (3 * count)
    frame = np.array(unit_vectors(between.peak.theta, between.peak.phi))[[1, 2, 0]]
    power = np.nan_to_num(between.power(*angles_of(unit_vectors(off[:, None], turn)[0] @ frame)))
    inside = (weights * np.sin(off)) @ power.mean(axis=1) * cone / 4
    share = min(float(inside / between.grid.mean), 1.0)
    label = f"Beam efficiency within {show_angle(cone)}"
    return Figure("beam_efficiency", label, share, whole.times(2 * share / DB_PER_NEPER))


def co_and_cross(between: Interpolator, theta: FloatArray, phi: FloatArray) -> Components:
    """Circular components if the peak's axial ratio is under 6 dB, and otherwise linear ones.

    Linear ones follow Ludwig's third definition about the peak, along its major axis.
    """
    peak = between.peak
    point = ellipse.stokes(*between.fields(peak.theta, peak.phi))
    e_theta, e_phi = between.fields(theta, phi)
    if ellipse.axial_ratio_db(point) < 6:
        right, left = circular(e_theta, e_phi)
        return (left, right) if point[2] > 0 else (right, left)
    ahead, down, around = unit_vectors(peak.theta, peak.phi)
    major = down * np.cos(ellipse.tilt(point)) + around * np.sin(ellipse.tilt(point))
    radial, down, around = unit_vectors(theta, phi)
    # The major axis, carried along the great circle from the peak.
    lean = (radial @ major) / np.maximum(1 + radial @ ahead, 1e-12)
    carried = major - lean[..., None] * (radial + ahead)
    angle = np.arctan2((carried * around).sum(axis=-1), (carried * down).sum(axis=-1))
    return rotated(e_theta, e_phi, angle)


def polarization_figures(
    between: Interpolator, planes: tuple[Plane, Plane], accuracy: Accuracy
) -> list[Figure]:
    """The ellipse at the peak, and the highest cross-polar level in the main beam."""
    peak, grid = between.peak, between.grid
    e_theta, e_phi = between.fields(peak.theta, peak.phi)
    x, y = ludwig3(e_theta, e_phi, peak.phi if planes[0].name == "xz plane" else 0.0)
    errors = range_errors(accuracy)
    rows, columns = np.nonzero(grid.trusted & (grid.power >= peak.power / 10))
    theta, phi = np.append(grid.theta[rows], peak.theta), np.append(grid.phi[columns], peak.phi)
    ahead = unit_vectors(theta, phi)[0] @ unit_vectors(peak.theta, peak.phi)[0] > 0.5
    cross = np.nanmax(np.abs(co_and_cross(between, theta[ahead], phi[ahead])[1]))
    level = max(float(field_db(cross) - power_db(peak.power)), -100.0)
    budget = errors.times(DB_PER_NEPER * 10 ** (-level / 20))
    return [
        *State(ellipse.stokes(x, y), errors, errors).figures(" at the peak"),
        Figure("cross_polar_db", "Highest cross-polar level in the beam", level, budget),
    ]
