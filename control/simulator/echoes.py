"""Flat reflectors, by the method of images."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol, TypeAlias

import numpy as np

from boresight.control.simulator.antennas import wavenumber
from boresight.control.simulator.currents import Currents, reaction
from boresight.core.numeric import ComplexArray, FloatArray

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

    def reaction(self, source: Currents, antenna: Currents, frequency: FloatArray) -> ComplexArray:
        flip = np.eye(3) - 2 * np.outer(self.normal, self.normal)
        twin = source.placed(flip, 2 * self.normal * (self.point @ self.normal))
        ray = antenna.position.mean(axis=0) - twin.position.mean(axis=0)
        ray /= np.linalg.norm(ray)
        along, in_plane = self.reflection(
            frequency, float(np.arcsin(min(abs(ray @ self.normal), 1)))
        )
        k = wavenumber(frequency)
        # Metal's image is the negative of the mirror twin.
        whole = -in_plane * reaction(twin, antenna, k)
        across = np.cross(ray, self.normal)
        if np.allclose(along, -in_plane) or np.linalg.norm(across) < 1e-9:
            return np.asarray(whole)
        onto = np.outer(across, across) / (across @ across)
        part = replace(
            twin, electric=twin.electric @ onto, magnetic=twin.magnetic @ (np.eye(3) - onto)
        )
        return np.asarray(whole + (along + in_plane) * reaction(part, antenna, k))


def absorber(reflectivity_db: float) -> Reflection:
    """Metal weakened by a fixed amount, whatever the frequency and the angle."""

    def reflection(frequency: FloatArray, grazing: float) -> tuple[ComplexArray, ComplexArray]:
        level = np.full(frequency.shape, 10 ** (reflectivity_db / 20), dtype=np.complex128)
        return -level, level

    return reflection


def soil(permittivity: float, conductivity: float) -> Reflection:
    """Fresnel's coefficients for smooth ground."""

    def reflection(frequency: FloatArray, grazing: float) -> tuple[ComplexArray, ComplexArray]:
        epsilon = permittivity - 1j * conductivity / (2 * np.pi * frequency * 8.8541878e-12)
        sine, root = np.sin(grazing), np.sqrt(epsilon - np.cos(grazing) ** 2)
        return (sine - root) / (sine + root), (epsilon * sine - root) / (epsilon * sine + root)

    return reflection
