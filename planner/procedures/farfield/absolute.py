"""Gain without a standard: pairs of antennas, a plate, two heights, or a traverse."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from boresight.core import fields
from boresight.core.display import show
from boresight.core.document import KeyProblem
from boresight.core.numeric import SPEED_OF_LIGHT, field_db
from boresight.core.uncertainty import Uncertain
from boresight.measurements import gain
from boresight.measurements.calibration import StandardGain, gain_at
from boresight.measurements.gain.absolute import Pair
from boresight.measurements.gain.extrapolation import Traverse
from boresight.measurements.network import Network
from boresight.planner.campaign import Campaign
from boresight.planner.procedures.base import boresight_position, mount_antenna, positions
from boresight.planner.procedures.farfield.link import THREE_PAIRS, GainLink, mount_pair
from boresight.planner.readings import Reading, labelled, mean_network
from boresight.planner.steps import Acquire, Ask, Move, Step
from boresight.ranges.kinds import Compact, OpenRange


class Absolute(GainLink):
    """Both ports must be calibrated at the antennas' connectors, transmission included."""

    distance: fields.MeasuredLength | None = None
    """Between the antennas. Defaults to the range's length, with no uncertainty stated."""

    def separation(self, campaign: Campaign) -> Uncertain:
        site = campaign.range
        if site and site.kind in ("tapered-chamber", "compact"):
            reason = "a reflector" if isinstance(site, Compact) else "a taper"
            problem = f"the path loss through {reason} is not Friis's. Use gain-comparison."
            raise KeyProblem("method", problem)
        if self.distance is None and site is None:
            raise KeyProblem("distance", 'this is needed. Add it, like "5 m ± 5 mm".')
        return self.distance or Uncertain(site.distance if site else 0.0)

    def prepare(self, campaign: Campaign) -> Iterator[Step]:
        self.separation(campaign)
        yield self.configure(campaign, self.transmission, *self.reflections(1, 2))
        yield Move(boresight_position(campaign))


class PairProcedure(Absolute):
    source_gain: StandardGain | None = None
    """The source's known gain. Without it, a twin of the test antenna takes the source's place."""

    def span(self, campaign: Campaign) -> tuple[float, float]:
        typed = isinstance(self.source_gain, Uncertain)
        return self.one_frequency(campaign) if typed else super().span(campaign)

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        if self.source_gain is not None:
            gain_at(self.source_gain, self.frequencies(campaign))
        yield from self.prepare(campaign)
        yield mount_pair(campaign, "twin" if self.source_gain is None else "source", "test")
        yield from self.measure(campaign)
        yield mount_pair(campaign, "source", "test")

    def measure(self, campaign: Campaign) -> Iterator[Step]:
        return self.read("link")

    @property
    def split(self) -> dict[str, Any]:
        return {"source_gain": self.source_gain, "identical": self.source_gain is None}

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> Pair:
        kind = gain.TwoIdentical if self.source_gain is None else gain.TwoAntenna
        keys = self.swept(campaign, readings, "link") | self.split
        return kind(distance=self.separation(campaign), **keys)


class TwoAntennaProcedure(PairProcedure):
    source_gain: StandardGain
    """The source's known gain, mismatch excluded."""


class ThreeAntennaProcedure(Absolute):
    """Antenna a is the test antenna, b the range's source, and c any third one."""

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        yield from self.prepare(campaign)
        for label, pair in THREE_PAIRS.items():
            yield mount_pair(campaign, *pair)
            yield from self.read(label)

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> gain.ThreeAntenna:
        keys = self.swept(campaign, readings, *THREE_PAIRS)
        keys |= {pair: _reversed(keys[pair]) for pair in ("ab", "ac")}
        return gain.ThreeAntenna(distance=self.separation(campaign), **keys)


class MirrorProcedure(GainLink):
    distance: fields.MeasuredLength
    """From the antenna to the plate."""
    plate_loss: fields.MeasuredLoss | None = None

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        if self.gate:
            raise KeyProblem("gate", "this method reads no transmission to gate. Remove it.")
        yield Move(boresight_position(campaign))
        yield mount_antenna(campaign)
        yield self.configure(campaign, "S22")
        yield from self.read("free_space")
        yield Ask(
            f"Stand the metal plate {show(self.distance.value, 'm')} in front of the antenna, "
            "square to its beam. Do not move the cable.",
            {"plate": self.distance.value},
        )
        yield from self.read("facing_plate")
        yield Ask("Take the plate away.", {"plate": 0.0})

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> gain.Mirror:
        keys = self.swept(campaign, readings, "free_space", "facing_plate")
        return gain.Mirror(distance=self.distance, plate_loss=self.plate_loss, **keys)


class OneFrequency(PairProcedure):
    """A pair whose positions suit one frequency only."""

    def span(self, campaign: Campaign) -> tuple[float, float]:
        return self.one_frequency(campaign, "this method works")


class GroundReflectionProcedure(OneFrequency):
    """The `source_mast` goes to the first maximum and the first minimum. Polarize horizontally."""

    def measure(self, campaign: Campaign) -> Iterator[Step]:
        for label, height in self._heights(campaign)[1].items():
            yield Move({"source_mast": height})
            yield from self.read(label)
        yield Move({"source_mast": self._heights(campaign)[1]["maximum"]})

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> Pair:
        antenna, heights = self._heights(campaign)
        return gain.GroundReflectionGain(
            frequency=float(readings[0].frequency[0]),
            distance=self.distance or Uncertain(self._site(campaign).length),
            antenna_height=antenna,
            maximum_height=heights["maximum"],
            minimum_height=heights["minimum"],
            **self.swept(campaign, readings, *heights) | self.split,
        )

    def _site(self, campaign: Campaign) -> OpenRange:
        if not isinstance(campaign.range, OpenRange) or not campaign.range.antenna_height:
            raise campaign.error("range", "this method needs an outdoor range's antenna_height.")
        return campaign.range

    def _heights(self, campaign: Campaign) -> tuple[float, dict[str, float]]:
        """The antenna's, and the source's where the paths differ by a half and a whole wave."""
        site, wavelength = self._site(campaign), SPEED_OF_LIGHT / self.span(campaign)[0]
        antenna = site.antenna_height or 0.0
        if antenna <= wavelength:
            raise campaign.error("range.antenna_height", "it must be over a wavelength. Raise it.")
        return antenna, {
            label: half * float(np.sqrt(1 + site.length**2 / (antenna**2 - half**2)))
            for label, half in (("maximum", wavelength / 4), ("minimum", wavelength / 2))
        }


class ExtrapolationProcedure(OneFrequency):
    """A slide carries the test antenna toward the source. `distance` is theirs at its zero."""

    axis: str = "z"
    travel: tuple[fields.Offset, fields.Offset] | None = None
    """Defaults to the slide's limits."""
    step: fields.Length | None = None
    """Defaults to an eighth of a wavelength, which resolves the ripple between the antennas."""

    reorder: ClassVar[bool] = False

    def measure(self, campaign: Campaign) -> Iterator[Step]:
        slide = campaign.axes.get(self.axis)
        if slide is None or not slide.linear:
            raise KeyProblem(
                "axis", f"it needs a slide. Add [axes.{self.axis}], with its limits in m."
            )
        ends = sorted(self.travel or slide.limits)
        if ends[1] >= self.separation(campaign).value:
            raise KeyProblem("travel", "this would bring the antennas together. Shorten it.")
        step = self.step or SPEED_OF_LIGHT / self.span(campaign)[0] / 8
        places = positions(ends[0], ends[1], step)
        if len(places) < 20:
            raise KeyProblem("travel", "a fit needs 20 stops or more. Lengthen it.")
        for place in places:
            yield Move({self.axis: place})
            yield Acquire("analyzer", "traverse")
        yield Move({self.axis: ends[0]})
        yield from self.read("farthest")
        yield Move({self.axis: float(np.clip(0.0, *slide.limits))})

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> Pair:
        stops, far = labelled(readings, "traverse"), mean_network(readings, "farthest")
        distance = self.separation(campaign).value - np.array(
            [r.position[self.axis] for r in stops]
        )
        order = np.argsort(distance)
        matches = {"source": far, "antenna": _reversed(far)}
        return gain.Extrapolation(
            frequency=float(far.frequency[0]),
            traverse=Traverse(distance[order], field_db(self.traces(stops)[order, 0])),
            matches=matches | self.matches,
            **self.judged(campaign) | self.split,
        )


def _reversed(link: Network) -> Network:
    """With its two ports swapped."""
    noise = None if link.noise is None else link.noise[:, ::-1, ::-1]
    return replace(link, s=link.s[:, ::-1, ::-1], noise=noise)
