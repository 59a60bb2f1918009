"""A piece of absorber on an arch: the empty table, the plate, and the absorber on the plate."""

import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Annotated, ClassVar

from pydantic import Field

from boresight.core import fields
from boresight.core.display import show_angle
from boresight.planner.campaign import Campaign
from boresight.planner.procedures.qualification import probing
from boresight.planner.readings import Reading, mean_network
from boresight.planner.steps import Acquire, Ask, Step
from boresight.ranges.ground import POLARIZATIONS
from boresight.ranges.kinds import Acute
from boresight.ranges.qualification import AbsorberReflectivity
from boresight.ranges.qualification.arch import Sample

_TARGETS = {
    "empty": Ask("Take the plate away, without touching the horns.", {"target": "nothing"}),
    "plate": Ask("Lay the bare plate under the arch.", {"target": "plate"}),
    "absorber": Ask("Lay the absorber on the plate, covering it.", {"target": "absorber"}),
}


class AbsorberReflectivityProcedure(probing.QualifyingProcedure):
    needs_phase: ClassVar[bool] = True
    own_rules: ClassVar[bool] = True

    points: Annotated[int, Field(ge=1, le=100_001)] = 201
    limit: fields.LevelBelow | None = None
    gate: Annotated[fields.Duration, fields.POSITIVE] | None = None
    incidence: Annotated[
        tuple[Acute, ...], fields.ONE_OR_MORE, Field(min_length=1), probing.ONCE_EACH
    ] = (math.radians(5),)
    """Of each horn from the plate's normal."""
    polarizations: probing.Polarizations = POLARIZATIONS
    """Horizontal has the electric field parallel to the plate."""
    repeats: Annotated[int, Field(ge=2, le=1000)] = 4

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        yield self.configure(campaign, "S21")
        for incidence, polarization in product(self.incidence, self.polarizations):
            yield Ask(
                f"Set the arch's horns {show_angle(incidence)} either side of the normal, in "
                f"{polarization} polarization, on analyzer ports 1 and 2.",
                {"antenna": "arch", "arch.incidence": incidence, "arch.polarization": polarization},
            )
            tags = {"incidence": incidence, "polarization": polarization}
            for label, ask in _TARGETS.items():
                yield ask
                yield from [Acquire("analyzer", label, tags)] * self.repeats

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> AbsorberReflectivity:
        samples = []
        for incidence, polarization in product(self.incidence, self.polarizations):
            tags = {"incidence": incidence, "polarization": polarization}
            own = [reading for reading in readings if reading.tags == tags]
            samples.append(
                Sample.model_validate(tags | {n: mean_network(own, n) for n in _TARGETS})
            )
        return AbsorberReflectivity(
            sample=tuple(samples), **self.passed_on(campaign, readings, "limit", "gate")
        )
