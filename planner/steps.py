"""What a schedule is made of. Steps are frozen records, so they can be listed, timed and stored."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import TypeAlias

Tags: TypeAlias = Mapping[str, str | float]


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
class Acquire:
    """Take one reading. `label` and `tags` are stored with it for the reduction."""

    instrument: str
    label: str
    tags: Tags = field(default_factory=dict)


@dataclass(frozen=True)
class Ask:
    """Have the operator do something, with the RF off.

    `setup` is the physical state that results, such as `{"antenna": "standard"}`. The scheduler
    drops a question whose set-up already stands, and a rehearsal arranges it by itself.
    """

    text: str
    setup: Tags = field(default_factory=dict)


@dataclass(frozen=True)
class Wait:
    seconds: float
    reason: str = ""


Step: TypeAlias = Configure | Move | Acquire | Ask | Wait


def kind_of(step: Step) -> str:
    return type(step).__name__.lower()


def to_json(step: Step) -> str:
    return json.dumps(asdict(step), ensure_ascii=False, allow_nan=False)
