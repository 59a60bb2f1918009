"""The quiet-zone tests of chambers for handsets, on a roll-over-azimuth positioner."""

import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Annotated

from pydantic import Field

from boresight.core import fields
from boresight.core.display import show, show_angle
from boresight.planner.campaign import Campaign
from boresight.planner.procedures.base import positions
from boresight.planner.procedures.qualification import probing
from boresight.planner.readings import Reading
from boresight.planner.steps import Acquire, Move, Step
from boresight.ranges.qualification import OtaRipple, QuietZoneQuality
from boresight.ranges.qualification.handset import Attitudes, Probe, Turn, Turning, orientations

_RIGHT_ANGLE = math.pi / 2
# In radii of the zone, along the positioner's x, y and z. Roll turns about z, and azimuth about y.
_STAR = ((0, 0, 0), (1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0), (0, 0, 1), (0, 0, -1))
_PLACES = {"theta": _STAR, "phi": tuple((x, 0, z) for x in (0, 1) for z in (0, 1, -1))}


def _at(offset: Sequence[float]) -> str:
    away = [f"{show(at, 'm')} along {axis}" for axis, at in zip("xyz", offset, strict=True) if at]
    return f"{' and '.join(away)} from the zone's centre" if away else "at the zone's centre"


def _reachable(campaign: Campaign, axis: str, angle: float) -> float:
    """The same direction within the axis's limits, if it has one."""
    turns = (angle, angle - math.tau)
    return next(
        (a for a in turns if axis in campaign.axes and campaign.axes[axis].allows(a)), angle
    )


class OtaRippleProcedure(probing.QualifyingProcedure):
    """Each probe has its axis along the one that turns: roll for φ, and azimuth for θ."""

    zone: fields.Length = 0.3
    limit: fields.Loss | None = None
    axes: Annotated[
        tuple[Turning, ...], fields.ONE_OR_MORE, Field(min_length=1), probing.ONCE_EACH
    ] = (
        "phi",
        "theta",
    )
    probes: Annotated[
        tuple[Probe, ...], fields.ONE_OR_MORE, Field(min_length=1), probing.ONCE_EACH
    ] = (
        "dipole",
        "loop",
    )
    max_step: fields.AngleStep = math.radians(2)

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        probing.the_range(campaign)
        yield self.configure(campaign, "S21")
        for axis, probe in product(self.axes, self.probes):
            turning = "roll" if axis == "phi" else "azimuth"
            start = (
                max(campaign.axes[turning].limits[0], -math.pi) if turning in campaign.axes else 0
            )
            angles = positions(start, start + math.tau, self.max_step)[:-1]
            upright = (axis == "theta") == (probe == "dipole")
            rest = {
                "azimuth": _RIGHT_ANGLE * (axis == "phi"),
                "polarization": _RIGHT_ANGLE * upright,
            }
            held = {"tilt" if axis == "phi" else "spin": _RIGHT_ANGLE}
            for unit in _PLACES[axis]:
                x, y, z = (self.zone / 2 * share for share in unit)
                yield Move(probing.place(campaign))
                yield probing.mount(
                    f"Mount the {probe} {_at((x, y, z))}, with its axis along that of {turning}.",
                    probe,
                    **{"x": x, "y": y, "z": z} | held,
                )
                out, along, bearing = (
                    (x, z, 0) if axis == "phi" else (math.hypot(x, z), y, math.atan2(x, z))
                )
                tags = {
                    "axis": axis,
                    "probe": probe,
                    "radial": out,
                    "axial": along,
                    "bearing": bearing,
                }
                for angle in angles:
                    yield Move(probing.place(campaign, **rest | {turning: angle}))
                    yield Acquire("analyzer", "probe", tags)
                angles.reverse()
        yield from probing.noise_sweeps()
        yield Move(probing.place(campaign))

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> OtaRipple:
        turns = []
        for tags, own in probing.by_tags(readings):
            angles = [r.commanded["roll" if tags["axis"] == "phi" else "azimuth"] for r in own]
            turns.append(Turn(file=probing.as_samples(own, angles), **tags))
        return OtaRipple(
            distance=min(probing.the_range(campaign).distance, 1e5),
            turn=tuple(turns),
            noise_floor=probing.noise_floor(readings),
            **self.passed_on(campaign, readings, "limit", "max_step"),
        )


class QuietZoneQualityProcedure(probing.ProbingProcedure):
    """The horn is mounted askew, and the positioner turns it back to face the source."""

    limit: fields.Loss | None = None
    max_tilt: Annotated[fields.Angle, fields.NOT_NEGATIVE] = math.pi
    """Less than 180° where the pedestal is in the way."""

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        yield self.configure(campaign, "S21")
        radius = self.diameter(campaign) / 2
        for polarization, (number, unit), (tilt, roll) in product(
            self.polarizations, enumerate(_STAR, 1), orientations(self.max_tilt)
        ):
            x, y, z = (radius * share for share in unit)
            spin = _RIGHT_ANGLE * (polarization == "vertical")
            yield probing.mount(
                f"Mount the horn {_at((x, y, z))}, aimed at θ = {show_angle(tilt)}, φ = "
                f"{show_angle(roll)} of the positioner, polarized along {'φ' if spin else 'θ'}.",
                "probe",
                **{"x": x, "y": y, "z": z, "tilt": tilt, "roll": roll, "spin": spin},
            )
            turned = {"azimuth": tilt, "roll": _reachable(campaign, "roll", roll)}
            yield Move(probing.place(campaign, polarization) | turned)
            yield Acquire("analyzer", "probe", {"polarization": polarization, "position": number})
        yield from probing.noise_sweeps()
        yield Move(probing.place(campaign))

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> QuietZoneQuality:
        sets = []
        for polarization in self.polarizations:
            own = [r for r in readings if r.tags.get("polarization") == polarization]
            places = [
                (r.tags["position"], r.commanded["azimuth"], r.commanded["roll"]) for r in own
            ]
            sets.append(Attitudes(file=probing.as_samples(own, places), polarization=polarization))
        return QuietZoneQuality(
            readings=tuple(sets),
            noise_floor=probing.noise_floor(readings),
            **self.passed_on(campaign, readings, "limit", "max_tilt"),
        )
