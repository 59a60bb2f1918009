"""A measured polarization: its figures, their budgets and its pictures."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from boresight.core.charts import Chart, LineChart, SurfaceChart, Trace
from boresight.core.numeric import DB_PER_NEPER, FloatArray, field_db, wrap_angle
from boresight.core.result import Figure, Result
from boresight.core.uncertainty import Budget, Inputs, propagate
from boresight.measurements.components import Components
from boresight.measurements.polarization import ellipse
from boresight.measurements.reduction import Accuracy, unknown_phase

_DEGREES = 180 / math.pi


def range_errors(accuracy: Accuracy, source_known: bool = False) -> Budget:
    """The cross-polar field that the range adds, over the whole field."""
    echoes = Budget.of(echoes=accuracy.stray_field())
    if source_known:
        return echoes
    return echoes + Budget.of(source=unknown_phase(accuracy.cross_polarization))


@dataclass(frozen=True, eq=False)
class State:
    """A `point` on the Poincaré sphere, and its errors as half-angles on it in radians.

    A stray cross-polar field of relative size ε adds ε to both: to `opening`, which is the
    ellipticity angle's, and to `turning`, which runs along the parallel. Unless the state is
    `handed`, it may as well be the mirror image in the equator.
    """

    point: FloatArray
    opening: Budget
    turning: Budget
    handed: bool = True

    @classmethod
    def of(
        cls,
        wave: Callable[[Mapping[str, Any]], Components],
        inputs: Inputs,
        errors: Budget | None = None,
    ) -> "State":
        """From a model of the x and y fields, with the range's `errors` added.

        The budget follows the point on the sphere, which moves smoothly even where the axial
        ratio or the tilt does not.
        """
        point = ellipse.stokes(*wave({name: given.value for name, given in inputs.items()}))
        longitude = math.atan2(point[1], point[0])
        east = np.array([-math.sin(longitude), math.cos(longitude), 0])
        ways = {"opening": np.cross(point, east), "turning": east}

        def model(x: Mapping[str, Any]) -> dict[str, Any]:
            moved = ellipse.stokes(*wave(x))
            return {name: 1 + moved @ way / 2 for name, way in ways.items()}

        found = propagate(model, inputs)
        opening, turning = (found[name].budget + (errors or Budget()) for name in ways)
        return cls(point, opening, turning)

    def result(self, title: str) -> Result:
        """Every figure and picture."""
        notes = () if self.handed else ("Levels alone do not give the sense.",)
        figures = (*self.figures(), self.cross_circular(), *self._ratios())
        charts = state_charts({"antenna": self})
        return Result(title, figures, (), (), notes, charts, leading=("axial_ratio_db", "sense"))

    @property
    def either(self) -> Budget:
        """The larger of the two errors."""
        return max(self.opening, self.turning, key=lambda budget: float(budget.u or 0))

    @property
    def sense(self) -> str:
        """It is "unknown" where the errors could carry the point across the equator."""
        sense = ellipse.sense(self.point)
        sure = abs(math.asin(np.clip(self.point[2], -1, 1))) / 2 > (self.opening.expanded or 0.0)
        return sense if sense == "linear" or (self.handed and sure) else "unknown"

    def figures(self, of: str = "") -> tuple[Figure, ...]:
        """Axial ratio, tilt and sense. A wave that cannot be told from circular has no tilt."""
        flat = self._flat
        tilted = flat > max(2 * (self.turning.u or 0.0), 1e-6)
        # At a pole every way leads toward the equator.
        ratio = (self.opening if tilted else self.either).times(2 * DB_PER_NEPER / self._round)
        tilt = math.degrees(ellipse.tilt(self.point)) if tilted else None
        return (
            Figure("axial_ratio_db", f"Axial ratio{of}", self.axial_ratio_db, ratio),
            Figure("tilt_deg", f"Tilt{of}", tilt, self.turning.times(_DEGREES / flat)),
            Figure("sense", f"Sense{of}", self.sense),
        )

    def cross_circular(self) -> Figure:
        """The weaker circular component over the stronger."""
        level = max(float(field_db(self._flat / (1 + abs(self.point[2])))), -100.0)
        budget = self.opening.times(2 * DB_PER_NEPER / max(self._flat, 2e-5))
        return Figure("cross_circular_db", "Weaker circular component", level, budget)

    def _ratios(self) -> tuple[Figure, ...]:
        """The complex ratio E_y/E_x and the Stokes parameters."""
        s1, s2, s3 = map(float, self.point)
        off_axis = max(math.hypot(s2, s3), 2e-5)
        size = float(field_db(off_axis / max(1 + s1, 2e-10)))
        phase = math.degrees(wrap_angle(math.atan2(s3, s2))) if self.handed else None
        relative = self.either.times(2 / off_axis)
        slopes = 2 * np.sqrt(np.maximum(1 - self.point**2, 0))
        stokes = (s1, s2, s3 if self.handed else math.nan)
        return (
            Figure("ratio_db", "|Ey/Ex|", size, relative.times(DB_PER_NEPER)),
            Figure("ratio_phase_deg", "Phase of Ey/Ex", phase, relative.times(_DEGREES)),
            Figure("stokes", "Stokes S1, S2, S3", stokes, self.either.times(slopes)),
        )

    @property
    def axial_ratio_db(self) -> float:
        return float(ellipse.axial_ratio_db(self.point))

    @property
    def _flat(self) -> float:
        return max(math.hypot(self.point[0], self.point[1]), 1e-9)

    @property
    def _round(self) -> float:
        return max(abs(float(self.point[2])), 2e-5)


def state_charts(states: dict[str, State]) -> tuple[Chart, Chart]:
    """The ellipses, and their places on the Poincaré sphere."""
    traces, marks = [], []
    poles = (1.2, 0, 0, "x"), (-1.2, 0, 0, "y"), (0, 0, 1.2, "left"), (0, 0, -1.2, "right")
    turn = np.exp(1j * np.linspace(0, 2 * np.pi, 181))
    for name, state in states.items():
        x, y = ellipse.from_ellipse(state.axial_ratio_db, ellipse.tilt(state.point), left=True)
        traces.append(Trace((x * turn).real, (y * turn).real, f"{name} (sense: {state.sense})"))
        s1, s2, s3 = map(float, state.point)
        marks += (
            [(s1, s2, s3, name)] if state.handed else [(s1, s2, z, f"{name}?") for z in (s3, -s3)]
        )
    theta, phi = np.meshgrid(np.linspace(0, np.pi, 19), np.linspace(0, 2 * np.pi, 37))
    ball = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)
    return (
        LineChart("Polarization ellipse", "Ex", "Ey", tuple(traces), (-1.1, 1.1), equal_axes=True),
        SurfaceChart(
            "Poincaré sphere",
            *ball,
            axis_labels=("S1", "S2", "S3"),
            marks=tuple(marks),
            landmarks=poles,
        ),
    )
