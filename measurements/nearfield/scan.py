"""What a probe read on a plane, a cylinder or a sphere, at one frequency."""

import math
from dataclasses import dataclass, replace

import numpy as np

from boresight.core import units
from boresight.core.display import show, show_angle
from boresight.core.numeric import SPEED_OF_LIGHT, ComplexArray, FloatArray

_MOST_FADED = 5


@dataclass(frozen=True)
class Coordinate:
    """One of a surface's two coordinates. `name` is the stem of its column."""

    name: str
    symbol: str
    angular: bool

    @property
    def dimension(self) -> units.Dimension:
        return units.ANGLE if self.angular else units.LENGTH

    @property
    def label(self) -> str:
        return f"{self.symbol} ({'°' if self.angular else 'm'})"

    def shown(self, values: FloatArray) -> FloatArray:
        """In the unit of `label`."""
        return np.degrees(values) if self.angular else values

    def show(self, value: float) -> str:
        return show_angle(value) if self.angular else show(round(float(value), 9), "m")


Surface = tuple[Coordinate, Coordinate]
"""Their two unit vectors and the outward normal are right-handed."""

_PHI = Coordinate("phi", "φ", True)
PLANE = (Coordinate("x", "x", False), Coordinate("y", "y", False))
CYLINDER = (_PHI, Coordinate("z", "z", False))
SPHERE = (Coordinate("theta", "θ", True), _PHI)


@dataclass(frozen=True, eq=False)
class Scan:
    """`values[polarization, u, v]`, with the probe along the unit vector of u and then of v.

    `u` and `v` ascend in even steps, in metres or radians. `scatter` is the r.m.s. distance of the
    stated positions from that grid, in steps. `z_error[u, v]` is how much further from the antenna
    than a plane's nominal distance the probe stood.
    """

    surface: Surface
    u: FloatArray
    v: FloatArray
    values: ComplexArray
    frequency: float
    name: str = ""
    scatter: float = 0.0
    z_error: FloatArray | None = None

    @property
    def wavelength(self) -> float:
        return SPEED_OF_LIGHT / self.frequency

    @property
    def k(self) -> float:
        return 2 * math.pi / self.wavelength

    @property
    def axes(self) -> tuple[FloatArray, FloatArray]:
        return self.u, self.v

    @property
    def steps(self) -> tuple[float, float]:
        return float(self.u[1] - self.u[0]), float(self.v[1] - self.v[0])

    @property
    def power(self) -> FloatArray:
        """Both polarizations together, `[u, v]`."""
        return total_power(self.values)

    @property
    def flux(self) -> float:
        """The power summed over the surface, on no particular scale."""
        rings = np.sin(self.u)[:, None] if self.surface == SPHERE else 1.0
        return float((self.power * rings).sum())

    def edges(self, axis: int) -> tuple[bool, bool]:
        """Whether the surface goes on unmeasured below and above one coordinate's range."""
        values, step = self.axes[axis], self.steps[axis]
        if self.surface[axis] == _PHI:
            cut = bool((values.size + 0.5) * step < 2 * math.pi)
            return cut, cut
        if self.surface[axis].angular:
            return bool(values[0] > 0.99 * step), bool(math.pi - values[-1] > 0.99 * step)
        return True, True

    def holding(self, values: ComplexArray) -> "Scan":
        return replace(self, values=values)

    def tapered(self) -> "Scan":
        """Faded to zero over the last few samples before each edge, so that no edge diffracts."""
        values = self.values
        for axis, samples in enumerate(self.axes):
            width = 1 + min(max(samples.size // 8, 1), _MOST_FADED)
            inward = np.minimum(np.arange(1, samples.size + 1) / width, 1)
            fade = np.sin(np.pi / 2 * inward) ** 2
            low, high = self.edges(axis)
            values = values * np.expand_dims(fade**low * fade[::-1] ** high, 1 - axis)
        return self.holding(values)

    def columns(self) -> dict[str, FloatArray]:
        """The table that holds this scan, with the headings that are read back."""
        columns = {"frequency_hz": np.full(self.values[0].size, self.frequency)}
        places = np.meshgrid(self.u, self.v, indexing="ij")
        for coordinate, place in zip(self.surface, places, strict=True):
            unit = "deg" if coordinate.angular else "m"
            columns[f"{coordinate.name}_{unit}"] = coordinate.shown(place.ravel())
        for coordinate, values in zip(self.surface, self.values, strict=True):
            columns[f"e_{coordinate.name}_re"] = values.real.ravel()
            columns[f"e_{coordinate.name}_im"] = values.imag.ravel()
        return columns


@dataclass(frozen=True, eq=False)
class Points:
    """Readings `values[polarization, point]` at `places[coordinate, point]`, in any order."""

    places: FloatArray
    values: ComplexArray
    frequency: float
    name: str = ""


def total_power(parts: ComplexArray) -> FloatArray:
    """The squared size of vectors whose components lie along the first axis."""
    return np.asarray((parts.real**2 + parts.imag**2).sum(axis=0))
