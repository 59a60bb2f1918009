"""What every kind of range must be able to say about itself."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Generic, TypeVar

import numpy as np

from boresight.core.charts import Drawing
from boresight.core.numeric import SPEED_OF_LIGHT, FloatArray, field_db
from boresight.core.result import Result
from boresight.planner.antenna import Antenna
from boresight.planner.design.brief import Brief, Family
from boresight.ranges.aperture import near_gain_error
from boresight.ranges.distortion import MOST_CYCLES, Distortion, distorted
from boresight.ranges.extent import Extent
from boresight.ranges.kinds import Indoor, Range
from boresight.ranges.link import path_loss_db
from boresight.ranges.source import SourceBeam
from boresight.ranges.strays import Stray, reradiation_db
from boresight.ranges.wavefront import SphericalWave, Wavefront

R = TypeVar("R", bound=Range, covariant=True)


@dataclass(frozen=True)
class Design(ABC, Generic[R]):
    """One antenna on one range. When `by_targets`, the predicted error takes the place of 2D²/λ."""

    antenna: Antenna
    range: R
    by_targets: bool = False

    indoors: ClassVar[bool] = True

    @abstractmethod
    def criteria(self) -> Result:
        """The rules of thumb. A search asks for them many times, so they are quick."""

    def details(self) -> Result:
        """The figures, tables and charts that no verdict rests on."""
        return Result("")

    @abstractmethod
    def drawings(self) -> tuple[Drawing, ...]:
        """A plan and an elevation."""

    @abstractmethod
    def extent(self) -> Extent:
        """The space that it takes, with its towers or its room."""

    def works(self) -> list[FloatArray]:
        """The outlines of what must be built or graded, in the frame of `Extent.corners`."""
        return [self.extent().corners]

    @staticmethod
    @abstractmethod
    def families(brief: Brief) -> Iterator[Family]:
        """The proportions that a search should try."""

    @abstractmethod
    def strays(self, frequency: float) -> list[Stray] | None:
        """Its echoes, or None if the keys do not say enough."""

    def waves(self, frequency: float) -> tuple[Wavefront, ...]:
        """The field over the aperture: one for each polarization, where they differ."""
        return (SphericalWave(self.beam(frequency), self.range.distance),)

    def distortions(self, frequency: float) -> dict[str, Distortion]:
        """Each principal cut that differs from the others, by name."""
        shape, (wave,) = self.antenna.shape, self.waves(frequency)
        if shape.height is None:
            return {"": distorted(shape, wave)}
        return {"azimuth": distorted(shape, wave), "elevation": distorted(shape, wave, True)}

    def obstacle_to_prediction(self) -> str | None:
        """Why no error can be predicted, if none can."""
        wave = self.waves(self.antenna.edges[1])[0]
        if wave.cycles(self.antenna.shape.size / 2) > MOST_CYCLES:
            return "the phase varies so much over the aperture that no beam forms"
        return None

    def transfer_db(self, frequency: float) -> float:
        """From the source's port to the antenna's, were both of 0 dBi."""
        loss = path_loss_db(SPEED_OF_LIGHT / frequency, self.range.distance)
        return self.curvature_db(frequency) - loss

    def curvature_db(self, frequency: float) -> float:
        """The gain that the finite distance alone costs, if nothing is done about it."""
        return near_gain_error(self.antenna.shape, SPEED_OF_LIGHT / frequency, self.range.distance)

    def reradiation(self, frequency: float) -> float:
        """In decibels below the direct signal."""
        wavelength = SPEED_OF_LIGHT / frequency
        return reradiation_db(self.source, self.antenna.shape, wavelength, self.range.distance)

    @cached_property
    def source(self) -> float:
        """The source's diameter, typed or assumed."""
        zone = self.range.quiet_zone if isinstance(self.range, Indoor) else None
        return self.range.source_size(max(*self.antenna.aperture, zone or 0), self.antenna.edges)

    def beam(self, frequency: float) -> SourceBeam:
        return SourceBeam(self.source, SPEED_OF_LIGHT / frequency, self.range.source_sidelobes)

    @property
    def wavelengths(self) -> tuple[float, float]:
        """The longest and the shortest."""
        low, high = self.antenna.edges
        return SPEED_OF_LIGHT / low, SPEED_OF_LIGHT / high


def centre_level_db(wave: Wavefront) -> float:
    return float(field_db(wave.field(np.zeros(1), np.zeros(1))[0]))


def across_band(antenna: Antenna, count: int) -> list[float]:
    """Both edges, and frequencies evenly spread in ratio between them."""
    low, high = antenna.edges
    inner = (low * math.pow(high / low, step / (count - 1)) for step in range(1, count - 1))
    return sorted({low, high, *(min(max(float(f"{f:.4g}"), low), high) for f in inner)})
