"""What a search for a range starts from, and the keys that it proposes."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

from boresight.core.numeric import SPEED_OF_LIGHT
from boresight.planner.antenna import Antenna
from boresight.ranges.absorber import BEST_DB, pyramid_wavelengths
from boresight.ranges.regions import COUPLING_WAVELENGTHS, reactive_distance

Keys: TypeAlias = dict[str, Any]

STOCK_ABSORBER = (0.05, 0.1, 0.15, 0.2, 0.3, 0.45, 0.6, 0.9, 1.2, 1.8, 2.4)  # metres


@dataclass(frozen=True)
class Family:
    """Ranges of one kind and proportion: their `[range]` keys for any length from `shortest` up."""

    shortest: float
    keys: Callable[[float], Keys]
    reach: float = 128.0
    """The longest that is worth trying, over the shortest."""


@dataclass(frozen=True)
class Brief:
    """The antennas that are to share a range, and what is asked of a near-field scan."""

    antennas: tuple[Antenna, ...]
    valid_angle: float
    dwell: float

    def most(self, need: Callable[[Antenna], float]) -> float:
        return max(map(need, self.antennas))

    @property
    def size(self) -> float:
        return self.most(lambda antenna: antenna.shape.size)

    @property
    def longest_wavelength(self) -> float:
        return self.most(lambda antenna: SPEED_OF_LIGHT / antenna.edges[0])

    def nearest(self, share: float = 0.25) -> float:
        """`share` of D²/λ, where that is clear of the reactive field and of inductive coupling."""

        def distance(antenna: Antenna) -> float:
            size, wavelength = antenna.shape.size, SPEED_OF_LIGHT / antenna.edges[1]
            return max(share * size**2 / wavelength, reactive_distance(size, wavelength), size)

        return max(self.most(distance), COUPLING_WAVELENGTHS * self.longest_wavelength)

    @property
    def absorbers(self) -> list[float]:
        """The stock thicknesses that are worth trying, thinnest first."""
        return useful_absorbers(self.longest_wavelength)


def useful_absorbers(wavelength: float) -> list[float]:
    """From a wavelength thick to the first that can do no better, or else the thickest made."""
    enough = (pyramid_wavelengths(BEST_DB) or math.inf) * wavelength
    last = next((t for t in STOCK_ABSORBER if t >= enough), STOCK_ABSORBER[-1])
    return [t for t in STOCK_ABSORBER if min(wavelength, last) <= t <= last]


def rounded_up(length: float) -> float:
    """To three digits."""
    step = 10.0 ** (math.floor(math.log10(length)) - 2)
    return float(f"{math.ceil(length / step - 1e-9) * step:.3g}")


def metres(length: float) -> str:
    """As it would be typed, and no smaller."""
    return f"{rounded_up(length):.10g} m"
