"""The test antenna as an array that fills its aperture, with elements that have failed."""

from dataclasses import replace
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from boresight.control.simulator.antennas import huygens
from boresight.control.simulator.world import Feature, World
from boresight.core import fields
from boresight.core.document import KeyProblem, Section

_Count = Annotated[int, Field(ge=1, le=40)]


class Fault(Section):
    """Columns count from 1 along +x, and rows along +y."""

    column: _Count
    row: _Count
    level: fields.Level = -60.0
    """Against what it should radiate."""
    phase: fields.Angle = 0.0


class Settings(Feature):
    order: ClassVar[int] = 1

    columns: _Count | None = None
    """Without it, the antenna is a continuous aperture."""
    rows: _Count = 1
    steer: tuple[fields.Angle, fields.Angle] = (0.0, 0.0)
    """The beam's θ and φ."""
    faults: Annotated[tuple[Fault, ...], fields.ONE_OR_MORE] = ()

    @model_validator(mode="after")
    def _faults_are_in_it(self) -> Self:
        if self.model_fields_set and self.columns is None:
            raise KeyProblem("columns", "an array needs it. Add it.")
        if any(f.column > (self.columns or 0) or f.row > self.rows for f in self.faults):
            raise KeyProblem("faults", "one lies outside the array. Count from 1.")
        return self

    def install(self, world: World) -> None:
        if self.columns is None:
            return
        layout, counts = world.layout, np.array([self.columns, self.rows])
        index = np.mgrid[: self.columns, : self.rows].reshape(2, -1).T
        x, y = (((index + 0.5) / counts - 0.5) * [layout.aperture[0], layout.aperture[-1]]).T
        weight = layout.tables["antenna"].shape.field(x, y).astype(np.complex128)
        for fault in self.faults:
            change = 10 ** (fault.level / 20) * np.exp(1j * fault.phase)
            weight[(fault.column - 1) * self.rows + fault.row - 1] *= change
        theta, phi = self.steer
        delay = np.sin(theta) * (x * np.cos(phi) + y * np.sin(phi)) if theta else 0.0
        currents = huygens(np.column_stack([x, y, 0 * x]), weight, 30.0, delay)
        world.antennas["test"] = replace(world.antennas["test"], currents=currents)
        world.truths["faulty_elements"] = lambda look: len(self.faults)
        if len(self.faults) == 1:
            world.truths["faulty_column"] = lambda look: self.faults[0].column
            world.truths["faulty_row"] = lambda look: self.faults[0].row
