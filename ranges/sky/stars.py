"""The four radio stars: their places, their sizes and their flux on three published scales.

The scales are those of Baars and others (1977), Perley and Butler (2017), and Trotter and others
(2017).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.polynomial.polynomial import polyval

from boresight.core.display import show
from boresight.core.document import KeyProblem
from boresight.core.uncertainty import Uncertain
from boresight.measurements.radiometry.extent import Extent
from boresight.ranges.sky.positions import Star

JANSKY = 1e-26
Scale: TypeAlias = Literal["trotter-2017", "perley-butler-2017", "baars-1977"]
_ARCMINUTE = math.radians(1 / 60)


def _star(hours: tuple[float, ...], degrees: tuple[float, ...]) -> Star:
    return Star(*(math.radians(polyval(1 / 60, v) * by) for v, by in ((hours, 15), (degrees, 1))))


PLACES = {
    "Cas A": _star((23, 23, 24), (58, 48, 54)),
    "Cyg A": _star((19, 59, 28.36), (40, 44, 2.1)),
    "Tau A": _star((5, 34, 31.97), (22, 0, 52.1)),
    "Vir A": _star((12, 30, 49.42), (12, 23, 28)),
}


def extent(name: str, frequency: float) -> Extent:
    halo = 0.19 if frequency < 2.5e9 else 0.03
    return {
        "Cas A": Extent("disc", 4 * _ARCMINUTE),
        "Cyg A": Extent("pair", 115 / 60 * _ARCMINUTE),
        "Tau A": Extent("gaussian", 4.2 * _ARCMINUTE, 2.6 * _ARCMINUTE),
        "Vir A": Extent("gaussian", 10 * _ARCMINUTE, core=1 - halo),
    }[name]


def polarization(name: str, frequency: float) -> float:
    """The linearly polarized share of the flux: rough, and only Tau A's is worth allowing for."""
    rising = np.interp(math.log10(frequency / 1e9), [0.15, 0.7, 1.0], [0.016, 0.06, 0.07])
    return float(rising) if name == "Tau A" else 0.0


@dataclass(frozen=True)
class Fit:
    """log10 of janskys as a polynomial in log10(f/`reference`), from `low` to `high` hertz.

    `fade` gives the yearly change of that logarithm since `epoch`, at a frequency.
    """

    low: float
    high: float
    reference: float
    coefficients: tuple[float, ...]
    epoch: float = 2000.0
    fade: Callable[[float], float] | None = None

    def faded(self, frequency: float, year: float) -> float:
        """The flux in `year` over that at the epoch."""
        return float(10 ** (self.fade(frequency) * (year - self.epoch))) if self.fade else 1.0

    def janskys(self, frequency: float, year: float) -> float:
        logarithm = polyval(math.log10(frequency / self.reference), self.coefficients)
        return float(10**logarithm * self.faded(frequency, year))


def _baars_fade(frequency: float) -> float:
    return math.log10(1 - (0.97 - 0.30 * math.log10(frequency / 1e9)) / 100)


def _trotter_fade(frequency: float) -> float:
    return -0.00350 + 0.00124 * math.log10(frequency / 1315e6)


# Trotter's Cas A has one epoch for its level and another for its slope. These coefficients are
# his, with the slope carried from 2005.64 to the level's 2006.9.
_TILT = 0.00124 * (2006.9 - 2005.64)
_TROTTER_CAS_A = (3.2530 + _TILT * math.log10(1477 / 1315), -0.732 + _TILT, -0.0094, 0.0053)

FITS: dict[Scale, dict[str, tuple[Fit, ...]]] = {
    "trotter-2017": {
        "Cas A": (Fit(22e6, 22e9, 1477e6, _TROTTER_CAS_A, 2006.9, _trotter_fade),),
        "Cyg A": (Fit(22e6, 22e9, 1416e6, (3.1861, -1.038, -0.1457, 0.0170)),),
        "Tau A": (
            Fit(
                22e6, 22e9, 1569e6, (2.9083, -0.226, -0.0113, -0.0275), 2009.05, lambda _: -0.00044
            ),
        ),
        "Vir A": (Fit(22e6, 22e9, 1482e6, (2.3070, -0.876, -0.047, -0.073)),),
    },
    "perley-butler-2017": {
        "Cas A": (Fit(0.2e9, 4e9, 1e9, (3.3584, -0.7518, -0.0347, -0.0705), 2016, _trotter_fade),),
        "Cyg A": (Fit(50e6, 12e9, 1e9, (3.3498, -1.0022, -0.2246, 0.0227, 0.0425)),),
        "Tau A": (Fit(50e6, 4e9, 1e9, (2.9516, -0.2173, -0.0473, -0.0674)),),
        "Vir A": (Fit(50e6, 3e9, 1e9, (2.4466, -0.8116, -0.0483)),),
    },
    "baars-1977": {
        "Cas A": (
            Fit(0.3e9, 31e9, 1e6, (5.745, -0.770), 1980, _baars_fade),
            Fit(22e6, 0.3e9, 1e6, (5.625, -0.634, -0.023), 1965, _baars_fade),
        ),
        "Cyg A": (
            Fit(20e6, 2e9, 1e6, (4.695, 0.085, -0.178)),
            Fit(2e9, 31e9, 1e6, (7.161, -1.244)),
        ),
        "Tau A": (Fit(1e9, 35e9, 1e6, (3.915, -0.299)),),
        "Vir A": (Fit(0.4e9, 25e9, 1e6, (5.023, -0.856)),),
    },
}
# The relative uncertainty of each scale, and the year in which its data end.
_TRUST = {
    "trotter-2017": (0.02, 2017),
    "perley-butler-2017": (0.03, 2016),
    "baars-1977": (0.04, 1977),
}
_UNEVEN_FADING = {"Cas A": 0.002, "Tau A": 0.001}  # of the flux, for each year past the data


@dataclass(frozen=True)
class StarFlux:
    """W/m²/Hz on the day, and the share of the epoch's flux that is left."""

    flux: Uncertain
    scale: Scale
    faded: float
    warnings: tuple[str, ...]


def star_flux(name: str, frequency: float, year: float | None, scale: Scale | None) -> StarFlux:
    """On `scale`, or else on the newest one that covers the frequency."""
    covering = {
        key: fit
        for key, fits in FITS.items()
        for fit in reversed(fits[name])
        if fit.low <= frequency <= fit.high
    }
    scale = scale or next(iter(covering), "baars-1977")
    if scale not in covering:
        low, high = min(f.low for f in FITS[scale][name]), max(f.high for f in FITS[scale][name])
        other = f'Use flux_scale = "{next(iter(covering))}", or type' if covering else "Type"
        raise KeyProblem(
            "source.flux_scale",
            f"{show(frequency, 'Hz')} is out of the range of the flux model: {scale} holds for "
            f"{name} from {show(low, 'Hz')} to {show(high, 'Hz')}. {other} source.flux.",
        )
    if year is None and covering[scale].fade:
        raise KeyProblem("time", f"{name} fades, so the date is needed. Add time = 2027-03-08.")
    year = year or 2020.0
    janskys = {key: fit.janskys(frequency, year) for key, fit in covering.items()}
    error, ended = _TRUST[scale]
    share = math.hypot(error, _UNEVEN_FADING.get(name, 0.0) * max(year - ended, 0))
    warnings = tuple(
        f"On {key}, {name} is {other / janskys[scale] - 1:+.0%} from its flux on {scale} here. "
        + ("Baars's law has faded it too far." if name == "Cas A" else "Neither is sure.")
        for key, other in janskys.items()
        if abs(other / janskys[scale] - 1) > 0.1 and (name != "Cas A" or scale == "baars-1977")
    )
    flux = janskys[scale] * JANSKY
    faded = covering[scale].faded(frequency, year)
    return StarFlux(Uncertain(flux, flux * share), scale, faded, warnings[:1])
