"""What the executor needs of an instrument. Units are SI, with angles in radians."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Protocol, runtime_checkable

import numpy as np

from boresight.core.numeric import ComplexArray, FloatArray
from boresight.planner.steps import Settings, Tags


@dataclass(frozen=True, eq=False)
class ReadBack:
    """An instrument's own account of its settings, and the layout of what it will acquire."""

    settings: Tags
    frequency: FloatArray = field(default_factory=lambda: np.empty(0))
    parameters: tuple[str, ...] = ()


class Device(Protocol):
    def identify(self) -> str:
        """Prove the connection, and return the instrument's name for itself. Nothing moves."""

    def make_safe(self) -> None:
        """Stop all motion and turn the RF off. It must work after an exchange was cut short."""


@runtime_checkable
class Sensor(Device, Protocol):
    def configure(self, settings: Settings) -> ReadBack: ...

    def acquire(self) -> ComplexArray | FloatArray:
        """Fresh data, begun after this call."""


@runtime_checkable
class Positioner(Device, Protocol):
    def limits(self) -> Mapping[str, tuple[float, float]]:
        """The controller's own travel on each of its channels."""

    def start_move(self, target: Mapping[str, float]) -> None:
        """Set off, and return without waiting."""

    def position(self) -> Mapping[str, float]: ...
