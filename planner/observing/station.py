"""What to expect of a campaign's antenna and radiometer, before anything is measured."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from boresight.core.document import KeyProblem
from boresight.core.numeric import SPEED_OF_LIGHT
from boresight.core.uncertainty import Uncertain
from boresight.measurements.radiometry.calibration import behind_loss
from boresight.measurements.radiometry.detector import values_of
from boresight.measurements.radiometry.radiometer import AMBIENT, Radiometer
from boresight.ranges.sky import discs
from boresight.ranges.sky.observation import kelvin_per_gain
from boresight.ranges.sky.observatory import Observatory
from boresight.ranges.sky.sighting import Sighting, Signal
from boresight.ranges.sky.source import Source

if TYPE_CHECKING:
    from boresight.planner.campaign import Campaign

_USUAL = {"bandwidth": 20e6, "receiver_temperature": 250.0}
_USUAL_EFFICIENCY = 0.7
_USUAL_LOSS_DB = 0.4  # of a feed, with its spillover onto the ground


@dataclass(frozen=True)
class Station:
    """The campaign at one frequency. Usual values stand in for what it does not say."""

    campaign: "Campaign"
    frequency: float

    @property
    def wavelength(self) -> float:
        return SPEED_OF_LIGHT / self.frequency

    @cached_property
    def site(self) -> Observatory:
        return self.campaign.observatory or Observatory()

    def located_site(self) -> Observatory:
        if self.site.latitude is None:
            raise self.campaign.error(
                "observatory",
                'finding a source needs it. Add [observatory] with latitude = "40 deg" and '
                'longitude = "-105 deg", east being positive.',
            )
        return self.site

    @cached_property
    def gain(self) -> float:
        antenna = self.campaign.antenna
        if antenna.gain is not None:
            return float(10 ** (antenna.gain / 10))
        return _USUAL_EFFICIENCY * antenna.shape.directivity(self.wavelength)

    @cached_property
    def beamwidth(self) -> float:
        """The geometric mean of the half-power widths that the stated illumination gives."""
        shape, widths = self.campaign.antenna.shape, []
        for aperture in (shape, shape.turned):
            x, y, area = aperture.grid(2)
            strip = (aperture.field(x, y) * area).sum(axis=1)
            sine = np.linspace(0, 1.2, 241) * self.wavelength / aperture.width
            field = np.cos(2 * np.pi / self.wavelength * np.outer(sine, x)) @ strip / strip.sum()
            half = np.interp(-(0.5**0.5), np.maximum.accumulate(-field), sine)
            widths.append(2 * math.asin(min(half, 1.0)))
        return math.sqrt(widths[0] * widths[1])

    @property
    def expected_beamwidth(self) -> Uncertain:
        """With what an illumination that is not quite as stated may do to it."""
        return Uncertain(self.beamwidth, 0.05 * self.beamwidth)

    @cached_property
    def radiometer(self) -> Radiometer:
        stated = self.campaign.radiometer
        return stated.model_copy(
            update={k: v for k, v in _USUAL.items() if getattr(stated, k) is None}
        )

    @property
    def assumptions(self) -> tuple[str, ...]:
        if self.radiometer == self.campaign.radiometer:
            return ()
        return (
            "Where [radiometer] does not say, noise is forecast for a bandwidth of 20 MHz and a "
            "receiver temperature of 250 K.",
        )

    def noise(self, kelvin: float, seconds: float) -> float:
        """The standard deviation of a reading of so many kelvins."""
        return self.radiometer.sensitivity(kelvin, seconds) or 0.0

    def cold_sky(self, elevation: float) -> float:
        """Kelvin at the radiometer's input, beside a source."""
        sky = self.site.sky_temperature(self.frequency, elevation).value
        return behind_loss(sky, _USUAL_LOSS_DB, AMBIENT)

    def for_planning(self, source: Source) -> Source:
        """`source`, with the quiet Sun standing in where the day's flux is not known."""
        if source.name != "Sun" or source.flux or source.brightness_temperature:
            return source
        try:
            flux = discs.solar_flux(self.site.solar_flux, self.frequency)
        except KeyProblem:
            quiet = discs.quiet_sun(self.frequency)
            flux = Uncertain(quiet, discs.REPORTED_FLUX_ERROR * quiet)
        return source.model_copy(update={"flux": flux})

    def signal(self, source: Source, time: float, elevation: float) -> Signal:
        when, beam = datetime.fromtimestamp(time, UTC), self.expected_beamwidth
        return Sighting(
            self.for_planning(source), self.frequency, self.site, when, elevation, beam
        ).signal()

    def rise(self, signal: Signal) -> float:
        """Kelvin on the source, over the sky beside it."""
        flux = signal.received(values_of(signal.inputs))[0]
        return self.gain * kelvin_per_gain(flux, self.frequency)
