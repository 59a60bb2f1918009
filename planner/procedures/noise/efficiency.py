"""Calibrate a radiometer on two loads and a short, then show the antenna a cold scene."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from boresight.core.display import show
from boresight.core.document import KeyProblem
from boresight.core.numeric import field_db
from boresight.core.result import Result
from boresight.core.uncertainty import Uncertain
from boresight.measurements.impedance.match import vswr
from boresight.measurements.radiometry.calibration import (
    KnownTemperature,
    behind_loss,
    nitrogen_boiling_point,
)
from boresight.measurements.radiometry.line import Line, Port, Receiver, parameter_at
from boresight.measurements.radiometry.scene import ColdScene, ReadHorn, Scene, WarmAntenna
from boresight.measurements.radiometry.tipping import Tip
from boresight.planner.campaign import Campaign
from boresight.planner.observing.cold_points import clear_zenith
from boresight.planner.observing.station import Station
from boresight.planner.procedures.base import mount_antenna, uncorrected
from boresight.planner.procedures.noise import tipping
from boresight.planner.procedures.noise.levels import Levels, foreseen
from boresight.planner.procedures.noise.listening import RadiometerUser, temperature_setup, wait_for
from boresight.planner.procedures.noise.tipping import Elevations
from boresight.planner.readings import Reading, labelled
from boresight.planner.steps import Acquire, Ask, Configure, Move, Step, SweepSettings
from boresight.ranges.sky.zenith import EfficiencyUnderSky

_WIDEST_OVER_A_BOX = 1.0
_LEAST_WAVELENGTHS = 1.5
_FORECAST_LOSS_DB = 0.7


class PlannedScene(ColdScene):
    tipping: Elevations | None = None
    """The elevations at which to find the sky's brightness with this antenna."""


class EfficiencyProcedure(RadiometerUser):
    """The keys of `reduce`, less the readings. Without a match, the analyzer measures it."""

    hot_load: KnownTemperature
    cold_load: KnownTemperature
    scene: PlannedScene = PlannedScene()
    """Liquid nitrogen is a box over the aperture, and anything else is the zenith."""
    antenna: WarmAntenna
    line: Line | None = None
    receiver: Port = Port()

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        return self.steps_from(campaign, campaign.start.timestamp())

    def steps_from(self, campaign: Campaign, begins: float) -> Iterator[Step]:
        station, scene = self.station(campaign), self.scene
        due, rest = self._window(station, begins)
        if self.antenna.vswr is None and self.antenna.touchstone is None:
            yield mount_antenna(campaign)
            sweep = SweepSettings(station.frequency, station.frequency, 1, ("S22",), 100.0, -10.0)
            yield Configure("analyzer", sweep)
            yield Acquire("analyzer", "match")
        yield from wait_for(due, begins, "for empty sky")
        yield from self.begin(campaign)
        yield from self.read_loads(campaign, self.hot_load, self.cold_load)
        yield Ask("Put a short circuit on the radiometer's input.", {"radiometer": "short"})
        yield from self.read("short")
        if horn := scene.reference_horn:
            yield from self.read_horn("horn", horn.efficiency.value, horn.temperature.value)
        yield from self._show_scene(station, rest)
        yield from self.read("scene")
        if scene.tipping:
            yield from tipping.tip_steps(scene.tipping, rest)

    def _window(self, station: Station, begins: float) -> tuple[float, dict[str, float]]:
        """When the sky is empty, and where the axes other than elevation are to stand."""
        self._refuse_unknown_scene(station.campaign)
        if self.scene.tipping:
            return tipping.tip_window(
                station, (math.pi / 2, *self.scene.tipping), self.dwell, begins
            )
        if self.scene.liquid_nitrogen_at or station.site.latitude is None:
            return begins, {}
        return clear_zenith(station.site, begins, tipping.SET_UP), {}

    def _refuse_unknown_scene(self, campaign: Campaign) -> None:
        if not self.scene.ways and campaign.observatory is None:
            raise KeyProblem(
                "scene",
                "give its temperature, liquid_nitrogen_at, reference_horn or tipping; or add "
                "[observatory] with the weather, for the sky model.",
            )

    def _show_scene(self, station: Station, rest: dict[str, float]) -> Iterator[Step]:
        campaign, box = station.campaign, self.scene.liquid_nitrogen_at is not None
        elevation = campaign.axes.get("elevation")
        motorized = not box and elevation is not None and elevation.allows(math.pi / 2)
        words, scene = "and point it at the clear zenith", "zenith"
        if box:
            words, scene = "and cover it with the nitrogen box", "box"
        elif motorized:
            words, scene = "and stand clear: it will turn to the zenith", "sky"
        elif self.scene.tipping:
            raise KeyProblem("scene.tipping", "it needs an [axes.elevation] that reaches 90°.")
        if not box and self.scene.temperature is None:
            scene = "open sky" if motorized else "open zenith"
        setup = {
            **temperature_setup("scene", self.scene),
            "scene": scene,
            "antenna_temperature": self.antenna.temperature_inputs()["antenna.temperature"].value,
            "line_loss": self._line_loss(station.frequency),
            "line_temperature": self.line.temperature.value if self.line else 0.0,
        }
        yield from self.connect_antenna(campaign, words, setup)
        if motorized:
            yield Move(rest | {"elevation": math.pi / 2})

    def _line_loss(self, frequency: float) -> float:
        if self.line and self.line.touchstone:
            return -float(field_db(parameter_at(self.line.touchstone, 2, 1, frequency)))
        return self.line.loss.value if self.line and self.line.loss else 0.0

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> EfficiencyUnderSky:
        match: dict[str, object] = {}
        for sweep in labelled(readings, "match")[:1]:
            ratio, error = (
                float(vswr(np.abs(sweep.parameter("S22")))[0]),
                campaign.accuracy.reflection,
            )
            match = {
                "vswr": Uncertain(ratio, None if error is None else error * (ratio + 1) ** 2 / 2)
            }
            if self.line and self.line.touchstone:  # then its phase matters too
                match = {"touchstone": sweep.network()}
        tip = tipping.tip_of(readings) if self.scene.tipping else None
        inputs = self._inputs(campaign, Levels.taken(campaign.radiometer, readings), tip)
        return inputs.model_copy(update={"antenna": self.antenna.model_copy(update=match)})

    def _inputs(self, campaign: Campaign, levels: Levels, tip: Tip | None) -> EfficiencyUnderSky:
        scene, horn = self.scene, self.scene.reference_horn
        return EfficiencyUnderSky(
            hot_load=levels.load("hot", self.hot_load),
            cold_load=levels.load("cold", self.cold_load),
            scene=Scene(
                temperature=scene.temperature,
                liquid_nitrogen_at=scene.liquid_nitrogen_at,
                reference_horn=ReadHorn(**dict(horn), reading=levels["horn"]) if horn else None,
                tipping=tip,
                reading=levels["scene"],
            ),
            antenna=self.antenna,
            line=self.line,
            receiver=Receiver(**dict(self.receiver), shorted_reading=levels["short"]),
            frequency=self.station(campaign).frequency,
            radiometer=levels.radiometer,
            accuracy=campaign.accuracy,
            observatory=campaign.observatory,
        )

    def assess(self, campaign: Campaign) -> Result:
        self._refuse_unknown_scene(campaign)
        station, scene = self.station(campaign), self.scene
        if scene.liquid_nitrogen_at:
            cold = nitrogen_boiling_point(scene.liquid_nitrogen_at.value)
        else:
            cold = (
                scene.temperature or station.site.sky_temperature(station.frequency, math.pi / 2)
            ).value
        warm = self.antenna.temperature[0].value
        loss = _FORECAST_LOSS_DB + self._line_loss(station.frequency)
        kelvins = {"hot": self.hot_load.nominal, "cold": self.cold_load.nominal, "short": warm}
        kelvins["scene"] = behind_loss(cold, loss, warm)
        if horn := scene.reference_horn:
            kelvins["horn"] = warm + (cold - warm) * horn.efficiency.value
        tip = tipping.forecast_tip(station, scene.tipping, self.dwell) if scene.tipping else None
        forecast = self._inputs(campaign, Levels.forecast(station, kelvins, self.dwell), tip)
        doubts = (*self.warnings(campaign), *self.antenna.doubts())
        return foreseen(forecast, "efficiency", "the efficiency") + Result(
            "", warnings=doubts, notes=station.assumptions
        )

    def warnings(self, campaign: Campaign) -> Iterator[str]:
        sides, wavelength = campaign.antenna.aperture, self.station(campaign).wavelength
        if self.scene.liquid_nitrogen_at and max(sides) > _WIDEST_OVER_A_BOX:
            yield (
                f"A nitrogen box suits apertures up to about {show(_WIDEST_OVER_A_BOX, 'm')}. "
                "Point a larger antenna at the zenith."
            )
        if min(sides) < _LEAST_WAVELENGTHS * wavelength and not self.antenna.shielded:
            yield (
                "So small an antenna has a broad beam and high sidelobes, which see past the scene "
                "and read as loss. Put a metal shield round it, or use a Wheeler cap."
            )

    def doubts(self, readings: Sequence[Reading]) -> Iterator[str]:
        return uncorrected(readings)
