"""Flat ground: its geometry, what it reflects, and its Fresnel zones.

The small-angle forms take its reflection coefficient as −1.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BeforeValidator, model_validator

from boresight.core import fields
from boresight.core.document import KeyProblem, Section
from boresight.core.errors import InputError, suggestion
from boresight.core.numeric import SPEED_OF_LIGHT, ComplexArray, FloatArray

Polarization: TypeAlias = Literal["horizontal", "vertical"]
POLARIZATIONS: tuple[Polarization, ...] = ("horizontal", "vertical")

_VACUUM_PERMITTIVITY = 8.8541878e-12
# ε = a·f^b and σ = c·f^d, with f from 1 to 10 in GHz; then σ at low frequency.
_SURFACES = {
    "very-dry": (3.0, 0.0, 0.00015, 2.52, 0.0001),
    "medium-dry": (15.0, -0.1, 0.035, 1.63, 0.001),
    "wet": (30.0, -0.4, 0.15, 1.30, 0.01),
    "fresh-water": (80.0, 0.0, 0.0, 0.0, 0.003),
    "sea-water": (70.0, 0.0, 0.0, 0.0, 5.0),
    "metal": (1.0, 0.0, 0.0, 0.0, 1e7),
}


class Ground(Section):
    """A surface's name, or its own two constants."""

    surface: str = "medium-dry"
    """One of very-dry, medium-dry, wet, fresh-water, sea-water and metal."""
    permittivity: (
        Annotated[fields.Number, fields.such_that(lambda value: value >= 1, "this is 1 or more.")]
        | None
    ) = None
    conductivity: fields.Conductivity | None = None

    @model_validator(mode="after")
    def _is_known(self) -> Self:
        if self.surface not in _SURFACES:
            raise InputError(
                f'"{self.surface}" is not known. {suggestion(self.surface, _SURFACES)}'
            )
        if (self.permittivity is None) != (self.conductivity is None):
            missing = "conductivity" if self.permittivity else "permittivity"
            raise KeyProblem(missing, "give both permittivity and conductivity, or neither.")
        return self

    def constants(self, frequency: float) -> tuple[float, float]:
        """Relative permittivity, and conductivity in S/m. Both are held above 10 GHz."""
        if self.permittivity and self.conductivity:
            return self.permittivity, self.conductivity
        a, b, c, d, least = _SURFACES[self.surface]
        ghz = min(frequency / 1e9, 10)
        return a * max(ghz, 1) ** b, max(c * ghz**d, least)

    def reflection(
        self, frequency: float, grazing: ArrayLike, polarization: Polarization
    ) -> ComplexArray:
        """Fresnel's coefficient. Both are −1 at grazing; metal's are otherwise −1 and +1."""
        permittivity, conductivity = self.constants(frequency)
        epsilon = permittivity - 1j * conductivity / (2 * np.pi * frequency * _VACUUM_PERMITTIVITY)
        root = np.sqrt(epsilon - np.cos(grazing) ** 2)
        sine = np.sin(grazing) * (epsilon if polarization == "vertical" else 1)
        return np.asarray((sine - root) / (sine + root))


def _by_name(typed: Any) -> Any:
    return typed if isinstance(typed, Mapping | Ground) else {"surface": typed}


TypedGround = Annotated[Ground, BeforeValidator(_by_name, json_schema_input_type=Ground | str)]


def rough_factor(frequency: float, grazing: ArrayLike, bumps: float) -> FloatArray:
    """What is left of the specular field. Peak-to-peak `bumps` are taken as four times the rms."""
    phase = np.pi * bumps * np.sin(grazing) * frequency / SPEED_OF_LIGHT
    return np.asarray(np.exp(-(phase**2) / 2))


def first_lobe_source_height(wavelength: float, length: float, antenna_height: float) -> float:
    """The source height that puts the first interference lobe on the test antenna."""
    return wavelength * length / (4 * antenna_height)


def grazing_angle(length: float, source_height: float, antenna_height: float) -> float:
    return math.atan2(source_height + antenna_height, length)


def specular_distance(length: float, source_height: float, antenna_height: float) -> float:
    """Metres from the source tower to the point where the ground ray bounces."""
    return length * source_height / (source_height + antenna_height)


def vertical_taper_db(aperture_height: float, antenna_height: float) -> float:
    """How far the first lobe falls from the aperture's centre to its edge.

    Unbounded once the lower edge reaches the ground.
    """
    field = math.cos(min(math.pi * aperture_height / (4 * antenna_height), math.pi / 2))
    return -20 * math.log10(field) if field > 1e-12 else math.inf


def max_roughness(wavelength: float, grazing: float, smoothness_factor: float) -> float:
    """Rayleigh's limit on the height of bumps."""
    return wavelength / (smoothness_factor * math.sin(grazing))


@dataclass(frozen=True)
class FresnelZone:
    """An ellipse on a reflecting plane. `centre` is measured from the foot of the source."""

    centre: float
    length: float
    width: float

    def outline(self, points: int = 73) -> FloatArray:
        """Rows of (along the range, across it)."""
        turn = np.linspace(0, 2 * np.pi, points)
        along = self.centre + self.length / 2 * np.cos(turn)
        return np.column_stack([along, self.width / 2 * np.sin(turn)])


def fresnel_zone(
    wavelength: float, length: float, source_height: float, antenna_height: float, order: float = 1
) -> FresnelZone:
    """Where a bounce is at most `order` half wavelengths longer than the specular one."""
    rise = (source_height + antenna_height) / length
    # F1 − 1, kept apart because it is tiny on a long, low range.
    excess = order * wavelength / (2 * length) + rise**2 / (1 + math.hypot(1, rise))
    spread = excess * (excess + 2)
    f2 = (antenna_height**2 - source_height**2) / (spread * length**2)
    f3 = (antenna_height**2 + source_height**2) / (spread * length**2)
    root = math.sqrt(max(1 + f2**2 - 2 * f3, 0))
    return FresnelZone(
        length * (1 - f2) / 2, length * (1 + excess) * root, length * math.sqrt(spread) * root
    )
