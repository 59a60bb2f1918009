"""A network analyzer's source and receivers, behind any protocol.

Until a sweep ends it serves the sweep before, and an average spans sweeps until it is cleared.
"""

import math
from collections.abc import Collection

import numpy as np

from boresight.control.simulator.instruments.counterpart import Counterpart, Fitting
from boresight.control.simulator.world import World
from boresight.core.numeric import ComplexArray, FloatArray

S_PARAMETERS = ("S11", "S21", "S12", "S22")

_CABLE_DELAY = 14e-9
_TRACE_NOISE = 3e-6  # relative to the signal, in a 1 Hz bandwidth


def cables(world: World, frequency: FloatArray) -> ComplexArray:
    """What the way out and the way back do to a wave."""
    loss = 10 ** (-world.settings.cable_loss / 10)
    return np.asarray(loss * np.exp(-4j * np.pi * frequency * _CABLE_DELAY))


class VirtualAnalyzer(Counterpart):
    def __init__(self, world: World, fitting: Fitting) -> None:
        super().__init__(world, fitting)
        self.start, self.stop, self.points = 10e6, 1e9, 201
        self.if_bandwidth, self.power, self.output = 1e5, 0.0, 1
        self.averaging, self.averages = 0, 1
        self.calibrated_band = (0.0, math.inf) if world.settings.calibrated else None
        """Correction goes off while the sweep reaches outside this."""
        self._history: list[dict[str, ComplexArray]] = []
        self._pending: list[dict[str, ComplexArray]] = []
        self._ends = 0.0

    @property
    def corrected(self) -> bool:
        band = self.calibrated_band
        return band is not None and band[0] <= self.start and self.stop <= band[1]

    def frequency(self) -> FloatArray:
        return np.linspace(self.start, self.stop, self.points)

    def pass_time(self) -> float:
        """Seconds to cross the band with one port driven."""
        return self.points * 1.1 / self.if_bandwidth + 0.01

    def begin(self, parameters: Collection[str], count: int) -> None:
        """Start `count` sweeps, in each of which the ports are driven in turn."""
        ports = sorted({name[2] for name in parameters})
        now, one_pass = self.world.clock.now(), self.pass_time()
        into_pass = (np.arange(self.points) + 0.5) * (one_pass / self.points)
        self._pending = [
            {
                name: self._measure(
                    name, now + (sweep * len(ports) + ports.index(name[2])) * one_pass + into_pass
                )
                for name in sorted(set(parameters))
            }
            for sweep in range(count)
        ]
        self._ends = now + count * len(ports) * one_pass

    def sweeping(self) -> bool:
        if self._pending and self.world.clock.now() >= self._ends - 1e-6:
            self._history = (self._history + self._pending)[-self.averages :]
            self._pending = []
        return bool(self._pending)

    def finish(self) -> None:
        """Hold the link until the sweep is over."""
        if self.sweeping():
            self.world.clock.sleep(self._ends - self.world.clock.now())
            self.sweeping()

    def abort(self) -> None:
        self.sweeping()
        self._pending = []

    def clear_average(self) -> None:
        self.sweeping()
        self._history = []

    def latest(self, parameter: str) -> ComplexArray | None:
        """The trace as it stands; None if no sweep has filled it."""
        self.sweeping()
        held = [s[parameter] for s in self._history if len(s.get(parameter, ())) == self.points]
        if not held:
            return None
        return np.asarray(np.mean(held, axis=0)) if self.averaging else held[-1]

    def glimpse(self, parameter: str) -> ComplexArray:
        """The trace of an analyzer that sweeps freely."""
        return self._measure(parameter, np.full(self.points, self.world.clock.now()))

    def _measure(self, parameter: str, times: FloatArray) -> ComplexArray:
        world, frequency = self.world, self.frequency()
        path = cables(world, frequency)
        raw = world.sweep(parameter, frequency, times) * path * self.output
        floor = np.sqrt(self.if_bandwidth * 10 ** ((world.settings.noise_floor - self.power) / 10))
        spread = np.hypot(floor, _TRACE_NOISE * np.sqrt(self.if_bandwidth) * np.abs(raw))
        real, imaginary = world.gaussian(2, self.points) * spread / np.sqrt(2)
        noisy = raw + real + 1j * imaginary
        return np.asarray(noisy / path if self.corrected else noisy)
