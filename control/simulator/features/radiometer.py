"""A radiometer, its loads and attenuator, the line to the antenna, and simple cold scenes.

A value left out here is what the campaign says, or what the operator was asked for.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Any, ClassVar

import numpy as np

from boresight.control.simulator.noise.heavens import COSMIC
from boresight.control.simulator.world import Feature, Look, World
from boresight.core import fields
from boresight.core.numeric import BOLTZMANN, power_db

_AMBIENT = 295.0
_WANDER_PERIODS = np.geomspace(10, 20_000, 24)
_ON_A_SOURCE = (
    "radio-source-gain",
    "g-over-t",
    "source-scan",
    "hot-radiator-gain",
    "hot-radiator-pattern",
)


class Settings(Feature):
    order: ClassVar[int] = 5

    bandwidth: fields.Frequency | None = None
    receiver_temperature: fields.Temperature | None = None
    backward_temperature: fields.Temperature = 325.0
    volts_per_kelvin: fields.Number | None = None
    """Defaults to what puts an ambient load a third of the way up the linear range."""
    gain_drift: fields.Number = 0.0
    """The steady change of its gain in an hour, like "0.5 %"."""
    gain_wander: Annotated[fields.Number, fields.NOT_NEGATIVE] = 0.0
    """How far its gain strays at random, as a standard deviation, in about an hour."""
    compression: fields.Number = 0.0
    """The share by which the detector falls short on an ambient load. It grows with the level."""
    attenuator_error: fields.Number = 0.0
    """The share by which each setting's decibels are too many."""
    hot_temperature: fields.Temperature | None = None
    cold_temperature: fields.Temperature | None = None
    zenith_temperature: fields.Temperature | None = None
    """Of the scene, be it the zenith or a box."""
    antenna_temperature: fields.Temperature | None = None
    line_temperature: fields.Temperature | None = None
    line_loss: fields.Loss | None = None

    def install(self, world: World) -> None:
        radiometer = _Radiometer(world, self)

        def cold_scene() -> float:
            return self.zenith_temperature or radiometer.asked_for("scene")

        def sky() -> float:
            sine = math.sin(world.position().get("elevation", math.pi / 2))
            return min(COSMIC + (cold_scene() - COSMIC) / max(sine, 1e-6), _AMBIENT)

        world.scenes |= {"zenith": cold_scene, "sky": sky, "box": cold_scene}
        world.radiometer = lambda seconds: radiometer.output(seconds, "V")
        world.power = lambda seconds: radiometer.output(seconds, "W")
        world.truths |= {
            "backward_temperature_k": lambda look: self.backward_temperature,
            "receiver_temperature_k": lambda look: radiometer.own_noise,
            "g_over_t_db_per_k": radiometer.figure_of_merit,
            "first_sidelobe_db": _unless_smoothed(world.truths["first_sidelobe_db"]),
        } | {key: _on_its_axis(world.truths[key]) for key in ("gain_dbi", "hpbw_deg")}


def _on_its_axis(truth: Callable[[Look], Any]) -> Callable[[Look], Any]:
    """When the antenna follows a source, the mount's position is not an angle off its beam."""
    return lambda look: truth(
        replace(look, position={}, turning="azimuth") if look.method in _ON_A_SOURCE else look
    )


def _unless_smoothed(truth: Callable[[Look], Any]) -> Callable[[Look], Any]:
    return lambda look: None if look.method in _ON_A_SOURCE else truth(look)


class _Radiometer:
    def __init__(self, world: World, settings: Settings) -> None:
        self._world, self._settings = world, settings
        self._stated = stated = world.layout.tables["radiometer"]
        self._bandwidth: float = settings.bandwidth or stated.bandwidth or 20e6
        self.own_noise: float = (
            settings.receiver_temperature or stated.receiver_temperature or 250.0
        )
        self._phases = np.random.default_rng([world.settings.seed, 7]).uniform(0, 7, 24)
        self._began = world.layout.tables["schedule"].start

    def output(self, seconds: float, unit: str) -> float:
        zero, slope, ceiling = self._detector(unit)
        if self._world.setup.get("radiometer") == "dark":
            return zero
        kelvin, full = self._detected(seconds), _AMBIENT + self.own_noise
        kelvin /= 1 + self._settings.compression * abs(kelvin) / full
        return zero + slope * min(kelvin, ceiling)

    def _detector(self, unit: str) -> tuple[float, float, float]:
        """Its zero, its slope, and the kelvins at which it clips."""
        stated, ambient = self._stated, _AMBIENT + self.own_noise
        typed = self._settings.volts_per_kelvin if unit == "V" else None
        level = ambient if stated.kind == "total-power" else 0.0
        if stated.linear_range:
            weak, strong = (end.value for end in stated.linear_range)
            zero = weak + (strong - weak) * (0.01 if level else 0.4) if unit == "V" else 0.0
            zero = stated.zero_reading.value if stated.zero_reading else zero
            slope = typed or (strong - weak) / (3 * ambient)
            return zero, slope, 1.1 * (strong - zero) / slope
        if unit == "W":
            return 0.0, 1e6 * BOLTZMANN * self._bandwidth, math.inf
        slope = typed or -0.0144  # with an offset, to read 0.4 V on a load at room temperature
        return (
            stated.zero_reading.value if stated.zero_reading else 0.4 - slope * level,
            slope,
            math.inf,
        )

    def _detected(self, seconds: float) -> float:
        """What reaches the detector, in kelvins at the input."""
        stated, world = self._stated, self._world
        decibels = float(world.setup.get("attenuator", 0.0)) * (1 + self._settings.attenuator_error)
        seen, through = self._arriving(), 10 ** (-decibels / 10)
        if stated.attenuator_at == "input":
            seen, through = through * seen + (1 - through) * self._load("hot"), 1.0
        system, reference = seen + self.own_noise, stated.reference_temperature + self.own_noise
        blur = 1 / math.sqrt(self._bandwidth * seconds)
        if stated.kind == "total-power":
            return system * (1 + blur * float(world.gaussian())) * self._gain() * through
        # Half of the time is spent on the reference. Injected noise brings the antenna up to it.
        injected = stated.kind == "noise-injection"
        halves = np.array([reference if injected else system, -reference]) * math.sqrt(2) * blur
        difference = float(system - reference + halves @ world.gaussian(2))
        return difference * through * (1.0 if injected else self._gain())

    def _gain(self) -> float:
        settings, now = self._settings, self._world.now()
        if self._began is None:
            self._began = self._world.clock.utc()
        elapsed = now - self._began.timestamp()
        # Amplitudes that grow as the root of the period make a random walk.
        sizes = np.sqrt(_WANDER_PERIODS / 30_000)
        wander = sizes @ np.sin(2 * np.pi * elapsed / _WANDER_PERIODS + self._phases)
        return math.exp(settings.gain_drift * elapsed / 3600 + settings.gain_wander * wander)

    def asked_for(self, name: str) -> float:
        """The temperature of a load or a scene that the operator has set up."""
        if pressure := float(self._world.setup.get(f"{name}_nitrogen", 0)):
            # Clausius and Clapeyron, with the slope that nitrogen has near one atmosphere.
            return 1 / (1 / 77.355 - math.log(pressure / 101325) / 704)
        return float(self._world.setup.get(f"{name}_temperature", _AMBIENT))

    def _load(self, name: str) -> float:
        return getattr(self._settings, f"{name}_temperature", None) or self.asked_for(name)

    def _arriving(self) -> float:
        setup, scenes = self._world.setup, self._world.scenes
        port = str(setup.get("radiometer"))
        port = str(setup.get("switch")) if port == "switch" else port
        if port in ("hot", "cold", "check"):
            return self._load(port)
        if port == "horn":
            share = float(setup["horn_efficiency"])
            return share * scenes["open zenith"]() + (1 - share) * self._load("horn")
        if port == "antenna":
            return self._along_the_line(scenes[str(setup["scene"])]())
        return self._settings.backward_temperature  # a short, or nothing connected

    def _along_the_line(self, scene: float) -> float:
        """The noise wave that reaches the receiver, followed out along the line and back."""
        world, loss = self._world, self._settings.line_loss
        antenna = world.mounted()
        through = 10 ** (-(float(world.setup.get("line_loss", 0.0)) if loss is None else loss) / 10)
        glow = (1 - through) * self._load("line")
        frequency = np.array(
            [float(world.setup.get("radiometer_frequency", world.layout.frequency))]
        )
        reflected = abs(antenna.match.reflection(frequency)[0]) ** 2
        received = antenna.efficiency * scene + (1 - antenna.efficiency) * self._load("antenna")
        outward = through * self._settings.backward_temperature + glow
        return float(through * ((1 - reflected) * received + reflected * outward) + glow)

    def figure_of_merit(self, look: Look) -> float:
        """The gain and the system's noise, both as the receiver's input has them."""
        background = self._world.truths["background_temperature_k"](look)
        assert isinstance(background, float)
        noise = self._along_the_line(background)
        passed = self._along_the_line(background + 1) - noise
        antenna = self._world.mounted()
        directivity = (
            antenna.gain(look.frequency, np.array([[0.0, 0.0, 1.0]]))[0] / antenna.efficiency
        )
        return float(power_db(directivity * passed / (noise + self.own_noise)))
