"""`[instruments.*]` and `[axes.*]`: what the bench has, and how far it may move."""

import math
from typing import Annotated, Any, Self

from pydantic import Field, ValidationInfo, model_validator

from boresight.core import fields, units
from boresight.core.display import show, show_angle
from boresight.core.document import KeyProblem, Section
from boresight.core.errors import InputError
from boresight.planner.instrument import Instrument

BY_HAND = "hand"


class Axis(Section):
    """One motion: radians for an axis whose limits are angles, and metres for lengths."""

    limits: tuple[float, float]
    linear: bool = False
    instrument: str = "positioner"
    """The name of its controller, or "hand" to have the operator move it."""
    channel: str | None = None
    """The controller's name for this axis, where it is not the axis's own."""
    speed: Annotated[float, fields.POSITIVE]
    """Used to estimate durations and to time out a move; it is not sent to the controller."""
    tolerance: Annotated[float, fields.POSITIVE]
    settle: fields.Duration = 0.2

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
        speed, tolerance = (0.05, 1e-4) if linear else (math.radians(6), math.radians(0.05))
        read = {"linear": linear, "speed": speed, "tolerance": tolerance}
        for key, dimension in (("limits", extent), ("speed", rate), ("tolerance", extent)):
            quantity = fields.Quantity(dimension, uncertain=False)
            try:
                if key == "limits":
                    read[key] = [quantity(end, info) for end in limits]
                elif key in table:
                    read[key] = quantity(table[key], info)
            except InputError as error:
                raise KeyProblem(key, error.problem) from None
        return table | read

    @model_validator(mode="after")
    def _limits_ascend(self) -> Self:
        if self.limits[0] > self.limits[1]:
            raise KeyProblem("limits", "put the lower limit first.")
        return self

    def allows(self, position: float) -> bool:
        return self.limits[0] - 1e-9 <= position <= self.limits[1] + 1e-9

    def show(self, position: float) -> str:
        return show(position, "m") if self.linear else show_angle(position)


class BenchTables(Section):
    """A campaign's tables about its bench."""

    instruments: dict[str, Instrument] = Field(default_factory=dict)
    axes: dict[str, Axis] = Field(default_factory=dict)


def _is_length(typed: object) -> bool:
    try:
        units.parse(typed, units.LENGTH)
    except InputError:
        return False
    return True
