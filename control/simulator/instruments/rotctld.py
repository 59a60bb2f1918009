"""Hamlib's rotctld, in front of two of the world's axes."""

import math

from boresight.control.simulator.instruments.counterpart import Counterpart, Fitting
from boresight.control.simulator.world import SIGNATURE, World

_LIMITS = {"az": (-540.0, 540.0), "el": (-180.0, 180.0)}


class VirtualRotctld(Counterpart):
    def __init__(self, world: World, fitting: Fitting) -> None:
        super().__init__(world, fitting)
        self._axes = [fitting.axis("azimuth"), fitting.axis("elevation")]

    def fail(self, line: str) -> bytes:
        return b"RPRT -6\n"

    def respond(self, line: str) -> bytes:
        return "".join(f"{text}\n" for text in self._reply(line.split())).encode()

    def _reply(self, words: list[str]) -> list[str]:
        now = self.world.clock.now()
        match words:
            case ["p" | "\\get_pos"]:
                return [f"{math.degrees(axis.position(now)):.2f}" for axis in self._axes]
            case [";p"]:
                azimuth, elevation = self._reply(["p"])
                return [f"get_pos:;Azimuth: {azimuth};Elevation: {elevation};RPRT 0"]
            case ["P" | "\\set_pos", *angles]:
                return [f"RPRT {self._set(angles, now)}"]
            case ["S" | "\\stop"]:
                for axis in self._axes:
                    axis.stop(now)
                return ["RPRT 0"]
            case ["_" | "\\get_info"]:
                return [f"{SIGNATURE} rotator"]
            case ["\\dump_state"]:
                limits = [
                    f"{end}_{name}={limit:f}"
                    for name, pair in _LIMITS.items()
                    for end, limit in zip(("min", "max"), pair, strict=True)
                ]
                return ["1", "1", *limits, "south_zero=0", "rot_type=AzEl", "done"]
        return []  # as the real one does for what it does not know

    def _set(self, words: list[str], now: float) -> int:
        try:
            aims = list(zip(self._axes, map(float, words), _LIMITS.values(), strict=True))
        except ValueError:
            return -1
        if not all(low <= angle <= high for _, angle, (low, high) in aims):
            return -1
        for axis, angle, _ in aims:
            axis.send(math.radians(angle), now)
        return 0
