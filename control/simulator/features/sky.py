"""The sky and the ground round an outdoor antenna, as the scene "open sky"."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Annotated

import numpy as np
from pydantic import Field

from boresight.control.simulator.noise.bodies import Body, Site
from boresight.control.simulator.noise.heavens import Heavens, antenna_frame, zenith_loss_db
from boresight.control.simulator.noise.reception import Reception, Receptions
from boresight.control.simulator.world import Feature, World
from boresight.core import fields, units
from boresight.core.numeric import DB_PER_NEPER, FloatArray

Flux = Annotated[float, fields.setting(units.FLUX), fields.POSITIVE]

_EARTH_RATE = 7.29e-5


class Settings(Feature):
    flux: dict[str, Flux] = Field(default_factory=dict)
    """The true flux of sources, by name, where it is not to be the usual one."""
    zenith_loss: fields.Loss | None = None
    """Defaults to that of clear air in the observatory's weather."""
    ground_reflectivity: Annotated[fields.Number, fields.NOT_NEGATIVE] = 0.12
    azimuth_error: fields.Angle = 0.0
    elevation_error: fields.Angle = 0.0
    """How far the beam is from where the mount says."""

    def install(self, world: World) -> None:
        sky = VirtualSky(world, self)
        world.scenes |= {"open sky": sky.antenna_temperature, "open zenith": sky.zenith}
        world.truths |= {
            "zenith_loss_db": lambda look: sky.heavens().opacity * DB_PER_NEPER / 2,
            "zenith_temperature_k": lambda look: sky.zenith(),
            "background_temperature_k": lambda look: sky.background(look.position),
            "elevation_offset_deg": lambda look: -math.degrees(self.elevation_error),
        }


class VirtualSky:
    """It works nothing out until something looks at it."""

    def __init__(self, world: World, settings: Settings) -> None:
        self._world, self._settings = world, settings
        self._observatory = world.layout.tables.get("observatory")
        self._receptions = Receptions(max(world.layout.aperture))
        self._heavens = lru_cache(maxsize=1)(self._build)
        self._seen = lru_cache(maxsize=1)(self._look)
        self._site = lru_cache(maxsize=1)(self._place)

    def antenna_temperature(self) -> float:
        """It is worked out afresh only when the sky has turned by 1/300 of a lobe."""
        antenna, at = self._antenna(), tuple(self._world.position().items())
        moment = min(antenna.lobe / 300 / _EARTH_RATE, 10.0)
        return self._seen(self.heavens(), antenna, at, round(self._world.now() / moment) * moment)

    def _look(
        self, heavens: Heavens, antenna: Reception, at: tuple[tuple[str, float], ...], time: float
    ) -> float:
        return self.background(dict(at)) + heavens.sources(antenna, self._frame(dict(at)), time)

    def background(self, at: Mapping[str, float]) -> float:
        return self.heavens().background(self._antenna(), self._frame(at), self._pole())

    def zenith(self) -> float:
        return float(self.heavens().brightness(np.array([[0.0, 0.0, 1.0]]), self._pole())[0])

    def heavens(self) -> Heavens:
        setup = self._world.setup
        target = tuple((k.removeprefix("target_"), v) for k, v in setup.items() if "target_" in k)
        return self._heavens(self._frequency(), self._world.now() // 3600, target)

    def _frequency(self) -> float:
        return float(self._world.setup.get("radiometer_frequency", self._world.layout.frequency))

    def _antenna(self) -> Reception:
        return self._receptions.of(self._world.mounted(), self._frequency())

    def _frame(self, at: Mapping[str, float]) -> FloatArray:
        azimuth = at.get("azimuth", 0.0) + self._settings.azimuth_error
        return antenna_frame(
            azimuth, at.get("elevation", math.pi / 2) + self._settings.elevation_error
        )

    def _place(self) -> Site | None:
        here = self._observatory
        if here is None or here.latitude is None:
            return None
        return Site(here.latitude, here.longitude, here.altitude)

    def _pole(self) -> FloatArray | None:
        site = self._site()
        return site.galactic_pole(self._world.now()) if site else None

    def _build(
        self, frequency: float, hour: float, target: tuple[tuple[str, str | float], ...]
    ) -> Heavens:
        ground, pressure, vapour = 288.15, 101325.0, 7.5
        if self._observatory is not None:
            air = self._observatory.air
            ground, pressure, vapour = air.temperature, air.pressure, air.vapour_density
        loss, site = self._settings.zenith_loss, self._site()
        if loss is None:
            loss = zenith_loss_db(frequency, pressure, vapour)
        bodies = self._bodies(site, frequency, 3600 * hour, dict(target)) if site else {}
        return Heavens(
            frequency,
            2 * loss / DB_PER_NEPER,
            ground - 20,
            ground,
            self._settings.ground_reflectivity,
            bodies,
        )

    def _bodies(
        self, site: Site, frequency: float, time: float, target: Mapping[str, str | float]
    ) -> dict[str, Body]:
        """The usual ones, with what the campaign says of its own source or of the day's Sun."""
        bodies, name = site.bodies(frequency, time), str(target.get("name"))
        said = {key: float(value) for key, value in target.items() if key != "name" and value != ""}
        if "longitude" in said:
            direction, distance = site.geostationary(said["longitude"])
            # All of a carrier is in the antenna's polarization, and so it counts twice.
            flux = 2 * said["eirp"] / (4 * math.pi * distance**2 * said["bandwidth"])
            bodies[name] = Body(lambda time: direction, 1e-9, flux)
        elif "declination" in said:
            bodies[name] = Body(
                site.fixed(said["right_ascension"], said["declination"]), 1e-9, 1e-23
            )
        if body := bodies.get(name):
            width, flux = said.get("width", body.width), said.get("flux", body.flux)
            bodies[name] = Body(body.direction, width, flux)
        hidden = self._settings.flux
        return {key: replace(body, flux=hidden.get(key, body.flux)) for key, body in bodies.items()}
