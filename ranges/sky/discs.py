"""The Sun and the Moon as discs of radio noise."""

import math
from collections.abc import Mapping

import numpy as np

from boresight.core.display import show
from boresight.core.document import KeyProblem
from boresight.core.numeric import BOLTZMANN, SPEED_OF_LIGHT
from boresight.core.uncertainty import Uncertain
from boresight.measurements.radiometry.radiator import solid_angle

SOLAR_FLUX_UNIT = 1e-22
MEAN_DIAMETER = {"Sun": math.radians(0.533), "Moon": math.radians(0.518)}
REPORTED_FLUX_ERROR = 0.05
_MOON_ERROR = 0.05


def disc_flux(temperature: float, diameter: float, frequency: float) -> float:
    """W/m²/Hz, in both polarizations, of an even disc."""
    return 2 * BOLTZMANN * temperature * solid_angle(diameter) * (frequency / SPEED_OF_LIGHT) ** 2


def solar_radio_diameter(frequency: float, visible: float = MEAN_DIAMETER["Sun"]) -> float:
    """The corona makes it wider than the visible disc, and the more so the lower the frequency."""
    mean = math.radians(0.525) * (1.24 - 0.162 * math.log10(frequency / 1e9))
    return max(mean / MEAN_DIAMETER["Sun"], 1.0) * visible


def quiet_sun(frequency: float) -> float:
    """W/m²/Hz at the bottom of the solar cycle, after Benz. An active Sun gives thrice as much."""
    megahertz = frequency / 1e6
    if megahertz < 350:
        return float(1.94e-4 * megahertz**1.992 * SOLAR_FLUX_UNIT)
    if megahertz < 6000:
        return float(0.845 * megahertz**0.5617 * SOLAR_FLUX_UNIT)
    return float(2.79e-5 * megahertz**1.748 * SOLAR_FLUX_UNIT)


def solar_flux(reported: Mapping[float, Uncertain], frequency: float) -> Uncertain:
    """The day's flux, on a power law between the two reported frequencies on either side."""
    known = sorted(reported)
    if not known:
        raise KeyProblem(
            "observatory.solar_flux",
            "the Sun's flux changes from day to day, so the quiet Sun will do only for planning. "
            'Give the observed values, like { "1415 MHz" = "98 sfu", "2695 MHz" = "131 sfu" }.',
        )
    if not known[0] / 1.02 <= frequency <= known[-1] * 1.02:
        raise KeyProblem(
            "observatory.solar_flux",
            f"{show(frequency, 'Hz')} is out of the range of these fluxes, which run from "
            f"{show(known[0], 'Hz')} to {show(known[-1], 'Hz')}. Add one on its other side.",
        )
    values = np.array([reported[f].value for f in known])
    shares = [REPORTED_FLUX_ERROR if (s := reported[f]).u is None else s.u / s.value for f in known]
    flux = math.exp(np.interp(math.log(frequency), np.log(known), np.log(values)))
    return Uncertain(flux, flux * float(np.interp(frequency, known, shares)))


def lunar_temperature(frequency: float, phase: float) -> Uncertain:
    """The disc's mean brightness, which lags the `phase` counted from new Moon."""
    if not 1e9 <= frequency <= 10e9:
        raise KeyProblem(
            "source.name",
            f"{show(frequency, 'Hz')} is out of the range of the Moon's flux model, which holds "
            "from 1 GHz to 10 GHz. Type its brightness, like "
            'source = { name = "Moon", brightness_temperature = "210 ± 10 K" }.',
        )
    f = frequency / 1e9
    lag = math.radians(43.83 / (1 + 0.0109 * f))
    kelvin = (207.7 + 24.43 / f) * (1 - 0.004212 * f**1.224 * math.cos(phase - lag))
    return Uncertain(kelvin, kelvin * _MOON_ERROR)
