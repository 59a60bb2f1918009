"""The field that a range lays over the test aperture, where a plane wave is wanted.

Places are in metres from the aperture's centre, x across and y upward, square to the range's axis.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from boresight.core.numeric import SPEED_OF_LIGHT, ComplexArray, FloatArray
from boresight.ranges.aperture import phasor, sag
from boresight.ranges.focusing import path_error, swing
from boresight.ranges.ground import Ground, Polarization, rough_factor
from boresight.ranges.source import SourceBeam


@dataclass(frozen=True)
class Wavefront(ABC):
    """`distance` is its radius of curvature."""

    beam: SourceBeam
    distance: float

    @abstractmethod
    def field(self, x: FloatArray, y: FloatArray) -> ComplexArray:
        """In size, relative to what the source would give at the centre in free space."""

    def cycles(self, radius: float) -> float:
        """At most how many times the phase turns between the centre and `radius`."""
        return float(sag(radius, self.distance)) / self.beam.wavelength

    def _delayed(self, path: FloatArray) -> ComplexArray:
        return phasor(-path / self.beam.wavelength)


@dataclass(frozen=True)
class SphericalWave(Wavefront):
    """From a source in free space."""

    def field(self, x: FloatArray, y: FloatArray) -> ComplexArray:
        radius = np.hypot(x, y)
        angle = np.arctan2(radius, self.distance)
        return self.beam.field(angle) * np.cos(angle) * self._delayed(self._path(radius))

    def _path(self, radius: FloatArray) -> FloatArray:
        return sag(radius, self.distance)


@dataclass(frozen=True)
class FocusedWave(SphericalWave):
    """As a dish meets it whose feed is moved out by `shift`, which undoes most of the curvature."""

    focal_length: float
    shift: float

    def _path(self, radius: FloatArray) -> FloatArray:
        return path_error(radius, self.focal_length, self.shift, self.distance)

    def cycles(self, radius: float) -> float:
        return swing(self._path, radius) / self.beam.wavelength


@dataclass(frozen=True)
class CollimatedWave(Wavefront):
    """From a compact range's reflector: flat in phase, and tapered by the feed and its distance."""

    focal_length: float

    def field(self, x: FloatArray, y: FloatArray) -> ComplexArray:
        half = np.arctan(np.hypot(x, y) / (2 * self.focal_length))
        return np.asarray(self.beam.field(2 * half) * np.cos(half) ** 2, dtype=np.complex128)


@dataclass(frozen=True)
class TwoRayWave(Wavefront):
    """From a level source and its image in the ground, `distance` away along the ground.

    The aperture leans toward the source by `aim`.
    """

    source_height: float
    antenna_height: float
    aim: float
    ground: Ground
    polarization: Polarization
    roughness: float = 0.0

    def field(self, x: FloatArray, y: FloatArray) -> ComplexArray:
        along = np.hypot(self.distance - y * math.sin(self.aim), x)
        up = self.antenna_height + y * math.cos(self.aim)
        frequency = SPEED_OF_LIGHT / self.beam.wavelength
        grazing = np.arctan2(np.maximum(up + self.source_height, 1e-9), along)
        bounce = self.ground.reflection(frequency, grazing, self.polarization)
        bounce *= rough_factor(frequency, grazing, self.roughness)
        return self._ray(along, x, up - self.source_height) + bounce * self._ray(
            along, x, up + self.source_height
        )

    def _ray(self, along: FloatArray, x: FloatArray, rise: FloatArray) -> ComplexArray:
        path = np.hypot(along, rise)
        field = self.beam.field(np.arcsin(np.hypot(x, rise) / path)) * self.distance / path
        if self.polarization == "vertical":  # the part of it that lies in the aperture
            field = field * np.cos(np.arctan2(rise, along) - self.aim)
        return field * self._delayed(path - self.distance)

    def cycles(self, radius: float) -> float:
        lobes = radius * self.source_height / (self.distance * self.beam.wavelength)
        return super().cycles(radius) + lobes
