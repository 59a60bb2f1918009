"""What a schedule is made of. Steps are frozen records, so they can be listed, timed and stored."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import TypeAlias

import numpy as np

Tags: TypeAlias = Mapping[str, str | float]

MOST_STEPS = 10_000_000


@dataclass(frozen=True)
class SweepSettings:
    """A network analyzer's linear sweep, in hertz and dBm."""

    start: float
    stop: float
    points: int
    parameters: tuple[str, ...]
    if_bandwidth: float
    power_dbm: float
    averages: int = 1
    phase: bool = True
    """Whether the method needs phase, which a scalar range cannot give."""

    @property
    def duration(self) -> float:
        """Seconds for one acquisition: a sweep for each driven port and each average."""
        sweeps = len({name[2] for name in self.parameters}) * self.averages
        return sweeps * (self.points * 1.1 / self.if_bandwidth + 0.01)


@dataclass(frozen=True)
class MeterSettings:
    """`samples` readings, each integrated for `integration` seconds."""

    integration: float
    samples: int
    frequency: float | None = None
    """Where a power meter should take its sensor's calibration factor."""

    @property
    def duration(self) -> float:
        return self.integration * self.samples


Settings: TypeAlias = SweepSettings | MeterSettings


@dataclass(frozen=True)
class Configure:
    instrument: str
    settings: Settings


@dataclass(frozen=True)
class Move:
    """Bring the named axes to these positions, in radians or metres, and let them settle."""

    target: Mapping[str, float]


@dataclass(frozen=True)
class Follow:
    """Move to where a source will be `lead` seconds after the axes have settled.

    `positions` holds each axis's value at each of `times`, which are seconds since 1970. They are
    interpolated when the step runs, so a late run still points right.
    """

    times: tuple[float, ...]
    positions: Mapping[str, tuple[float, ...]]
    lead: float = 0.0

    def at(self, time: float) -> dict[str, float]:
        return {
            name: float(np.interp(time, self.times, path)) for name, path in self.positions.items()
        }


@dataclass(frozen=True)
class Switch:
    """Set a step attenuator to a number of dB, or an RF switch to the path with this name."""

    instrument: str
    state: str | float


@dataclass(frozen=True)
class Ranging:
    """Keep a meter between the readings `weak` and `strong`, whichever of them is the larger.

    The attenuator moves by `step` dB at a time, between `least` and `most`.
    """

    weak: float
    strong: float
    step: float
    least: float
    most: float
    attenuator: str = "attenuator"

    def after(self, reading: float, attenuation: float) -> float:
        """The attenuation that this reading calls for."""
        share = (reading - self.weak) / (self.strong - self.weak)
        change = self.step * ((share > 1) - (share < 0))
        return min(max(attenuation + change, self.least), self.most) if change else attenuation


@dataclass(frozen=True)
class Acquire:
    """Take one reading. `label` and `tags` are stored with it for the reduction.

    With `ranging` it is repeated in place until it is in range, and every reading is kept.
    `rank` is the scheduler's: the reading's place in the order that the procedure wrote.
    """

    instrument: str
    label: str
    tags: Tags = field(default_factory=dict)
    ranging: Ranging | None = None
    rank: int = 0


@dataclass(frozen=True)
class Scan:
    """Move to `target`, then sweep `sweeps` times, evenly, while `axis` goes on to `stop`.

    It stands for `stops` evenly spaced readings, whose ranks are `stride` apart.
    """

    acquire: Acquire
    target: Mapping[str, float]
    axis: str
    stop: float
    speed: float
    sweeps: int
    stops: int
    stride: int

    @property
    def start(self) -> float:
        return self.target[self.axis]

    @property
    def step(self) -> float:
        """The distance between the stops."""
        return abs(self.stop - self.start) / (self.stops - 1)


@dataclass(frozen=True)
class Ask:
    """Have the operator do something, with the RF off.

    `setup` is the physical state that results, such as `{"antenna": "standard"}`. The scheduler
    drops a question whose set-up already stands, and a rehearsal arranges it by itself.
    """

    text: str
    setup: Tags = field(default_factory=dict)

    def stands_in(self, setup: Tags) -> bool:
        return bool(self.setup) and self.setup.items() <= setup.items()


@dataclass(frozen=True)
class Wait:
    seconds: float
    reason: str = ""


@dataclass(frozen=True)
class WaitUntil:
    """Wait with the RF off, unless `time` has passed."""

    time: datetime
    reason: str = ""


Step: TypeAlias = Configure | Move | Follow | Switch | Acquire | Scan | Ask | Wait | WaitUntil


@dataclass(frozen=True, slots=True)
class Entry:
    """A step, the measurement that it serves, and the seconds that it should take.

    `idle` is the seconds that it should first wait for a time or a window.
    """

    measurement: str
    step: Step
    duration: float
    idle: float = 0.0


def kind_of(step: Step) -> str:
    return type(step).__name__.lower()


def to_json(step: Step) -> str:
    return _ENCODER.encode(step)


def _plain(value: object) -> object:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    return value.isoformat() if isinstance(value, datetime) else vars(value)


_ENCODER = json.JSONEncoder(ensure_ascii=False, allow_nan=False, default=_plain)
