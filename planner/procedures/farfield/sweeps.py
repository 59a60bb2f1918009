"""Methods that need only a sweep or two, with nothing turning."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Literal

from pydantic import Field

from boresight.core import fields
from boresight.measurements.gating import Gate, TimeGate
from boresight.measurements.impedance import MutualImpedance, WheelerCap
from boresight.measurements.pattern.delay import Delay, GroupDelay
from boresight.planner.campaign import Campaign
from boresight.planner.procedures.base import boresight_position, mount_antenna
from boresight.planner.procedures.farfield.link import Repeated, mount_pair
from boresight.planner.procedures.impedance import Reflecting
from boresight.planner.readings import Reading, mean_network
from boresight.planner.steps import Ask, Move, Step

_Points = Annotated[int, Field(ge=3, le=100_001)]


class MutualImpedanceProcedure(Repeated):
    """The two antennas stand on analyzer ports 1 and 2, wherever they are to be used."""

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        yield mount_antenna(campaign)
        yield self.configure(campaign, "S11", "S21", "S12", "S22")
        yield from self.read("pair")

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> MutualImpedance:
        return MutualImpedance(network=self.sweep(readings, "pair"), **self.judged(campaign))


class WheelerCapProcedure(Reflecting):
    model: Literal["series", "parallel"] | None = None
    cap_radius: fields.Length | None = None

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        yield from self.reflect(campaign)
        yield Ask("Put the cap over the antenna, and seal it to the ground plane.", {"cap": "on"})
        yield from self.read("capped")
        yield Ask("Take the cap off.", {"cap": "off"})

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> WheelerCap:
        return WheelerCap(
            free_space=mean_network(readings, "reflection"),
            capped=(mean_network(readings, "capped"),),
            model=self.model,
            cap_radius=self.cap_radius,
            frequency=self.frequency,
            **self.corrections(campaign, readings),
        )


class GroupDelayProcedure(Repeated):
    points: _Points = 201
    distance: fields.MeasuredLength
    """Between the planes that the delay is counted to."""
    identical: bool = False
    """Put a twin of the test antenna in the source's place, and halve the delay."""
    source_delay: Delay | None = None
    smoothing: Annotated[int, Field(ge=1)] = 1

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        yield self.configure(campaign, self.transmission)
        yield Move(boresight_position(campaign))
        yield mount_pair(campaign, "twin" if self.identical else "source", "test")
        yield from self.read("link")
        yield mount_pair(campaign, "source", "test")

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> GroupDelay:
        return GroupDelay(
            link=self.sweep(readings, "link"),
            distance=self.distance,
            identical=self.identical,
            source_delay=self.source_delay,
            smoothing=self.smoothing,
            **self.common(campaign, readings[0].frequency),
        )


class TimeGateProcedure(Repeated):
    """Shows the range's impulse response, so that a gate can be chosen for other entries."""

    points: _Points = 401
    gate: Gate

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        yield Move(boresight_position(campaign))
        yield mount_antenna(campaign)
        yield self.configure(campaign, self.transmission)
        yield from self.read("link")

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> TimeGate:
        keys = self.common(campaign, readings[0].frequency)
        return TimeGate(link=mean_network(readings, "link"), gate=self.gate, **keys)

    def warnings(self, campaign: Campaign) -> Iterator[str]:
        return iter(())  # the reduction gives the gate's own
