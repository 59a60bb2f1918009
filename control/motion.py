"""Moving the campaign's axes through their controllers, and knowing when they have arrived."""

from collections.abc import Iterable, Mapping

from boresight.control.clock import Clock
from boresight.control.drivers.roles import Positioner
from boresight.core.errors import InstrumentError, suggestion
from boresight.planner.campaign import Campaign

POLL = 0.05  # seconds; much faster, and Hamlib's dummy rotator stands still
STALL = 5.0  # seconds without progress


class Motion:
    """The motorized axes."""

    def __init__(
        self,
        campaign: Campaign,
        positioners: Mapping[str, Positioner],
        clock: Clock,
        channels: Mapping[str, str],
    ) -> None:
        self._channels = channels
        self._campaign, self._positioners, self._clock = campaign, positioners, clock
        self.axes = {n: axis for n, axis in campaign.axes.items() if axis.instrument in positioners}

    def check(self, targets: Iterable[Mapping[str, float]]) -> None:
        """Refuse, before anything moves, what a controller would refuse in the night."""
        travel = {name: positioner.limits() for name, positioner in self._positioners.items()}
        for name, axis in self.axes.items():
            if (channel := self._channel(name)) not in travel[axis.instrument]:
                raise self._campaign.error(
                    f"axes.{name}.channel",
                    f'the {axis.instrument} has no channel "{channel}". '
                    + suggestion(channel, travel[axis.instrument]),
                )
        for target in targets:
            for name in target.keys() & self.axes.keys():
                axis = self.axes[name]
                low, high = travel[axis.instrument][self._channel(name)]
                if not low - 1e-9 <= target[name] <= high + 1e-9:
                    raise self._campaign.error(
                        f"axes.{name}.limits",
                        f"the schedule goes to {axis.show(target[name])}, but the "
                        f"{axis.instrument} allows only {axis.show(low)} to {axis.show(high)}. "
                        "Narrow these limits.",
                    )

    def position(self) -> dict[str, float]:
        read = {name: positioner.position() for name, positioner in self._positioners.items()}
        return {n: read[axis.instrument][self._channel(n)] for n, axis in self.axes.items()}

    def move(self, target: Mapping[str, float]) -> None:
        """Return once every axis is within its tolerance, and has stayed there while it settled."""
        for instrument, positioner in self._positioners.items():
            own = {
                self._channel(n): at
                for n, at in target.items()
                if self.axes[n].instrument == instrument
            }
            if own:
                positioner.start_move(own)
        nearest: dict[str, tuple[float, float]] = {}
        settled = False
        while True:
            position = self.position()
            astray = [n for n in target if abs(position[n] - target[n]) > self.axes[n].tolerance]
            if not astray and settled:
                return
            settled = not astray
            for name in astray:
                self._watch(name, position[name], target[name], nearest)
            self._clock.sleep(POLL if astray else max(self.axes[name].settle for name in target))

    def _watch(
        self, name: str, at: float, aim: float, nearest: dict[str, tuple[float, float]]
    ) -> None:
        """`nearest` holds each axis's least distance to go so far, and when it was reached."""
        axis, now = self.axes[name], self._clock.now()
        least, since = nearest.setdefault(name, (abs(aim - at), now))
        if abs(aim - at) < least - axis.tolerance / 2:
            nearest[name] = (abs(aim - at), now)
        elif now - since > STALL + axis.tolerance / axis.speed:
            raise InstrumentError(
                f"it is at {axis.show(at)} and gets no nearer to {axis.show(aim)}. Look for a "
                f"snagged cable or a limit switch. If the controller is no finer than this, "
                f"widen axes.{name}.tolerance.",
                f"axis {name}",
            )

    def _channel(self, name: str) -> str:
        return self._channels[name]
