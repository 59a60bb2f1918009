"""What the executor needs of an instrument. Units are SI, with angles in radians.

A driver meets one role, and any of the extras that its instrument allows.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Protocol, runtime_checkable

import numpy as np

from boresight.core.errors import InstrumentError
from boresight.core.numeric import ComplexArray, FloatArray
from boresight.planner.steps import Settings, Tags


class LastingFault(InstrumentError):
    """A fault that trying again cannot cure, such as a setting that is out of range."""


class Overload(LastingFault):
    """The level at an instrument's input is more than it can measure."""


class PositionLost(LastingFault):
    """A controller does not know where its axes are, and must not be moved until it does."""


@dataclass(frozen=True, eq=False)
class ReadBack:
    """An instrument's own account of its settings, and the layout of what it will acquire."""

    settings: Tags
    frequency: FloatArray = field(default_factory=lambda: np.empty(0))
    parameters: tuple[str, ...] = ()
    unit: str = ""
    """Of a meter's values: "V" or "W". S-parameters have none."""
    timing: FloatArray = field(default_factory=lambda: np.empty(0))
    """Seconds from the trigger to each point of each parameter. Empty if it cannot be known."""
    warnings: tuple[str, ...] = ()


class Device(Protocol):
    def identify(self) -> str:
        """Prove the connection, and return the instrument's name for itself. Nothing moves."""

    def make_safe(self) -> None:
        """Stop all motion and turn the RF off.

        It must work after an exchange was cut short, and must not wait on the clock, whose waits
        end at once after a stop.
        """


@runtime_checkable
class Sensor(Device, Protocol):
    """An analyzer or a meter."""

    def configure(self, settings: Settings) -> ReadBack: ...

    def acquire(self) -> ComplexArray | FloatArray:
        """Fresh data, begun after this call: parameters by points, or a meter's samples."""


@runtime_checkable
class Analyzer(Sensor, Protocol):
    triggered: float
    """The clock's time when the last acquisition began, from which `ReadBack.timing` counts."""


@runtime_checkable
class Positioner(Device, Protocol):
    def limits(self) -> Mapping[str, tuple[float, float]]:
        """The controller's own travel on each channel: infinite where it does not say."""

    def start_move(self, target: Mapping[str, float]) -> None:
        """Set off, and return without waiting. Channels that are not named stay as they are."""

    def position(self) -> Mapping[str, float]: ...


@runtime_checkable
class Attenuator(Device, Protocol):
    def attenuate(self, db: float) -> float:
        """Set exactly this attenuation or refuse, and return what is read back."""


@runtime_checkable
class Switch(Device, Protocol):
    def select(self, path: str) -> None:
        """Make one of the instrument's named `paths`, and check that it was made."""


@runtime_checkable
class Busy(Protocol):
    """A positioner that says whether it is moving."""

    def moving(self) -> bool: ...


@runtime_checkable
class Paced(Protocol):
    """A positioner whose speed can be set, for a continuous scan."""

    def set_speed(self, channel: str, speed: float | None) -> float:
        """For the moves that follow; None restores the usual one. Returns the speed it will use."""


@runtime_checkable
class Forgetful(Protocol):
    """A positioner that counts steps, and so loses its place when it restarts."""

    def knows_position(self) -> bool:
        """While it does not, `start_move` raises `PositionLost`."""

    def home(self) -> bool:
        """Find the reference switches. Returns False, without moving, if there are none."""

    def assume(self, position: Mapping[str, float]) -> None:
        """Take the operator's word for where every channel is. Nothing moves."""


@runtime_checkable
class Reporting(Protocol):
    """An instrument with something to tell `doctor`."""

    def state(self) -> Tags:
        """Settings worth knowing before a run. Nothing is changed."""
