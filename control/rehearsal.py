"""Setting the virtual range up for a campaign, and standing in for the operator's hands."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

import numpy as np

from boresight.control.bench import needed
from boresight.control.clock import Clock
from boresight.control.counterparts import served
from boresight.control.drivers import stand_in
from boresight.control.executor import Operator
from boresight.control.simulator import build_world
from boresight.control.simulator.world import Layout, Look, World
from boresight.core.result import Result
from boresight.planner.campaign import Campaign
from boresight.planner.instrument import Instrument
from boresight.planner.readings import Reading
from boresight.planner.scheduling import Entry, Schedule
from boresight.planner.steps import Ask


@dataclass(frozen=True)
class Rehearsal:
    """A virtual range that is being served, and the addresses of its instruments."""

    world: World
    instruments: Mapping[str, Instrument]

    def operator(self, person: Operator | None) -> Operator:
        """`person`, with each thing that they confirm carried out on the virtual range."""
        return _Hands(self.world, person or Agreeable())

    def truth(self, result: Result, readings: Sequence[Reading]) -> dict[str, float]:
        """The hidden values of those figures that the virtual range knows."""
        if not result.figures or not readings:
            return {}
        last = readings[-1].commanded
        swings = {
            axis: np.ptp([r.commanded.get(axis, at) for r in readings]) for axis, at in last.items()
        }
        swept = tuple(axis for axis, swing in swings.items() if swing)
        turned = [axis for axis in swept if axis != "polarization"]
        turning = turned[0] if len(turned) == 1 else None
        known = {
            figure.key: self.world.truths[figure.key](
                Look(figure.frequency or self.world.layout.frequency, last, turning, swept)
            )
            for figure in result.figures
            if figure.key in self.world.truths
        }
        return {key: float(value) for key, value in known.items() if value is not None}


class Agreeable(Operator):
    """Says at once that everything is done."""

    def ask(self, question: Ask) -> str:
        return "done by the virtual range"


class _Hands(Operator):
    def __init__(self, world: World, person: Operator) -> None:
        self._world, self._person = world, person

    def ask(self, question: Ask) -> str:
        answer = self._person.ask(question)
        self._world.arrange(question.setup)
        return answer

    def begun(self, run: int) -> None:
        self._person.begun(run)

    def progress(self, done: int, entry: Entry, remaining: float) -> None:
        self._person.progress(done, entry, remaining)

    def warn(self, text: str) -> None:
        self._person.warn(text)


def virtual_range(campaign: Campaign, clock: Clock) -> World:
    """The world that the campaign describes, with the hidden truth of its `[simulation]`."""
    antenna, site = campaign.antenna, campaign.range
    if campaign.scale_model:
        antenna = campaign.scale_model.of(antenna)
    layout = Layout(
        aperture=antenna.aperture,
        band=antenna.edges,
        frequency=antenna.centre,
        edge_taper_db=antenna.edge_taper,
        focal_length=antenna.focal_length,
        site=site,
        source_height=site.source_height if site else None,
        standard_gain=campaign.standard.gain if campaign.standard else None,
        tables=dict(campaign) | {"antenna": antenna},
    )
    return build_world(layout, campaign.simulation, campaign.document, clock)


@contextmanager
def rehearse(
    schedule: Schedule, clock: Clock, ports: Mapping[str, int] | None = None
) -> Iterator[Rehearsal]:
    """Serve each instrument that the schedule needs on 127.0.0.1, at a free port unless told.

    One that the campaign does not list yet is played by the first driver of its role.
    """
    campaign = schedule.campaign
    world = virtual_range(campaign, clock)
    instruments = {}
    with ExitStack() as stack:
        for name, listed in needed(schedule).items():
            axes = {n: a for n, a in campaign.axes.items() if a.instrument == name}
            instrument = listed or stand_in("positioner" if axes else name, axes)
            instruments[name] = stack.enter_context(
                served(world, name, instrument, axes, (ports or {}).get(name, 0))
            )
        yield Rehearsal(world, instruments)
