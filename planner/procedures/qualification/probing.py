"""What the procedures that move a probe about the quiet zone have in common."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import AfterValidator, Field

from boresight.core import fields
from boresight.core.document import KeyProblem
from boresight.core.numeric import SPEED_OF_LIGHT, FloatArray, power_db
from boresight.planner.campaign import Campaign
from boresight.planner.procedures.base import SweptProcedure, boresight_position
from boresight.planner.readings import Reading, labelled
from boresight.planner.steps import Acquire, Ask, Move, Step, Tags
from boresight.ranges.ground import POLARIZATIONS, Polarization
from boresight.ranges.kinds import Indoor, Range
from boresight.ranges.qualification.samples import Samples

ONCE_EACH = AfterValidator(lambda items: tuple(dict.fromkeys(items)))
Polarizations = Annotated[
    tuple[Polarization, ...], fields.ONE_OR_MORE, Field(min_length=1), ONCE_EACH
]
Stop = tuple[Mapping[str, float], Tags]

SLIDES = {"transverse": "x", "vertical": "y", "longitudinal": "z"}
_NOISE_SWEEPS = 4


class QualifyingProcedure(SweptProcedure):
    if_bandwidth: fields.Frequency = 100.0
    """Narrower than for a pattern, since the echoes that are sought lie 40 dB down."""

    reorder: ClassVar[bool] = False
    needs_phase: ClassVar[bool] = False

    def passed_on(
        self, campaign: Campaign, readings: Sequence[Reading], *keys: str
    ) -> dict[str, Any]:
        """What every qualification states, and those of `keys` that have a value."""
        values = {key: getattr(self, key) for key in keys}
        return {key: value for key, value in values.items() if value is not None} | {
            "site": campaign.range.name if campaign.range else "",
            "date": readings[0].time,
            "instruments": tuple(f"{n} ({i.driver})" for n, i in campaign.instruments.items()),
            "accuracy": campaign.accuracy,
        }

    def sweep_by(self, campaign: Campaign, step: float) -> FloatArray:
        """Frequencies at most `step` apart, unless `points` is given."""
        low, high = self.span(campaign)
        if "points" in self.model_fields_set:
            return SweptProcedure.frequencies(self, campaign)
        count = math.ceil((high - low) / step - 1e-9) + 1
        if count > 100_001:
            raise KeyProblem("band", "it needs more points than a sweep has. Split it in two.")
        return np.linspace(low, high, count)

    def visit(
        self, campaign: Campaign, stops: Iterable[Stop], far_end: Mapping[str, float] | None = None
    ) -> Iterator[Step]:
        """A sweep at each stop, more at the first to find the noise, and back to the centre."""
        yield self.configure(campaign, "S21")
        for number, (target, tags) in enumerate(stops):
            yield Move(target)
            yield Acquire("analyzer", "probe", tags)
            yield from noise_sweeps() if number == 0 else ()
        centre = {axis: at for axis, at in place(campaign).items() if campaign.axes[axis].linear}
        yield Move(centre | dict(far_end or {}))


class ProbingProcedure(QualifyingProcedure):
    zone: fields.Length | None = None
    """The diameter to qualify. Defaults to the range's quiet zone, or the antenna's size."""
    polarizations: Polarizations = POLARIZATIONS
    """Vertical needs the axes `roll` and `polarization`, which may be turned by hand."""

    def diameter(self, campaign: Campaign) -> float:
        zone = campaign.range.quiet_zone if isinstance(campaign.range, Indoor) else None
        return self.zone or zone or math.hypot(*campaign.antenna.aperture)

    def wavelengths(self, campaign: Campaign) -> tuple[float, float]:
        """The shortest and the longest."""
        frequency = self.frequencies(campaign)
        return SPEED_OF_LIGHT / float(frequency[-1]), SPEED_OF_LIGHT / float(frequency[0])


def reflectivity_limit(campaign: Campaign, typed: float | None) -> dict[str, Any]:
    """The entry's own limit, or else the one that the chamber was designed to."""
    if typed is None and isinstance(campaign.range, Indoor):
        typed = campaign.range.max_reflectivity
    return {} if typed is None else {"limit": typed}


def the_range(campaign: Campaign) -> Range:
    if campaign.range is None:
        raise campaign.error("range", 'this method needs its length. Add [range] length = "3 m".')
    return campaign.range


def mount(text: str, probe: str, **fixture: float) -> Ask:
    """`fixture` has any of x, y, z, tilt, roll and spin, on the positioner."""
    held = {
        f"probe.{key}": fixture.get(key, 0.0) for key in ("x", "y", "z", "tilt", "roll", "spin")
    }
    return Ask(
        f"{text} Connect it to analyzer port 2.", {"antenna": probe, "receiver": "analyzer"} | held
    )


MOUNT_DIPOLE = mount(
    "Mount a short dipole at the zone's centre, across the range and level when roll is zero.",
    "dipole",
)


def place(
    campaign: Campaign, polarization: Polarization = "horizontal", /, **moved: float
) -> dict[str, float]:
    """Every axis that probing uses: at rest, but for `moved`. A mast serves for want of `y`."""
    target = boresight_position(campaign) | {a: 0.0 for a in "xyz" if a in campaign.axes}
    if polarization == "vertical":
        target |= {"roll": math.pi / 2, "polarization": math.pi / 2}
    target |= {axis: float(at) for axis, at in moved.items() if at or axis in campaign.axes}
    if "y" not in campaign.axes and "mast" in campaign.axes:
        target["mast"] = antenna_height(campaign) + target.pop("y", 0.0)
    return target


def slides(campaign: Campaign) -> str:
    """Those of x, y and z along which the probe can move."""
    return "".join(a for a in "xyz" if a in campaign.axes or (a == "y" and "mast" in campaign.axes))


def antenna_height(campaign: Campaign) -> float:
    height = the_range(campaign).antenna_height
    if height is None:
        raise campaign.error(
            "range.antenna_height", 'heights count from the floor, so this is needed, like "1.5 m".'
        )
    return height


def where(campaign: Campaign, at: Mapping[str, float]) -> list[float]:
    """x, y and z from the zone's centre, given the axes' positions."""
    up = at["mast"] - antenna_height(campaign) if "mast" in at and "y" not in at else at.get("y", 0)
    return [at.get("x", 0.0), up, at.get("z", 0.0)]


def noise_sweeps() -> list[Step]:
    return [Acquire("analyzer", "noise")] * _NOISE_SWEEPS


def noise_floor(readings: Sequence[Reading]) -> float:
    """Decibels of the scatter between repeated sweeps."""
    sweeps = np.array([reading.parameter("S21") for reading in labelled(readings, "noise")])
    return float(power_db(sweeps.var(axis=0, ddof=1).mean()))


def by_tags(readings: Sequence[Reading]) -> list[tuple[Any, list[Reading]]]:
    """The probe's readings in sets that share their tags, with those tags."""
    sets: dict[tuple[Any, ...], list[Reading]] = {}
    for reading in labelled(readings, "probe"):
        sets.setdefault(tuple(reading.tags.items()), []).append(reading)
    return [(dict(tags), own) for tags, own in sets.items()]


def as_samples(readings: Sequence[Reading], places: Sequence[Any]) -> Samples:
    """The readings, sorted by their `places`, each of which is a number or a row of them."""
    rows = np.array(places, dtype=np.float64).reshape(len(readings), -1)
    order = np.lexsort(rows.T[::-1])
    values = np.array([reading.parameter("S21") for reading in readings])
    phased = bool(values.imag.any())
    return Samples(rows[order], readings[0].frequency, values[order], phased, "the probe's sweeps")
