"""What a virtual instrument is."""

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from boresight.control.simulator.mount import VirtualAxis
from boresight.control.simulator.world import World


class Speaker(Protocol):
    """The far end of a wire."""

    line_ends: str
    instant: str
    """Characters that are whole commands, and act wherever they come."""

    def greet(self) -> bytes:
        """What a new client is sent before it has spoken."""

    def respond(self, line: str) -> bytes:
        """The bytes that the instrument sends for one line; none for a silent command."""


class HangUp(Exception):
    """Raised by a speaker to end the connection."""

    def __init__(self, abruptly: bool) -> None:
        self.abruptly = abruptly


@dataclass(frozen=True)
class Fitting:
    """How an instrument is built into the range."""

    name: str = ""
    """An attenuator or a switch keeps its state in `world.setup` under this."""
    axes: Mapping[str, VirtualAxis] = field(default_factory=dict)
    """On each channel of a positioner."""
    linear: Collection[str] = ()
    swap_ports: bool = False
    sections: Sequence[float] = ()
    paths: Mapping[str, Sequence[tuple[str, int]]] = field(default_factory=dict)
    steps_per_degree: Mapping[str, float] = field(default_factory=dict)

    def axis(self, channel: str) -> VirtualAxis:
        """The one on a channel; or else a motor that turns nothing."""
        return self.axes.get(channel) or VirtualAxis(math.radians(6))

    def unit(self, channel: str, length: float) -> float:
        """What a controller counts on a channel: a degree, or its unit `length`."""
        return length if channel in self.linear else math.pi / 180


class Counterpart(ABC):
    line_ends = "\n"
    instant = ""
    generator: "Counterpart | None" = None
    """The second instrument of a scalar range."""

    def __init__(self, world: World, fitting: Fitting) -> None:
        self.world, self.fitting = world, fitting

    def greet(self) -> bytes:
        return b""

    @abstractmethod
    def respond(self, line: str) -> bytes: ...

    def fail(self, line: str) -> bytes:
        """Do nothing about a good command, and report an error in the instrument's own way."""
        return b""
