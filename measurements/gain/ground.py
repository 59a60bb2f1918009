"""Absolute gain on a range that uses its ground reflection."""

import math
from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from boresight.core import fields
from boresight.core.display import show
from boresight.core.document import KeyProblem
from boresight.core.numeric import SPEED_OF_LIGHT, field_db
from boresight.core.uncertainty import Uncertain
from boresight.measurements.gain.absolute import Pair
from boresight.measurements.gain.link import Links
from boresight.measurements.gain.method import Gains
from boresight.measurements.sweeps import Transmission

_MOST_PHASE = math.radians(20)  # off a maximum by this much, the level is 0.13 dB low


class GroundReflectionGain(Pair):
    """The link where the direct and reflected waves add, and where they oppose.

    The second reading finds the ground's part, so its constants need not be known. Use
    horizontal polarization, for which the ground's loss in dB grows as the grazing angle's sine.
    """

    frequency: fields.Frequency
    distance: fields.MeasuredLength
    """Along the ground."""
    antenna_height: fields.Length
    maximum: Transmission
    maximum_height: fields.Length
    """The source's, where the signal is strongest."""
    minimum: Transmission
    minimum_height: fields.Length
    """The source's, at the nearest minimum of the signal."""
    pattern_loss: fields.MeasuredLoss | None = None
    """How far both antennas together are below their peaks along the direct ray."""

    title: ClassVar[str] = "Gain on a ground-reflection range"

    def gains(self, links: Links) -> Gains:
        high, low = links.level("maximum", self.maximum), links.level("minimum", self.minimum)
        length = links.given("separation", self.distance.value, self.distance.u)
        off_peak = links.given("pattern_loss", **vars(self.pattern_loss or Uncertain(0.0)))
        near = self.near(links, self.distance)

        def both(x: Mapping[str, Any]) -> Any:
            (direct, bounced), (direct2, bounced2) = self._paths(length(x))
            first, second = 10 ** (high(x) / 20) * bounced, 10 ** (low(x) / 20) * bounced2
            rises = self.antenna_height + np.array([self.maximum_height, self.minimum_height])
            steeper = (rises[1] / bounced2) / (rises[0] / bounced)
            ground = _reflection(second / first, bounced / direct, bounced2 / direct2, steeper)
            spread = 4 * np.pi * self.frequency / SPEED_OF_LIGHT
            return field_db(spread * first / (bounced / direct + ground)) + off_peak(x) + near(x)

        if links.nominal(low) > links.nominal(high):
            raise KeyProblem("minimum", "it is stronger than the maximum. Swap them.")
        links.warnings += self._misplaced()
        return self.split(links, both, [(self.maximum, 1)], [(self.maximum, 2)])

    def _paths(self, length: Any) -> list[tuple[Any, Any]]:
        """The direct and the reflected path, from each of the source's heights."""
        return [
            (np.hypot(length, self.antenna_height - h), np.hypot(length, self.antenna_height + h))
            for h in (self.maximum_height, self.minimum_height)
        ]

    def _misplaced(self) -> list[str]:
        wavelength, warnings = SPEED_OF_LIGHT / self.frequency, []
        wanted = {"maximum": math.pi, "minimum": 0.0}
        for (name, phase), (direct, bounced) in zip(
            wanted.items(), self._paths(self.distance.value), strict=True
        ):
            turns = (bounced - direct) / wavelength
            if abs(math.remainder(2 * math.pi * turns - phase, 2 * math.pi)) > _MOST_PHASE:
                warnings.append(
                    f"At {name}_height the paths differ by {show(turns)} wavelengths, which over "
                    f"flat ground is no {name}. Check the heights and the polarization."
                )
        return warnings


def _reflection(ratio: Any, direct: Any, direct2: Any, steeper: Any) -> Any:
    """The ground's |Γ| at the maximum, from ratio = (direct2 − |Γ|^steeper)/(direct + |Γ|)."""
    size, step = 1.0, 0.5
    for _ in range(52):  # by halving, which holds whichever of the two heights is the greater
        size = size + step * np.sign(direct2 - size**steeper - ratio * (direct + size))
        step /= 2
    return size
