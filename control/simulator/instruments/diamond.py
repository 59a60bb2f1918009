"""A Diamond D6050's stepper boards. Moves are relative, so one that is sent twice is made twice."""

import math
import re

from boresight.control.simulator.instruments.counterpart import Counterpart, Fitting
from boresight.control.simulator.world import World

_SWITCHES = math.radians(720)


class VirtualDiamond(Counterpart):
    line_ends = "\r"

    def __init__(self, world: World, fitting: Fitting) -> None:
        super().__init__(world, fitting)
        self._axes = {channel: fitting.axis(channel) for channel in "xyz"}

    def respond(self, line: str) -> bytes:
        if not (addressed := re.fullmatch(r"([XYZ])0(.*)", line)):
            return b""  # it is meant for another board on the line
        channel, command, now = addressed[1].lower(), addressed[2], self.world.clock.now()
        axis = self._axes[channel]
        if command == "*":
            axis.stop(now)
        elif (move := re.fullmatch(r"RN([+-]\d+)", command)) and not axis.moving(now):
            way = math.radians(int(move[1]) / self.fitting.steps_per_degree.get(channel, 320))
            axis.send(min(max(axis.position(now) + way, -_SWITCHES), _SWITCHES), now)
        if axis.moving(now):
            status = "b"
        elif abs(axis.position(now)) >= _SWITCHES:
            status = "L" if axis.position(now) > 0 else "H"
        else:
            status = ">" if command else "f"
        return f"{channel}0{status}\r".encode()
