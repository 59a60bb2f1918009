"""A stated polarization, and what a source that has one does to a measurement."""

from typing import Any, Literal

import numpy as np

from boresight.core import fields
from boresight.core.document import KeyProblem, Section
from boresight.core.uncertainty import Uncertain
from boresight.measurements.components import Components, circular, linear
from boresight.measurements.polarization import ellipse


class Ellipse(Section):
    """An antenna's polarization on transmitting, in its own axes."""

    axial_ratio: fields.MeasuredLoss
    sense: Literal["right", "left"]
    tilt: fields.MeasuredAngle = Uncertain(0.0, 0.0)
    """Of the major axis, from the antenna's x axis toward its y axis."""

    def inputs(self, name: str) -> dict[str, Uncertain]:
        """For `propagate`. `varied` takes them back."""
        return {f"{name}@axial_ratio": self.axial_ratio, f"{name}@tilt": self.tilt}

    def varied(self, name: str, x: Any) -> Components:
        ratio, tilt = x[f"{name}@axial_ratio"], x[f"{name}@tilt"]
        return ellipse.from_ellipse(ratio, tilt, self.sense == "left")

    @property
    def vector(self) -> Components:
        return ellipse.from_ellipse(self.axial_ratio.value, self.tilt.value, self.sense == "left")

    def corrected(self, along: Any, across: Any, vector: Any = None) -> Components:
        """The x and y fields, from what this source reads at 0° and at 90°.

        Those readings' circular components are the products of the two antennas' own.
        """
        if self.axial_ratio.value < 1:
            raise KeyProblem(
                "source", "a circular source reads the same at every angle. Use a linear one."
            )
        own = circular(*(self.vector if vector is None else vector))
        right, left = circular(along, across)
        return linear(right / (np.sqrt(2) * own[0]), left / (np.sqrt(2) * own[1]))
