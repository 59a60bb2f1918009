"""The directions at which a far field is worked out."""

import math
from typing import Self

import numpy as np
from pydantic import model_validator

from boresight.core import fields
from boresight.core.document import KeyProblem, Section
from boresight.core.numeric import FloatArray
from boresight.measurements.nearfield.field import FarField

Axes = tuple[FloatArray, FloatArray]

_ROUND_STEPS = np.radians([3, 2, 1.5, 1, 0.75, 0.5, 0.25, 0.2, 0.1, 0.05, 0.02, 0.01])
_FINEST_ALL_OVER = math.radians(0.5)
_FINE_STEPS = 80  # on each side of a narrow beam
_MOST_DIRECTIONS = 10_000_000


class PatternGrid(Section):
    """The grid of the far field that is exported. Figures do not depend on it."""

    theta: tuple[fields.Angle, fields.Angle] | None = None
    """Defaults to 0° to 90° for a plane, and otherwise to 180°."""
    phi: tuple[fields.Angle, fields.Angle] | None = None
    """Defaults to a whole turn."""
    step: fields.AngleStep | None = None
    """Defaults to a quarter of a lobe's width, but no less than 0.25°."""
    phi_step: fields.AngleStep | None = None
    """Defaults to `step`, but no less than 1° for a plane."""

    @model_validator(mode="after")
    def _ascending(self) -> Self:
        if self.theta and not 0 <= self.theta[0] <= self.theta[1] <= math.pi + 1e-9:
            raise KeyProblem("theta", "give a lower and then a higher angle, from 0 to 180 deg.")
        if self.phi and not 0 <= self.phi[1] - self.phi[0] <= 2 * math.pi + 1e-9:
            raise KeyProblem("phi", "give a lower and then a higher angle, at most a turn apart.")
        return self

    def axes(self, field: FarField) -> Axes:
        step = self.step or max(_lobe_step(field), math.radians(0.25))
        around = math.radians(1) if field.highest_theta < math.pi and not self.step else 0.0
        steps = step, self.phi_step or max(step, around)
        spans = self.theta or (0, field.highest_theta), self.phi or (0, 2 * math.pi)
        counts = [int((b - a) / s + 1e-6) + 1 for (a, b), s in zip(spans, steps, strict=True)]
        if math.prod(counts) > _MOST_DIRECTIONS:
            raise KeyProblem(
                "grid.step", f"this makes over {_MOST_DIRECTIONS:,} directions. Use a larger one."
            )
        theta, phi = (
            a + s * np.arange(n) for (a, _), s, n in zip(spans, steps, counts, strict=True)
        )
        phi = np.sort(np.maximum((phi + 1e-9) % (2 * np.pi) - 1e-9, 0))
        return np.minimum(theta, np.pi), phi[np.diff(phi, prepend=-1) > 1e-8]


def figure_axes(field: FarField) -> Axes:
    """Fine enough to interpolate: all over, or for a large antenna about its beam only."""
    step = _lobe_step(field)
    coarse = max(step, _FINEST_ALL_OVER)
    theta = np.linspace(0, field.highest_theta, round(field.highest_theta / coarse) + 1)
    phi = np.linspace(0, 2 * np.pi, round(2 * np.pi / coarse), endpoint=False)
    if step >= coarse:
        return theta, phi
    beam_theta, beam_phi = field.brightest()
    theta = _refined(theta, beam_theta, step)
    widest = max(math.sin(beam_theta), _FINE_STEPS * step)
    if step / widest < coarse:
        turned = _refined(np.append(phi, 2 * np.pi), np.pi, step / widest)[:-1]
        phi = np.sort((turned + beam_phi - np.pi) % (2 * np.pi))
    return theta, phi


def _lobe_step(field: FarField) -> float:
    quarter = field.scan.wavelength / field.size / 4
    return float(_ROUND_STEPS[quarter >= _ROUND_STEPS].max(initial=_ROUND_STEPS[-1]))


def _refined(axis: FloatArray, centre: float, step: float) -> FloatArray:
    """With each interval near `centre` divided into parts no longer than `step`."""
    near = np.abs((axis[1:] + axis[:-1]) / 2 - centre) < _FINE_STEPS * step + axis[1] - axis[0]
    parts = np.where(near, math.ceil((axis[1] - axis[0]) / step - 1e-9), 1)
    knots = np.concatenate([[0], np.cumsum(parts)])
    return np.interp(np.arange(knots[-1] + 1), knots, axis)
