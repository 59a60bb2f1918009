"""The analyzer's and the set-up's hidden errors: set by hand, or drawn from `[accuracy]`."""

import math
import zlib
from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, ClassVar

import numpy as np

from boresight.control.simulator.world import Feature, World
from boresight.core import fields, units
from boresight.core.numeric import ComplexArray, FloatArray, field_db
from boresight.measurements.calibration import gain_at

_HOUR = 3600.0
_LEVEL_RATE = units.Dimension("drift", "0.1 dB/h", {"dB/h": units.Unit(1 / _HOUR)})
_PHASE_RATE = units.Dimension(
    "phase drift", "2 deg/h", {"deg/h": units.Unit(math.pi / 180 / _HOUR)}
)


class Settings(Feature):
    order: ClassVar[int] = 90

    linearity: fields.Level = 0.0
    """How much more than 10 dB the receiver makes of each 10 dB."""
    drift: Annotated[float, fields.setting(_LEVEL_RATE)] = 0.0
    phase_drift: Annotated[float, fields.setting(_PHASE_RATE)] = 0.0
    drawn: bool = False
    """Draw an error for the standard's gain and for each level and reflection in `[accuracy]`."""

    def install(self, world: World) -> None:
        if not self.model_fields_set:
            return
        network, began, draw = world.network, world.now(), _Draws(world, self.drawn)
        if self.drawn and "standard" in world.antennas:
            draw.miscertify()

        def read(parameter: str, frequency: FloatArray) -> ComplexArray:
            trace = network(parameter, frequency)
            if parameter[1] == parameter[2]:
                name = world.setup["source" if parameter == "S11" else "antenna"]
                return trace + draw("reflection", name) + 1j * draw("reflection", name, "phase")
            elapsed = world.now() - began
            slope = (self.linearity + draw("linearity")) / 10
            error = 10 ** ((slope * field_db(trace) + self.drift * elapsed) / 20)
            return np.asarray(trace * error * np.exp(1j * self.phase_drift * elapsed) * draw.link())

        world.network = read


class _Draws:
    """Each error is a fixed function of the seed and of what it belongs to."""

    def __init__(self, world: World, drawn: bool) -> None:
        self._world = world
        self._stated = dict(world.layout.tables["accuracy"]) if drawn else {}

    def __call__(self, key: str, *owners: object) -> float:
        u = self._stated.get(key)
        return float(u * self._random(key, *owners).normal()) if u else 0.0

    def link(self) -> complex:
        """What setting up the mounted pair does to its transmission."""
        pair = self._world.setup["source"], self._world.setup["antenna"]
        # Drift and flex are stated as changes since the standard was read.
        keys = ("alignment",) if pair[1] == "standard" else ("alignment", "drift", "cable_flex")
        factor = complex(10 ** (sum(self(key, *pair) for key in keys) / 20))
        if (stray := self._stated.get("reflectivity")) is not None:
            factor *= 1 + 10 ** (stray / 20) * np.exp(2j * np.pi * self._random(*pair).random())
        return factor

    def miscertify(self) -> None:
        certified, standard = self._world.layout.standard_gain, self._world.antennas["standard"]
        assert certified is not None and standard.gain_dbi is not None
        nominal: Callable[[float], float] = standard.gain_dbi
        deviate = self._random("standard").normal()

        def gain_dbi(frequency: float) -> float:
            u = gain_at(certified, np.array([frequency])).u
            return nominal(frequency) + (0.0 if u is None else deviate * np.asarray(u).item())

        self._world.antennas["standard"] = replace(standard, gain_dbi=gain_dbi)

    def _random(self, *names: object) -> np.random.Generator:
        return np.random.default_rng(
            [self._world.settings.seed, zlib.crc32(" ".join(map(str, names)).encode())]
        )
