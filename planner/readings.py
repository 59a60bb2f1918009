"""What an acquisition leaves behind. Every result is derived from these."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np

from boresight.core.numeric import ComplexArray, FloatArray
from boresight.measurements.network import Network
from boresight.planner.steps import Scan, Tags


@dataclass(frozen=True, eq=False)
class Passage:
    """How a scan's axis moved during one sweep. Times are seconds after the sweep began.

    The axis was read at `positions` at `times`, and each value was taken at its `timing`.
    """

    scan: Scan
    times: tuple[float, ...]
    positions: tuple[float, ...]
    timing: FloatArray

    def where(self) -> FloatArray:
        """The axis's position for each parameter and frequency."""
        return np.asarray(np.interp(self.timing, self.times, self.positions))


@dataclass(frozen=True, eq=False, slots=True)
class Reading:
    """One sweep, as `values[parameter, frequency]`, or one meter's samples.

    `commanded` and `position` hold each axis as asked for and as read back. `settings` is what
    the instrument reported of itself when it was last configured, and `state` how each switch and
    attenuator stood. `step` and `rank` are those of the step that took it.
    """

    label: str
    time: datetime
    values: ComplexArray | FloatArray
    commanded: Mapping[str, float] = field(default_factory=dict)
    position: Mapping[str, float] = field(default_factory=dict)
    tags: Tags = field(default_factory=dict)
    frequency: FloatArray = field(default_factory=lambda: np.empty(0))
    parameters: tuple[str, ...] = ()
    settings: Tags = field(default_factory=dict)
    state: Tags = field(default_factory=dict)
    step: int = 0
    rank: int = 0
    passage: Passage | None = None

    @property
    def unit(self) -> str:
        """A meter's "V" or "W". S-parameters have none."""
        return "" if self.parameters else str(self.settings.get("unit", "V"))

    def parameter(self, name: str) -> ComplexArray:
        """One trace of a sweep, such as "S21"."""
        return np.asarray(self.values[self.parameters.index(name)], dtype=np.complex128)

    def network(self) -> Network:
        """The sweep as a two-port, or as a one-port if it holds only a reflection."""
        if len(self.parameters) == 1 and self.parameters[0][1] == self.parameters[0][2]:
            s = self.parameter(self.parameters[0]).reshape(-1, 1, 1)
        else:
            s = np.full((self.frequency.size, 2, 2), np.nan, dtype=np.complex128)
            for name in self.parameters:
                s[:, int(name[1]) - 1, int(name[2]) - 1] = self.parameter(name)
        return Network(self.frequency, s, name=f"the {self.label} sweep")


def labelled(readings: Sequence[Reading], label: str) -> list[Reading]:
    return [reading for reading in readings if reading.label == label]


def mean_network(readings: Sequence[Reading], label: str) -> Network:
    """The average of the sweeps with this label."""
    return Network.mean([reading.network() for reading in labelled(readings, label)])
