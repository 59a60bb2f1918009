"""The validation of sites for emission and immunity tests."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Annotated, ClassVar, Literal, TypeAlias, get_args

import numpy as np
from pydantic import Field

from boresight.core import fields
from boresight.core.numeric import FloatArray, field_db
from boresight.planner.campaign import Campaign
from boresight.planner.procedures.base import check_size, positions
from boresight.planner.procedures.qualification import probing
from boresight.planner.procedures.qualification.probing import ProbingProcedure, Stop
from boresight.planner.readings import Reading, mean_network
from boresight.planner.steps import Acquire, Ask, Step
from boresight.ranges.antenna_factors import FactorTable
from boresight.ranges.ground import POLARIZATIONS
from boresight.ranges.qualification import FieldUniformity, Nsa, SiteVswr
from boresight.ranges.qualification.nsa import Position, SiteReadings
from boresight.ranges.qualification.site_vswr import MAX_STEP, OFFSETS, Line
from boresight.ranges.qualification.uniformity import FieldGrid, Grid, UniformityLimits

Spot: TypeAlias = Literal["centre", "front", "rear", "left", "right"]
Spots = Annotated[tuple[Spot, ...], fields.ONE_OR_MORE, probing.ONCE_EACH]

# In radii of the test volume: x to the right as seen from the far antenna, and z toward it.
_SPOTS = {"centre": (0, 0), "front": (0, 1), "rear": (0, -1), "left": (-1, 0), "right": (1, 0)}
_WIDE_VOLUME, _TALL_VOLUME = 1.5, 1.0
_HEIGHTS = {"horizontal": (1.0, 2.0), "vertical": (1.0, 1.5)}
_VOLTS_OF_A_MILLIWATT = math.sqrt(50e-3)


class SiteVswrProcedure(ProbingProcedure):
    """Six positions on each line, swept in steps of 50 MHz. The range's source receives."""

    limit: fields.Loss | None = None
    lines: Spots = ()
    """Defaults to front, left and right, and the centre too if the zone is over 1.5 m wide."""
    height: fields.Length | None = None
    """Of the test volume. Over 1 m, the front line is repeated at its top."""

    own_rules: ClassVar[bool] = True

    def frequencies(self, campaign: Campaign) -> FloatArray:
        return self.sweep_by(campaign, MAX_STEP)

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        yield probing.MOUNT_DIPOLE
        yield from self.visit(campaign, self._stops(campaign))

    def _stops(self, campaign: Campaign) -> Iterator[Stop]:
        radius, length = self.diameter(campaign) / 2, probing.the_range(campaign).length
        usual = ("front", "left", "right", "centre")[: 3 + (2 * radius > _WIDE_VOLUME)]
        starts = {
            n: (_SPOTS[n][0] * radius, 0.0, _SPOTS[n][1] * radius) for n in self.lines or usual
        }
        if self.height and self.height > _TALL_VOLUME:
            starts["front, top"] = (0.0, self.height / 2, radius)
        for polarization in self.polarizations:
            for name, (x, y, z) in starts.items():
                bearing = math.atan2(x, length - z)
                for behind in OFFSETS:
                    moved = {
                        "x": x + behind * math.sin(bearing),
                        "z": z - behind * math.cos(bearing),
                    }
                    target = probing.place(campaign, polarization, y=y, **moved)
                    yield target, {"name": name, "polarization": polarization}

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> SiteVswr:
        far, lines = (0, 0, probing.the_range(campaign).length), []
        for tags, own in probing.by_tags(readings):
            places = [probing.where(campaign, reading.commanded) for reading in own]
            distance = [math.dist((x, 0, z), far) for x, _, z in places]
            lines.append(Line(file=probing.as_samples(own, distance), **tags))
        return SiteVswr(
            line=tuple(lines),
            noise_floor=probing.noise_floor(readings),
            **self.passed_on(campaign, readings, "limit"),
        )


class NsaProcedure(ProbingProcedure):
    """The cables joined, and then a height scan of the far antenna for each position of the near.

    The far antenna stands on `source_mast` or `source_y`, and follows by `source_x` and
    `source_z` where there are such axes. Elsewhere the theory is for the distance as it is.
    """

    limit: fields.Loss | None = None
    ground_plane: bool = True
    volume: Annotated[Spots, Field(min_length=1)] = get_args(Spot)
    heights: Annotated[tuple[fields.Length, ...], fields.ONE_OR_MORE, probing.ONCE_EACH] = ()
    """Of the near antenna. Over a plane: 1 and 2 m horizontal, and 1 and 1.5 m vertical."""
    scan: tuple[fields.Length, fields.Length] = (1.0, 4.0)

    own_rules: ClassVar[bool] = True

    def frequencies(self, campaign: Campaign) -> FloatArray:
        return self.sweep_by(campaign, self.span(campaign)[0] / 6)

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        for end in ("transmit", "receive"):  # refuses now what it would refuse later
            _factors(campaign, end).at(self.frequencies(campaign))
        yield Ask(
            "Join the two antenna cables with an adapter, leaving their attenuators in.",
            {"antenna": "through", "receiver": "analyzer"},
        )
        yield self.configure(campaign, "S21")
        yield Acquire("analyzer", "direct")
        yield probing.mount(
            "Mount the transmit antenna of [antenna_factors] in the zone.", "transmit"
        )
        clear = " Clear the ground plane of absorber." * self.ground_plane
        yield Ask(
            f"Put the receive antenna on the far mast, on analyzer port 1.{clear}",
            {"source": "receive"} | ({"floor": "metal"} if clear else {}),
        )
        yield from self.visit(campaign, self._stops(campaign), _far_end(campaign, 0, None, 0))
        yield Ask("Put the range back as it is in use.", {"source": "source", "floor": "usual"})

    def _stops(self, campaign: Campaign) -> Iterator[Stop]:
        radius, middle = self.diameter(campaign) / 2, probing.antenna_height(campaign)
        for polarization in self.polarizations:
            usual = _HEIGHTS[polarization] if self.ground_plane else (middle,)
            for height in self.heights or usual:
                scan = self._scan(campaign, height)
                for name in self.volume:
                    x, z = (radius * share for share in _SPOTS[name])
                    near = probing.place(campaign, polarization, x=x, y=height - middle, z=z)
                    tags = {"name": name, "polarization": polarization, "source_height": height}
                    for far in scan:
                        yield near | _far_end(campaign, x, far, z), tags
                    scan.reverse()

    def _scan(self, campaign: Campaign, height: float) -> list[float | None]:
        """Steps over which the ground ray slips by a tenth of a wavelength, which loses 0.1 dB."""
        if not self.ground_plane:
            return [None if height == _usual_height(campaign) else height]
        nearest = probing.the_range(campaign).length - self.diameter(campaign) / 2
        slip = 2 * height / math.hypot(nearest, height)
        return [*positions(*self.scan, min(self.wavelengths(campaign)[0] / 10 / slip, 0.1))]

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> Nsa:
        direct, length = mean_network(readings, "direct"), probing.the_range(campaign).length
        found = []
        for tags, own in probing.by_tags(readings):
            at = own[0].commanded
            apart = (at.get(a, 0) - at.get(f"source_{a}", 0) - length * (a == "z") for a in "xz")
            site = field_db([reading.parameter("S21") for reading in own]).max(axis=0)
            file = SiteReadings(direct.frequency, field_db(direct.parameter(2, 1)), site)
            found.append(Position(file=file, distance=math.hypot(*apart), **tags))
        return Nsa(
            distance=length,
            position=tuple(found),
            transmit_factor=_factors(campaign, "transmit"),
            receive_factor=_factors(campaign, "receive"),
            noise_floor=probing.noise_floor(readings),
            **self.passed_on(campaign, readings, "limit", "ground_plane", "volume", "scan"),
        )


def _usual_height(campaign: Campaign) -> float:
    return probing.the_range(campaign).source_height or probing.antenna_height(campaign)


def _far_end(campaign: Campaign, x: float, height: float | None, z: float) -> dict[str, float]:
    """The far antenna at `height` above the floor, or at its usual one."""
    usual = _usual_height(campaign)
    target = {"source_x": x, "source_z": z, "source_y": (height or usual) - usual}
    target = {axis: at for axis, at in target.items() if axis in campaign.axes}
    if "source_y" not in target and (height or "source_mast" in campaign.axes):
        target["source_mast"] = height or usual
    return target


def _factors(campaign: Campaign, end: str) -> FactorTable:
    table: FactorTable | None = getattr(campaign.antenna_factors, end)
    if table is None:
        raise campaign.error(
            f"antenna_factors.{end}",
            "site attenuation needs it. Name a table of frequency_hz, factor_db and u_db.",
        )
    return table


class FieldUniformityProcedure(probing.QualifyingProcedure, UniformityLimits):
    """A grid in x and y about the zone's centre. With `antenna_factors.receive` as the probe, it
    gives the forward power for `test_field` too."""

    polarizations: probing.Polarizations = POLARIZATIONS
    size: Annotated[
        tuple[fields.Length, ...], fields.ONE_OR_MORE, Field(min_length=1, max_length=2)
    ] = (1.5,)
    """The plane's side, or its width and height."""
    spacing: fields.Length = 0.5

    own_rules: ClassVar[bool] = True

    def frequencies(self, campaign: Campaign) -> FloatArray:
        return self.sweep_by(campaign, self.max_step * self.span(campaign)[0])

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        if factors := campaign.antenna_factors.receive:
            factors.at(self.frequencies(campaign))
            yield probing.mount(
                "Mount the receive antenna of [antenna_factors] in the zone.", "receive"
            )
        else:
            yield probing.MOUNT_DIPOLE
        yield from self.visit(campaign, self._stops(campaign))

    def _stops(self, campaign: Campaign) -> Iterator[Stop]:
        across, up = (positions(-s / 2, s / 2, self.spacing) for s in (self.size[0], self.size[-1]))
        check_size(len(across) * len(up), "spacing")
        for polarization in self.polarizations:
            for y in up:
                for x in across:
                    yield (
                        probing.place(campaign, polarization, x=x, y=y),
                        {"polarization": polarization},
                    )
                across.reverse()

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> FieldUniformity:
        sets, factors = probing.by_tags(readings), campaign.antenna_factors.receive
        frequency = sets[0][1][0].frequency
        kept = _in_proportion(frequency, self.max_step)
        frequency = frequency[kept]
        to_field = np.ones(kept.size)
        if factors:
            to_field *= _VOLTS_OF_A_MILLIWATT * 10 ** (factors.at(frequency).value / 20)
        grids = []
        for tags, own in sets:
            samples = probing.as_samples(own, [probing.where(campaign, r.commanded) for r in own])
            samples = replace(
                samples, frequency=frequency, values=samples.values[:, kept] * to_field
            )
            grids.append(Grid(file=FieldGrid(samples, factors is not None), **tags))
        return FieldUniformity(
            grid=tuple(grids),
            points=len(sets[0][1]),
            band=self.span(campaign),
            noise_floor=probing.noise_floor(readings) + float(field_db(to_field.max())),
            **self.passed_on(campaign, readings, *UniformityLimits.model_fields),
        )


def _in_proportion(frequency: FloatArray, step: float) -> np.ndarray:
    """The fewest of a linear sweep's points that keep each within the share `step` of the last."""
    kept = [0]
    while kept[-1] < frequency.size - 1:
        furthest = np.searchsorted(frequency, frequency[kept[-1]] * (1 + step + 1e-9)) - 1
        kept.append(max(int(furthest), kept[-1] + 1))
    return np.array(kept)
