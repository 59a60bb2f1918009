"""The `probe` key: a pattern file, or a dipole or an open-ended waveguide of known size."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Any

import numpy as np
from pydantic import PlainValidator, ValidationInfo

from boresight.core import fields, units
from boresight.core.display import show
from boresight.core.errors import InputError, suggestion
from boresight.core.numeric import SPEED_OF_LIGHT, FloatArray
from boresight.measurements.formats.reading import read_patterns
from boresight.measurements.nearfield.probe import Probe, ideal_probe
from boresight.measurements.sphere import Pattern

_INCHES = {
    "WR-975": (9.75, 4.875), "WR-770": (7.7, 3.85), "WR-650": (6.5, 3.25), "WR-510": (5.1, 2.55),
    "WR-430": (4.3, 2.15), "WR-340": (3.4, 1.7), "WR-284": (2.84, 1.34), "WR-229": (2.29, 1.145),
    "WR-187": (1.872, 0.872), "WR-159": (1.59, 0.795), "WR-137": (1.372, 0.622),
    "WR-112": (1.122, 0.497), "WR-90": (0.9, 0.4), "WR-75": (0.75, 0.375), "WR-62": (0.622, 0.311),
    "WR-51": (0.51, 0.255), "WR-42": (0.42, 0.17), "WR-34": (0.34, 0.17), "WR-28": (0.28, 0.14),
    "WR-22": (0.224, 0.112), "WR-19": (0.188, 0.094), "WR-15": (0.148, 0.074),
    "WR-12": (0.122, 0.061), "WR-10": (0.1, 0.05),
}  # fmt: skip
_THETA, _PHI = np.radians(np.mgrid[0:181:4, 0:360:10])


class ProbeModel:
    """A short dipole, which reads the electric field at a point. The base of all other probes."""

    width = 0.0

    def at(self, frequency: float) -> Probe:
        return ideal_probe()

    def doubts(self, frequency: FloatArray) -> Iterator[str]:
        yield from ()


@dataclass(frozen=True)
class Dipole(ProbeModel):
    """A thin wire `width` long, with a sinusoidal current."""

    width: float

    def at(self, frequency: float) -> Probe:
        half = np.pi * self.width * frequency / SPEED_OF_LIGHT
        if half > 1.3 * np.pi:
            raise InputError(f"this dipole is too long to be a probe at {show(frequency, 'Hz')}.")
        along = np.sin(_THETA) * np.cos(_PHI)
        size = np.sinc(half * (1 + along) / (2 * np.pi)) * np.sinc(half * (1 - along) / (2 * np.pi))
        return _sampled(size * np.cos(_THETA), size, f"a dipole {show(self.width, 'm')} long")


@dataclass(frozen=True)
class Waveguide(ProbeModel):
    """The TE10 wave's electric and magnetic fields, radiating from an unflanged open end."""

    width: float = 0.02286
    height: float = 0.01016

    def at(self, frequency: float) -> Probe:
        wavelength = SPEED_OF_LIGHT / frequency
        if wavelength >= 2 * self.width:
            raise InputError(
                f"the probe's waveguide is cut off at {show(frequency, 'Hz')}. Name a larger one."
            )
        ratio = np.sqrt(1 - (wavelength / (2 * self.width)) ** 2)
        across = self.width / wavelength * np.sin(_THETA) * np.sin(_PHI)
        size = np.sinc(self.height / wavelength * np.sin(_THETA) * np.cos(_PHI))
        size *= np.sinc(across + 0.5) + np.sinc(across - 0.5)
        name = f"an open-ended waveguide, {show(self.width, 'm')} by {show(self.height, 'm')}"
        return _sampled(size * (1 + ratio * np.cos(_THETA)), size * (np.cos(_THETA) + ratio), name)

    def doubts(self, frequency: FloatArray) -> Iterator[str]:
        if frequency.max() > (second := SPEED_OF_LIGHT / self.width):
            yield (
                f"Above {show(round(second, -6), 'Hz')} the probe's waveguide carries a second "
                "mode, which its model leaves out. Use a smaller probe."
            )


@dataclass(frozen=True, eq=False)
class Measured(ProbeModel):
    """Patterns at one or more frequencies, of which the nearest is used."""

    patterns: tuple[Pattern, ...]

    def at(self, frequency: float) -> Probe:
        return _fitted(min(self.patterns, key=lambda p: abs((p.frequency or 0.0) - frequency)))

    def doubts(self, frequency: FloatArray) -> Iterator[str]:
        known = np.array([pattern.frequency or frequency.mean() for pattern in self.patterns])
        off = np.abs(known[:, None] / frequency - 1).min(axis=0)
        if off.max() > 0.03:
            yield (
                f"The probe has no pattern within {100 * off.max():.0f} % of "
                f"{show(frequency[np.argmax(off)], 'Hz')}, so the nearest was used. "
                "Give its pattern at more frequencies."
            )


_fitted = lru_cache(maxsize=2)(Probe.of)


def _sampled(e_plane: FloatArray, h_plane: FloatArray, name: str) -> Probe:
    e_theta, e_phi = e_plane * np.cos(_PHI), -h_plane * np.sin(_PHI)
    return Probe.of(Pattern.from_samples(_THETA, _PHI, e_theta=e_theta, e_phi=e_phi, name=name))


def _probe(typed: Any, info: ValidationInfo) -> ProbeModel:
    if isinstance(typed, ProbeModel):
        return typed
    if isinstance(typed, Pattern):
        return Measured((typed,))
    if typed == "dipole":
        return ProbeModel()
    if isinstance(typed, str) and (number := re.fullmatch(r"(?i)\s*wr[- ]?(\d+)\s*", typed)):
        if (name := f"WR-{number[1]}") not in _INCHES:
            raise InputError(f'"{typed}" is not known. {suggestion("", _INCHES)}')
        return Waveguide(*(0.0254 * side for side in _INCHES[name]))
    if isinstance(typed, dict) and list(typed) in (["dipole"], ["waveguide"]):
        ((kind, given),) = typed.items()
        length = fields.Quantity(units.LENGTH, uncertain=False)
        sizes: list[Any] = [length(s, info) for s in (given if type(given) is list else [given])]
        if len(sizes) == (1 if kind == "dipole" else 2) and min(sizes) > 0:
            return Dipole(*sizes) if kind == "dipole" else Waveguide(max(sizes), min(sizes))
    elif not (isinstance(typed, str) and "." not in typed):
        return Measured(read_patterns(fields.data_file(typed, info)))
    raise InputError(
        'expected a pattern file, "dipole", a waveguide such as "WR-90", '
        '{ waveguide = ["22.86 mm", "10.16 mm"] } or { dipole = "15 mm" }.'
    )


AnyProbe = Annotated[
    ProbeModel, PlainValidator(_probe, json_schema_input_type=str | dict[str, Any])
]
