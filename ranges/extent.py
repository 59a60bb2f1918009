"""The space that a range takes up."""

from dataclasses import dataclass

import numpy as np

from boresight.core.display import show
from boresight.core.numeric import FloatArray


@dataclass(frozen=True)
class Extent:
    """A box about the range's axis, which starts `behind` the source."""

    length: float
    width: float
    height: float
    behind: float = 0.0

    @property
    def bulk(self) -> float:
        """Its volume, were it no narrower than it is tall: a tower needs its height of land."""
        return self.length * max(self.width, self.height) * self.height

    @property
    def corners(self) -> FloatArray:
        """On the ground, in metres along the range from the source and to its left."""
        along = np.array([0, 1, 1, 0]) * self.length - self.behind
        return np.column_stack([along, np.array([-1, -1, 1, 1]) * self.width / 2])

    def __str__(self) -> str:
        sides = (self.length, self.width, self.height)
        return " × ".join(show(float(f"{side:.3g}"), "m") for side in sides)
