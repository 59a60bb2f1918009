"""Setting the virtual range up for a campaign, and standing in for the operator's hands."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field

from boresight.control.bench import axes_of, needed, roles_of, slow_scans
from boresight.control.clock import Clock
from boresight.control.counterparts import served
from boresight.control.drivers import stand_in
from boresight.control.recovery import Backstage
from boresight.control.simulator import build_world
from boresight.control.simulator.instruments.faults import Faults
from boresight.control.simulator.world import Layout, Look, World
from boresight.core.display import Value
from boresight.core.result import Result
from boresight.planner.antenna import Antenna
from boresight.planner.campaign import Campaign
from boresight.planner.instrument import Instrument
from boresight.planner.readings import Reading
from boresight.planner.scheduling import Schedule
from boresight.planner.steps import Switch

_ANY_HORN = {"aperture": 0.1, "frequency": 10e9}  # for a file that describes only a bench
_RELAYS = "ABCDEFGH"


@dataclass(frozen=True)
class Rehearsal(Backstage):
    """A virtual range, and the addresses of the instruments that are being served from it."""

    world: World
    campaign: Campaign
    instruments: dict[str, Instrument] = field(default_factory=dict)

    @contextmanager
    def serving(
        self,
        cast: Mapping[str, Instrument],
        ports: Mapping[str, int] | None = None,
        faults: Mapping[str, Faults] | None = None,
    ) -> Iterator[None]:
        """Serve each on 127.0.0.1, at a free port unless told."""
        with ExitStack() as stack:
            for name, instrument in cast.items():
                port, mishaps = (ports or {}).get(name, 0), (faults or {}).get(name)
                self.instruments[name] = stack.enter_context(
                    served(
                        self.world, name, instrument, axes_of(self.campaign, name), port, mishaps
                    )
                )
            yield

    def arrange(self, setup: Mapping[str, str | float]) -> None:
        self.world.arrange(setup)

    def reseed(self, step: int, part: int) -> None:
        self.world.reseed(step, part)

    def truth(self, result: Result, readings: Sequence[Reading], method: str) -> dict[str, Value]:
        """The hidden values of those figures that the virtual range knows."""
        if not result.figures or not readings:
            return {}
        world, last = self.world, readings[-1].commanded
        swept = tuple(
            axis
            for axis, at in last.items()
            if any(reading.commanded.get(axis, at) != at for reading in readings)
        )
        turned = [axis for axis in swept if axis != "polarization"]
        turning, position = turned[0] if len(turned) == 1 else None, world.standing(last)
        known = {
            figure.key: world.truths[figure.key](
                Look(figure.frequency or world.layout.frequency, position, turning, swept, method)
            )
            for figure in result.figures
            if figure.key in world.truths
        }
        return {key: value for key, value in known.items() if value is not None}


def virtual_range(campaign: Campaign, clock: Clock) -> World:
    """The world that the campaign describes, with the hidden truth of its `[simulation]`."""
    antenna, site = campaign.antenna_table or Antenna.model_validate(_ANY_HORN), campaign.range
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


def cast_for(schedule: Schedule) -> dict[str, Instrument]:
    """The instruments that the steps need, with a stand-in for each that is not listed yet."""
    roles, cast = roles_of(schedule), {}
    for name, instrument in needed(schedule).items():
        axes = axes_of(schedule.campaign, name)
        cast[name] = instrument or stand_in(roles[name], axes, paced=name in slow_scans(schedule))
        if instrument is None and roles[name] == "switch":
            cast[name] = cast[name].model_copy(update={"paths": _paths(schedule, name)})
    return cast


def _paths(schedule: Schedule, switch: str) -> dict[str, dict[str, int]]:
    """Relays for each path that the steps name: its number, in binary."""
    steps = (entry.step for entry in schedule.entries)
    names = dict.fromkeys(
        s.state for s in steps if isinstance(s, Switch) and s.instrument == switch
    )
    return {
        str(name): {relay: number >> bit & 1 for bit, relay in enumerate(_RELAYS)}
        for number, name in enumerate(names)
    }


@contextmanager
def rehearse(
    schedule: Schedule,
    clock: Clock,
    ports: Mapping[str, int] | None = None,
    faults: Mapping[str, Faults] | None = None,
) -> Iterator[Rehearsal]:
    """A virtual range that serves each instrument that the schedule needs."""
    rehearsal = Rehearsal(virtual_range(schedule.campaign, clock), schedule.campaign)
    with rehearsal.serving(cast_for(schedule), ports, faults):
        yield rehearsal
