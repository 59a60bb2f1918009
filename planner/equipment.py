"""`[axes.*]`, `[safety]`, `[[keep_out]]` and `[schedule]`: the bench, and what it may do."""

import math
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, PrivateAttr, ValidationInfo, model_validator

from boresight.core import fields, units
from boresight.core.display import show, show_angle
from boresight.core.document import KeyProblem, Section
from boresight.core.errors import InputError, suggestion
from boresight.core.units import Dimension
from boresight.planner.instrument import Instrument
from boresight.planner.timing import Timing

BY_HAND = "hand"


class Coordinate(float):
    """An angle or a length that remembers which it is, until it meets its axis."""

    linear: bool | None = None


def _coordinate(typed: Any, info: ValidationInfo) -> Coordinate:
    linear = _is_length(typed)
    read = Coordinate(_read(typed, units.LENGTH if linear else units.ANGLE, info))
    read.linear = linear if isinstance(typed, str) else None
    return read


Position = Annotated[Coordinate, PlainValidator(_coordinate, json_schema_input_type=str)]
Positions = dict[str, Position]
_Extent = Annotated[float, Field(title="angle or length")]


class Axis(Section):
    """One motion: radians for an axis whose limits are angles, and metres for lengths."""

    limits: tuple[_Extent, _Extent]
    """The ends of travel. They count turns, so they are the cable's limits too."""
    linear: bool = False
    """Follows from the limits' unit."""
    instrument: str = "positioner"
    """The name of its controller, or "hand" to have the operator move it."""
    channel: str | None = None
    """The controller's name for this axis, where it is not the axis's own."""
    speed: Annotated[float, fields.POSITIVE, Field(title="angular or linear speed")] = math.radians(
        6
    )
    """Its usual speed, from which durations, time-outs and the pace of scans follow.

    Defaults to 6 deg/s or 50 mm/s.
    """
    tolerance: Annotated[_Extent, fields.POSITIVE] = math.radians(0.05)
    """How near to its target counts as there. Defaults to 0.05 deg or 0.1 mm."""
    settle: fields.Duration = 0.5
    """How long to let the antenna stop swaying after a move."""
    offset: _Extent = 0.0
    """What the controller reads when this axis is at zero."""
    reversed: bool = False
    """Whether the controller counts the other way."""
    wrap: bool = False
    """Reach an angle beyond the limits by the other way round, if that lies within them."""
    backlash: Annotated[_Extent, fields.NOT_NEGATIVE] = 0.0
    """The gears' play, or more. A move from the wrong side overshoots by this, and comes back."""
    approach: Literal["below", "above"] = "below"
    """With `backlash`, the side from which every position is reached."""

    @model_validator(mode="before")
    @classmethod
    def _in_the_limits_units(cls, table: Any, info: ValidationInfo) -> Any:
        if not isinstance(table, dict):
            return table
        limits = table.get("limits")
        if not isinstance(limits, list | tuple) or len(limits) != 2:
            raise KeyProblem("limits", 'give the ends of travel, like ["-180 deg", "180 deg"].')
        linear = table.get("linear", _is_length(limits[0]))
        extent, rate = (units.LENGTH, units.SPEED) if linear else (units.ANGLE, units.ANGULAR_SPEED)
        read: dict[str, Any] = {"linear": True, "speed": 0.05, "tolerance": 1e-4} if linear else {}
        for key in ("limits", "speed", "tolerance", "offset", "backlash"):
            try:
                if key == "limits":
                    read[key] = [_read(end, extent, info) for end in limits]
                elif key in table:
                    read[key] = _read(table[key], rate if key == "speed" else extent, info)
            except InputError as error:
                raise KeyProblem(key, error.problem) from None
        return table | read

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.limits[0] > self.limits[1]:
            raise KeyProblem("limits", "put the lower limit first.")
        if self.wrap and self.linear:
            raise KeyProblem("wrap", "a linear axis makes no turns. Remove it.")
        if "approach" in self.model_fields_set and not self.backlash:
            raise KeyProblem("backlash", 'approach needs it. Add one like "0.5 deg" or "1 mm".')
        return self

    @property
    def motorized(self) -> bool:
        return self.instrument != BY_HAND

    @property
    def heading(self) -> int:
        """+1 or -1, the way that it must be going as it arrives; 0 if either will do."""
        return (1 if self.approach == "below" else -1) if self.backlash else 0

    @property
    def rest(self) -> float:
        """Where it is taken to be before it has moved."""
        return self.clipped(0.0)

    def clipped(self, position: float) -> float:
        return min(max(position, self.limits[0]), self.limits[1])

    def wrapped(self, position: float) -> float:
        """With `wrap`, the same direction by the fewest whole turns that reach the limits."""
        if not self.wrap or not math.isfinite(position):
            return position
        beyond = self.clipped(position) - position
        return position + math.copysign(math.ceil(abs(beyond) / math.tau - 1e-9), beyond) * math.tau

    def allows(self, position: float, margin: float = 1e-9) -> bool:
        return self.limits[0] - margin <= position <= self.limits[1] + margin

    def to_controller(self, position: float) -> float:
        return self.offset + (-position if self.reversed else position)

    def from_controller(self, reading: float) -> float:
        return self.offset - reading if self.reversed else reading - self.offset

    def show(self, position: float) -> str:
        return show(position, "m") if self.linear else show_angle(position)

    def show_limits(self) -> str:
        return " to ".join(map(self.show, self.limits))


class KeepOut(Section):
    """A region in the plane of two axes that no move may enter or cross."""

    name: str = ""
    """What would be hit there."""
    axes: tuple[str, str]
    corners: Annotated[tuple[tuple[Position, Position], ...], Field(min_length=2)]
    """A polygon's corners in order, or two opposite corners of a box."""


class Safety(Section):
    """`[safety]`: ceilings, and how hard to try after a fault."""

    max_power: fields.Power | None = None
    """No source is set above this, nor used if it reads back above it."""
    stall: Annotated[fields.Duration, fields.POSITIVE] = 5.0
    """How long an axis may get no nearer to its target before the run stops."""
    retries: Annotated[int, Field(ge=0, le=20)] = 3
    """How often one step is tried again, on a fresh connection, after an instrument's fault."""
    drift_limit: Annotated[fields.Level, fields.POSITIVE] = 0.2
    """How far a reading that is repeated after a break may differ without a warning."""


def _this_second() -> datetime:
    return datetime.now(UTC).replace(microsecond=0)


class BenchTables(Section):
    """A campaign's tables about its bench."""

    instruments: dict[str, Instrument] = Field(default_factory=dict)
    axes: dict[str, Axis] = Field(default_factory=dict)
    keep_out: Annotated[tuple[KeepOut, ...], fields.ONE_OR_MORE] = ()
    safety: Safety = Safety()
    schedule: Timing = Timing()

    _start: datetime | None = PrivateAttr(None)
    _read: datetime = PrivateAttr(default_factory=_this_second)

    @property
    def start(self) -> datetime:
        """When the campaign begins: `schedule.start`, or else when it was read."""
        return self._start or self.schedule.start or self._read

    def starting(self, start: datetime) -> Self:
        """The same campaign, begun at another time."""
        copy = self.model_copy()
        copy._start = start
        return copy

    def afresh(self) -> Self:
        """The same campaign, as if it had just been read."""
        copy = self.model_copy()
        copy._read = _this_second()
        return copy

    def check_position(self, position: Mapping[str, Coordinate], key: str) -> None:
        """Refuse, blaming `key`, an unknown axis, or an angle for a length or the reverse."""
        for name, at in position.items():
            if name not in self.axes:
                raise KeyProblem(key, f'there is no axis "{name}". {suggestion(name, self.axes)}')
            if at.linear not in (None, linear := self.axes[name].linear):
                kind = 'a length, like "0.5 m"' if linear else 'an angle, like "90 deg"'
                raise KeyProblem(key, f"{name} takes {kind}.")

    @model_validator(mode="after")
    def _regions_lie_on_axes(self) -> Self:
        for number, region in enumerate(self.keep_out, 1):
            key = f"keep_out[{number}]"
            if region.axes[0] == region.axes[1]:
                raise KeyProblem(f"{key}.axes", "name two different axes.")
            for corner in region.corners:
                self.check_position(dict(zip(region.axes, corner, strict=True)), key)
        return self


def _read(typed: Any, dimension: Dimension, info: ValidationInfo) -> float:
    value = fields.Quantity(dimension, uncertain=False)(typed, info)
    assert isinstance(value, float | int)
    return value


def _is_length(typed: object) -> bool:
    try:
        units.parse(typed, units.LENGTH)
    except InputError:
        return False
    return True
