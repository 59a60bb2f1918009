"""The shape that every method's arithmetic takes."""

from abc import abstractmethod
from typing import Annotated

import numpy as np

from boresight.core import fields
from boresight.core.document import Section
from boresight.core.numeric import Real
from boresight.core.result import Result


class Accuracy(Section):
    """`[accuracy]`: what the lab knows of its own errors, each as one standard uncertainty.

    A key left out appears in budgets as not stated.
    """

    linearity: fields.Loss | None = None
    """Receiver error for each 10 dB between two levels."""
    drift: fields.Loss | None = None
    """Change of level between two readings that are compared, with cable flex and connectors."""
    reflection: Annotated[fields.Number, fields.NOT_NEGATIVE] | None = None
    """Error of a corrected reflection coefficient's magnitude, such as 0.005."""
    angle: Annotated[fields.Angle, fields.NOT_NEGATIVE] | None = None
    """Error of one read-back angle."""
    reflectivity: fields.LevelBelow | None = None
    """Level of the range's stray signals below the direct one."""

    def linearity_db(self, difference_db: Real) -> Real | None:
        """The uncertainty of a measured `difference_db` between two levels."""
        if self.linearity is None:
            return None
        u: Real = self.linearity * np.abs(difference_db) / 10
        return u

    def stray_field(self) -> float | None:
        """The standard deviation that strays of unknown phase add to a field, over its peak."""
        if self.reflectivity is None:
            return None
        return float(10 ** (self.reflectivity / 20) / np.sqrt(2))


class Reduction(Section):
    """A method's inputs. Its fields are the keys of the file that `boresight reduce` reads."""

    @abstractmethod
    def reduce(self) -> Result:
        """The figures that follow from these inputs."""
