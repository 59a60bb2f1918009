"""Paths beside the direct one: flat reflectors by their images, plates and point scatterers."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol, TypeAlias

import numpy as np

from boresight.control.simulator.antennas import wavenumber
from boresight.control.simulator.currents import Currents, reaction
from boresight.core.numeric import ComplexArray, FloatArray

_PATTERN_FREQUENCIES = 9

Reflection: TypeAlias = Callable[[FloatArray, float], tuple[ComplexArray, ComplexArray]]
"""Coefficients at each frequency for a grazing angle: E along the surface, then E in the plane
of incidence. Metal gives −1 and +1."""


class Echo(Protocol):
    def reaction(self, source: Currents, antenna: Currents, frequency: FloatArray) -> ComplexArray:
        """What this path adds to the direct reaction of two placed sets of currents."""


@dataclass(frozen=True, eq=False)
class Mirror:
    """An endless plane through `point`, whose unit `normal` faces the antennas."""

    point: FloatArray
    normal: FloatArray
    reflection: Reflection

    def twin(self, source: Currents) -> Currents:
        flip = np.eye(3) - 2 * np.outer(self.normal, self.normal)
        return source.placed(flip, 2 * self.normal * (self.point @ self.normal))

    def reaction(self, source: Currents, antenna: Currents, frequency: FloatArray) -> ComplexArray:
        twin = self.twin(source)
        ray = antenna.position.mean(axis=0) - twin.position.mean(axis=0)
        ray /= np.linalg.norm(ray)
        along, in_plane = self.reflection(
            frequency, float(np.arcsin(min(abs(ray @ self.normal), 1)))
        )
        k = wavenumber(frequency)
        # Metal's image is the negative of the mirror twin.
        whole = -in_plane * reaction(twin, antenna, k)
        if (along == -in_plane).all():
            return np.asarray(whole)
        across = np.cross(ray, self.normal)
        if np.linalg.norm(across) < 1e-9:
            return np.asarray(whole)
        onto = np.outer(across, across) / (across @ across)
        part = replace(
            twin, electric=twin.electric @ onto, magnetic=twin.magnetic @ (np.eye(3) - onto)
        )
        return np.asarray(whole + (along + in_plane) * reaction(part, antenna, k))


@dataclass(frozen=True, eq=False)
class Corner:
    """The path by way of a metal `floor` and a `wall` that stands on it."""

    floor: Mirror
    wall: Mirror

    def reaction(self, source: Currents, antenna: Currents, frequency: FloatArray) -> ComplexArray:
        return -self.wall.reaction(self.floor.twin(source), antenna, frequency)


@dataclass(frozen=True, eq=False)
class Plate:
    """A rectangle in a `wall` that reflects as `reflection` does instead, by physical optics.

    `sides` are its two edge vectors. It lies in the far field of both antennas.
    """

    wall: Mirror
    centre: FloatArray
    sides: FloatArray
    reflection: Reflection

    def reaction(self, source: Currents, antenna: Currents, frequency: FloatArray) -> ComplexArray:
        k, normal = wavenumber(frequency), self.wall.normal
        ends = [currents.position.mean(axis=0) for currents in (source, antenna)]
        nearest = min(float(np.linalg.norm(self.centre - end)) for end in ends)
        # Each facet is small enough for the wavefronts to be flat across it.
        facet = 0.3 * np.sqrt(2 * np.pi * nearest / k.max())
        counts = np.ceil(np.linalg.norm(self.sides, axis=1) / facet).astype(int)
        shares = np.meshgrid(*((np.arange(n) + 0.5) / n - 0.5 for n in counts))
        facets, edges = np.reshape(shares, (2, -1)).T @ self.sides, self.sides / counts[:, None]
        (inward, r1, lit), (outward, r2, seen) = (
            _toward(currents, self.centre + facets, k) for currents in (source, antenna)
        )
        current = np.cross(normal, np.cross(inward, lit))
        lobes = np.sinc(k[:, None, None] * ((inward + outward) @ edges.T) / (2 * np.pi)).prod(-1)
        # Over a facet, each leg is on average a little longer than it is to the facet's middle.
        legs = (
            r + (np.sum(edges**2) - np.sum((ray @ edges.T) ** 2, axis=1)) / (24 * r)
            for ray, r in ((inward, r1), (outward, r2))
        )
        spread = np.exp(-1j * np.outer(k, sum(legs))) / (r1 * r2)
        metal = ((current * seen).sum(axis=-1) * lobes * spread).sum(axis=1)
        grazing = float(np.arcsin(min(np.abs(inward @ normal).mean(), 1)))
        gained = (
            self.reflection(frequency, grazing)[1] - self.wall.reflection(frequency, grazing)[1]
        )
        return np.asarray(-1j * k / (2 * np.pi) * np.linalg.norm(np.cross(*edges)) * gained * metal)


def _toward(
    currents: Currents, points: FloatArray, k: FloatArray
) -> tuple[FloatArray, FloatArray, ComplexArray]:
    """Directions and distances to `points`, and the far field[frequency, point, xyz] there."""
    middle = currents.position.mean(axis=0)
    distance = np.linalg.norm(points - middle, axis=1)
    direction, centred = (points - middle) / distance[:, None], currents.placed(np.eye(3), -middle)
    if k.size <= _PATTERN_FREQUENCIES or len(currents.position) > 1:
        return direction, distance, np.array([centred.far_field(each, direction) for each in k])
    # One element's pattern changes slowly over a sweep.
    nodes = np.linspace(k.min(), k.max(), _PATTERN_FREQUENCIES)
    weights = np.array([np.interp(k, nodes, unit) for unit in np.eye(nodes.size)])
    fields = np.array([centred.far_field(each, direction) for each in nodes])
    return direction, distance, np.tensordot(weights, fields, (0, 0))


@dataclass(frozen=True, eq=False)
class Scatterer:
    """A point whose field at the origin is `level` times the direct one, at every frequency."""

    point: FloatArray
    level: float

    def reaction(self, source: Currents, antenna: Currents, frequency: FloatArray) -> ComplexArray:
        k, distance = wavenumber(frequency), float(np.linalg.norm(self.point))
        along = source.electric.real.sum(axis=0)
        across = along - self.point * (along @ self.point) / distance**2
        direct = np.abs(reaction(source, dipole(np.zeros(3), along), k))
        late = np.exp(-1j * k * np.linalg.norm(self.point - source.position.mean(axis=0)))
        again = reaction(dipole(self.point, across), antenna, k)
        return np.asarray(self.level * direct * distance * late * again)


def dipole(position: FloatArray, along: FloatArray) -> Currents:
    """A short one of unit moment."""
    moment = (along / (np.linalg.norm(along) or 1)).astype(np.complex128)[None]
    return Currents(position[None], moment, 0 * moment)


def lining(reflectivity_db: Callable[[FloatArray, float], FloatArray]) -> Reflection:
    """Metal weakened by a function of frequency and of the angle from the normal."""

    def reflection(frequency: FloatArray, grazing: float) -> tuple[ComplexArray, ComplexArray]:
        level = (10 ** (reflectivity_db(frequency, np.pi / 2 - grazing) / 20)).astype(np.complex128)
        return -level, level

    return reflection


def absorber(reflectivity_db: float) -> Reflection:
    """Metal weakened by a fixed amount, whatever the frequency and the angle."""
    return lining(lambda frequency, _: np.full(frequency.shape, reflectivity_db))


def soil(permittivity: float, conductivity: float) -> Reflection:
    """Fresnel's coefficients for smooth ground."""

    def reflection(frequency: FloatArray, grazing: float) -> tuple[ComplexArray, ComplexArray]:
        epsilon = permittivity - 1j * conductivity / (2 * np.pi * frequency * 8.8541878e-12)
        sine, root = np.sin(grazing), np.sqrt(epsilon - np.cos(grazing) ** 2)
        return (sine - root) / (sine + root), (epsilon * sine - root) / (epsilon * sine + root)

    return reflection
