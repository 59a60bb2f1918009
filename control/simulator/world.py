"""The state of the virtual range, which its instruments read and its operator rearranges."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field

from boresight.control.clock import Clock
from boresight.control.simulator import mount
from boresight.control.simulator.antennas import VirtualAntenna, wavenumber
from boresight.control.simulator.currents import reaction
from boresight.control.simulator.echoes import Echo, Mirror
from boresight.core import fields
from boresight.core.document import Section
from boresight.core.numeric import SPEED_OF_LIGHT, ComplexArray, FloatArray
from boresight.core.uncertainty import Uncertain
from boresight.measurements.calibration import GainTable
from boresight.ranges.kinds import Range

SIGNATURE = "Boresight virtual"  # in every virtual instrument's identity


@dataclass(frozen=True)
class Layout:
    """What the campaign says openly, as against the hidden truth."""

    aperture: tuple[float, ...]
    band: tuple[float, float]
    frequency: float
    edge_taper_db: float
    focal_length: float | None
    site: Range | None
    source_height: float | None
    standard_gain: Uncertain | GainTable | None
    tables: Mapping[str, Any]
    """The campaign's checked tables by name, for a feature that needs more than the above."""

    @property
    def length(self) -> float:
        """The range's length. A campaign without a range gets one well into the far field."""
        if self.site:
            return self.site.length
        size_squared = sum(side**2 for side in self.aperture)
        return max(
            8 * size_squared * self.band[1] / SPEED_OF_LIGHT, 20 * SPEED_OF_LIGHT / self.band[0]
        )


class Simulation(Section):
    """The keys at the top of `[simulation]`."""

    seed: Annotated[int, Field(ge=0)] = 1
    echo: bool = True
    noise: bool = True
    cable_loss: fields.Loss = 3.0
    """Of each of the analyzer's two cables."""
    calibrated: bool = True
    """Whether the analyzer's correction takes the cables out. They cost signal either way."""
    noise_floor: fields.Power = -125.0
    """The analyzer's, in a 1 Hz bandwidth."""


class Feature(Section):
    """One table under `[simulation]`. Features are installed in rising `order`."""

    order: ClassVar[int] = 10

    @abstractmethod
    def install(self, world: "World") -> None:
        """Put this part into the world."""


@dataclass(frozen=True)
class Look:
    """How a figure was measured: at what frequency and position, and which axis was turning."""

    frequency: float
    position: Mapping[str, float]
    turning: str | None
    swept: tuple[str, ...] = ()
    """Every axis that moved. `turning` is the only one but the polarization, if there is one."""
    method: str = ""


class World:
    """Features fill `antennas`, `echoes`, `scenes` and `truths`, and may replace the functions.

    `setup` is the physical state that the operator has made. Its "antenna" and "source" name the
    antennas that are mounted on analyzer ports 2 and 1.
    """

    def __init__(self, layout: Layout, settings: Simulation, clock: Clock) -> None:
        self.layout, self.settings, self.clock = layout, settings, clock
        self.random = np.random.default_rng(settings.seed)
        self.axes = {
            name: mount.VirtualAxis.resting(axis.speed, axis.limits, axis.offset, axis.reversed)
            for name, axis in layout.tables.get("axes", {}).items()
        }
        self.setup: dict[str, str | float] = {
            "antenna": "test",
            "source": "source",
            "receiver": "analyzer",
        }
        self.antennas: dict[str, VirtualAntenna] = {}
        self.echoes: dict[str, Echo] = {}
        self.scenes: dict[str, Callable[[], float]] = {}
        """The antenna temperature, before any loss, of all that `setup["scene"]` can name."""
        self.truths: dict[str, Callable[[Look], float | tuple[float, ...] | None]] = {}
        """The hidden value of a figure, by its key."""
        height = (layout.site and layout.site.antenna_height) or 0.0
        self.source_home = np.array([0.0, (layout.source_height or height) - height, layout.length])
        self.antenna_pose = mount.antenna_pose
        self.network: Callable[[str, FloatArray], ComplexArray] = self._link
        """An S-parameter, by name, between the two antennas' connectors."""
        self.radiometer: Callable[[float], float] = lambda seconds: 0.0
        """The volts that it puts out, averaged over some seconds."""
        self.power: Callable[[float], float] = lambda seconds: 0.0
        """The watts at a power meter, averaged likewise."""
        self.rearranged: list[Callable[[], None]] = []
        """Each is called when the operator has done something."""
        self._height = height
        self._instant: float | None = None

    def now(self) -> float:
        """The clock's time or, within a sweep, that of the point being taken."""
        return self.clock.now() if self._instant is None else self._instant

    def sweep(self, parameter: str, frequency: FloatArray, times: FloatArray) -> ComplexArray:
        """`network`, with each frequency taken at its own time, so that motion smears it."""
        if not any(axis.moving(float(times[0])) for axis in self.axes.values()):
            return self.network(parameter, frequency)
        trace = np.empty(frequency.size, dtype=np.complex128)
        try:
            for index, time in enumerate(times):
                self._instant = float(time)
                trace[index] = self.network(parameter, frequency[index : index + 1])[0]
        finally:
            self._instant = None
        return trace

    def reseed(self, *reading: int) -> None:
        """Make the noise that follows depend on this reading alone, whatever came before it."""
        self.random.bit_generator.state = np.random.PCG64([self.settings.seed, *reading]).state

    def arrange(self, setup: Mapping[str, str | float]) -> None:
        """Do what the operator was asked to do."""
        for key, value in setup.items():
            if key.startswith("axis."):
                self.axes[key.removeprefix("axis.")].place(float(value))
            else:
                self.setup[key] = value
        for follow in self.rearranged:
            follow()

    def position(self, time: float | None = None) -> dict[str, float]:
        """Where each axis truly is. A mast, read as a height, shows as a slide `y` as well."""
        now = self.now() if time is None else time
        return self.standing({name: axis.true_position(now) for name, axis in self.axes.items()})

    def standing(self, axes: Mapping[str, float]) -> dict[str, float]:
        """`axes`, with the masts' heights added to the slides that the poses go by."""
        at = dict(axes)
        for end, home in (("", np.zeros(3)), ("source_", self.source_home)):
            if f"{end}mast" in at:
                at[f"{end}y"] = at.get(f"{end}y", 0.0) + at[f"{end}mast"] - self._height_of(home)
        return at

    def _height_of(self, point: FloatArray) -> float:
        """Outdoors the frame slopes, so heights are taken from the ground itself."""
        if isinstance(ground := self.echoes.get("ground"), Mirror):
            return float((point - ground.point) @ ground.normal)
        return self._height + float(point[1])

    def mounted(self, end: str = "antenna") -> VirtualAntenna:
        return self.antennas[str(self.setup[end])]

    def gaussian(self, *shape: int) -> FloatArray:
        """Seeded noise of unit variance, or zeros when noise is turned off."""
        return self.random.normal(size=shape) if self.settings.noise else np.zeros(shape)

    def _link(self, parameter: str, frequency: FloatArray) -> ComplexArray:
        source, antenna = self.mounted("source"), self.mounted()
        if parameter == "S11":
            return source.match.reflection(frequency)
        if self.setup["receiver"] != "analyzer":  # port 2's cable hangs open
            return np.full(frequency.shape, parameter == "S22", dtype=np.complex128)
        if parameter == "S22":
            return antenna.match.reflection(frequency)
        at, k = self.position(), wavenumber(frequency)
        sender = source.currents.placed(*mount.source_pose(at, self.source_home))
        receiver = antenna.currents.placed(*self.antenna_pose(at))
        field = reaction(sender, receiver, k)
        for echo in self.echoes.values() if self.settings.echo else ():
            field += echo.reaction(sender, receiver, frequency)
        return np.asarray(1j / (2 * k) * field * source.drive(frequency) * antenna.drive(frequency))
