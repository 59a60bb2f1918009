"""The point from which an antenna's phase front seems to spread."""

import math
from dataclasses import replace

import numpy as np

from boresight.core import fields
from boresight.core.charts import LineChart, Trace
from boresight.core.display import show, show_angle
from boresight.core.document import KeyProblem
from boresight.core.numeric import SPEED_OF_LIGHT, ComplexArray, FloatArray
from boresight.core.result import Figure, Result
from boresight.core.uncertainty import Budget
from boresight.measurements.components import ludwig3
from boresight.measurements.formats import PatternsFile
from boresight.measurements.limits import Judged
from boresight.measurements.pattern.band import across_band, headline_index
from boresight.measurements.pattern.grid import Grid
from boresight.measurements.pattern.interpolation import unit_vectors
from boresight.measurements.pattern.spheres import Cone
from boresight.measurements.reduction import scaled
from boresight.measurements.sphere import Pattern

_ROUGH = math.radians(22.5)  # λ/16


class PhaseCentre(Judged):
    """Fits a sphere to the co-polar phase within a cone, weighted by amplitude and solid angle."""

    pattern: PatternsFile
    cone: Cone
    """The half angle about +z."""
    frequency: fields.Frequency | None = None
    """Needed if the file does not state it."""

    def measure(self) -> Result:
        patterns = [replace(p, frequency=p.frequency or self.frequency) for p in self.pattern]
        frequencies = [pattern.frequency for pattern in patterns]
        main = headline_index(frequencies, self.frequency)
        return across_band([self._at(pattern) for pattern in patterns], frequencies, main)

    def _at(self, pattern: Pattern) -> Result:
        if pattern.frequency is None:
            raise KeyProblem("frequency", "the pattern's file does not state it. Add it.")
        grid, k = Grid(pattern), 2 * math.pi * pattern.frequency / SPEED_OF_LIGHT
        inside = grid.trusted & (grid.theta[:, None] <= self.cone + 1e-6)
        if inside.any(axis=1).sum() < 3 or grid.phi.size < 3:
            raise KeyProblem("cone", "it must hold three values of θ and three of φ. Widen it.")
        field = np.where(inside, _co_polar(grid, inside), 0)
        direction = unit_vectors(grid.theta[:, None], grid.phi)[0]
        centre = _from_neighbours(field, direction) / k
        field, direction = field[inside], direction[inside]
        weight = np.sqrt(np.abs(field * grid.weights[inside]))
        solve = (
            np.linalg.pinv(weight[:, None] * np.column_stack([k * direction, weight**0])) * weight
        )
        for _ in range(4):
            flat = field * np.exp(-1j * k * direction @ centre)
            residual = np.angle(flat * np.conj(flat @ weight**2))
            centre = centre + solve[:3] @ residual
        rms = math.sqrt(np.average(residual**2, weights=weight**2))
        spread, accuracy = np.linalg.norm(solve[:3], axis=1), self.accuracy.at(pattern.frequency)
        lever = np.linalg.norm(solve[:3] * np.abs(field).max() / np.abs(field).clip(1e-30), axis=1)
        budget = Budget.of(
            scatter=rms * spread,
            phase=scaled(accuracy.phase, spread),
            echoes=scaled(accuracy.stray_field(), lever),
        )
        figures = (
            Figure("phase_centre_m", "Phase centre x, y, z", tuple(centre.tolist()), budget),
            Figure("phase_centre_z_m", "Along the axis", float(centre[2]), budget.at(2)),
            Figure("phase_ripple_deg", "Phase left over, rms", math.degrees(rms)),
        )
        rough = (
            f"The phase departs from a sphere by {show_angle(rms)} rms at "
            f"{show(pattern.frequency, 'Hz')}, so there is no one centre. Narrow the cone to the "
            "main beam, or use a finer step."
        )
        left = Trace(np.degrees(np.arccos(direction[:, 2])), np.degrees(residual), style="points")
        return Result(
            "Phase centre",
            tuple(replace(figure, frequency=pattern.frequency) for figure in figures),
            warnings=(rough,) if rms > _ROUGH else (),
            notes=("In the pattern's axes, from its origin: the centre of rotation.",),
            charts=(LineChart("Phase about the centre", "θ (°)", "Phase (°)", (left,)),),
        )


def _co_polar(grid: Grid, inside: np.ndarray) -> ComplexArray:
    """The fields, projected on the polarization that holds most of the cone's power.

    That is fixed in Ludwig 3, unless it turns with φ, as that of a monopole or a loop on z does.
    """
    pattern = grid.pattern
    if pattern.e_theta is None or pattern.e_phi is None or not pattern.phased:
        raise KeyProblem("pattern", "it has no phase. Export complex fields.")
    e_theta, e_phi = grid.filled(pattern.e_theta), grid.filled(pattern.e_phi)
    fixed, fixed_power = _strongest(np.array(ludwig3(e_theta, e_phi, grid.phi)), inside)
    turning, turning_power = _strongest(np.array([e_theta, e_phi]), inside)
    # A circular wave is as pure in both, and only in Ludwig 3 does its phase not wind with φ.
    return turning if grid.closed and turning_power > 1.5 * fixed_power else fixed


def _strongest(parts: ComplexArray, inside: np.ndarray) -> tuple[ComplexArray, float]:
    """The mix of two components that has the most power `inside`, and that power."""
    powers, mixes = np.linalg.eigh(parts[:, inside] @ parts[:, inside].conj().T)
    return np.tensordot(mixes[:, -1].conj(), parts, 1), float(powers[-1])


def _from_neighbours(field: ComplexArray, direction: FloatArray) -> FloatArray:
    """k times a first guess, from phase steps between neighbours, which need no unwrapping.

    Short steps are trusted first, and settle how many turns the longer ones hold.
    """
    turn = np.concatenate(
        [(field[1:] * field[:-1].conj()).ravel(), (field[:, 1:] * field[:, :-1].conj()).ravel()]
    )
    step = np.concatenate([np.diff(direction, axis=axis).reshape(-1, 3) for axis in (0, 1)])
    length, guess = np.linalg.norm(step, axis=1), np.zeros(3)
    for share in (0.5, 0.75, 1):
        weight = np.sqrt(np.abs(turn)) * (length <= 1.01 * np.quantile(length[turn != 0], share))
        left = np.angle(turn * np.exp(-1j * step @ guess))
        guess = guess + np.linalg.lstsq(step * weight[:, None], left * weight, rcond=1e-6)[0]
    return guess
