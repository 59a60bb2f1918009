"""From a sphere to the far field, through spherical waves, for a first-order probe."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from boresight.core.charts import MapChart
from boresight.core.display import show
from boresight.core.errors import InputError
from boresight.core.numeric import BoolArray, ComplexArray, FloatArray, field_db, power_db
from boresight.core.result import Result
from boresight.measurements.nearfield.field import FarField
from boresight.measurements.nearfield.mode_spectrum import ModeSpectrum, angular_aliasing
from boresight.measurements.nearfield.nufft import FourierSeries
from boresight.measurements.nearfield.options import EchoFilter
from boresight.measurements.nearfield.probe import Probe, ideal_probe, sphere_series
from boresight.measurements.nearfield.scan import Scan, total_power
from boresight.measurements.nearfield.translation import coupling
from boresight.measurements.pattern.interpolation import unit_vectors
from boresight.measurements.waves import Modes, mode_count
from boresight.measurements.waves.transform import analyse, resolved_degree, synthesise
from boresight.measurements.waves.wigner import MOST_DEGREE

_FEW_DIRECTIONS = 64


def scan_harmonics(scans: Sequence[Scan]) -> ComplexArray:
    """`[scan, 2, n, m]` of scans on one grid, with zero for the part that was not measured."""
    first = scans[0]
    step = first.steps[0]
    before, after = (int(gap / step + 1e-6) for gap in (first.u[0], math.pi - first.u[-1]))
    theta = first.u[0] + step * np.arange(-before, first.u.size + after)
    values = np.zeros((len(scans), 2, theta.size, first.v.size), np.complex128)
    for padded, scan in zip(values, scans, strict=True):
        padded[:, before : before + first.u.size] = scan.values
    degree = min(resolved_degree(theta), MOST_DEGREE)
    if degree < 1:
        raise InputError("its step of θ is too large to resolve any wave. Use a smaller one.")
    return analyse(values, theta, first.v[0], degree, min(degree, (first.v.size - 1) // 2))


class SphericalField(FarField):
    """`distance` is the sphere's radius, and the antenna lies within `antenna_radius`.

    `harmonics` are those of `scan_harmonics`, where several scans were analysed together.
    With `within`, what cannot have come from inside that sphere is filtered out.
    """

    def __init__(
        self,
        scan: Scan,
        radius: float,
        probe: Probe | None = None,
        antenna_radius: float | None = None,
        modes: int | None = None,
        within: EchoFilter | None = None,
        harmonics: ComplexArray | None = None,
    ) -> None:
        super().__init__(scan, radius)
        self._probe, self._stated, self._within = probe or ideal_probe(), antenna_radius, within
        self._measured = scan_harmonics([scan])[0] if harmonics is None else harmonics
        degree, order = self._measured.shape[1] - 1, self._measured.shape[2] // 2
        n = np.arange(degree + 1)
        counts = (2 * np.minimum(n, order) + 1) * (n > 0)
        power = total_power(self._measured).sum(axis=1)
        self.spectrum = ModeSpectrum("n", power, counts, scan, antenna_radius, modes)
        self._resolved = {"θ": degree, "φ": (scan.v.size - 1) // 2}

        kept = self.spectrum.kept
        measured = _up_to(self._measured, kept)
        matrix = coupling(self._probe, scan.k, radius, kept).transpose(2, 0, 1)
        self.harmonics = (np.linalg.pinv(matrix) @ measured.transpose(1, 0, 2)).transpose(1, 0, 2)
        if within:
            self.harmonics = _confined(self.harmonics, within, scan)

    @cached_property
    def modes(self) -> Modes:
        return Modes.from_harmonics(self.harmonics, self.scan.frequency, name=self.scan.name)

    def at(self, theta: FloatArray, phi: FloatArray) -> ComplexArray:
        return (self.modes if theta.size <= _FEW_DIRECTIONS else self._series).at(theta, phi)

    @cached_property
    def _series(self) -> FourierSeries:
        return sphere_series(self.modes)

    def on(self, theta: FloatArray, phi: FloatArray) -> ComplexArray:
        return synthesise(self.harmonics, theta, phi)

    def near(self, distance: float) -> Scan:
        # Going inward magnifies the modes that so small a sphere cannot have radiated.
        degree = min(self.modes.degree, mode_count(distance, self.scan.wavelength))
        matrix = coupling(ideal_probe(), self.scan.k, distance, degree)
        harmonics = np.einsum("oin,inm->onm", matrix, _up_to(self.harmonics, degree))
        return self.scan.holding(synthesise(harmonics, self.scan.u, self.scan.v))

    def valid(self, theta: FloatArray, phi: FloatArray) -> BoolArray:
        low = self.scan.u[0] + self._subtended if self.scan.edges(0)[0] else 0.0
        return np.asarray((theta + 0 * phi >= low) & (theta <= self.valid_angle + 1e-9))

    @property
    def _subtended(self) -> float:
        """The half angle that the antenna fills, seen from the probe."""
        return math.asin(min(self.spectrum.radius / self.distance, 1))

    @property
    def valid_angle(self) -> float:
        return max(float(self.scan.u[-1]) - self._subtended, 0) if self.scan.edges(0)[1] else np.pi

    @property
    def size(self) -> float:
        return max(2 * self.spectrum.radius, self.scan.wavelength)

    @property
    def mean_power(self) -> float:
        return float(self.modes.power.sum())

    def floors(self) -> dict[str, float]:
        return self.spectrum.floors()

    def doubts(self) -> Iterator[str]:
        yield from angular_aliasing(self.scan, self._stated, self._resolved)
        yield from self.spectrum.doubts()
        own = self._probe.modes
        others = np.abs(np.arange(-own.order, own.order + 1)) != 1
        cone = np.linspace(0, self._subtended, 8), np.arange(24) * np.pi / 12
        error = float(np.abs(synthesise(own.harmonics * others, *cone)).max())
        if error > 0.01 or own.power[:, others].sum() > 0.01 * own.power.sum():
            yield (
                "The probe is not a first-order one, as this correction needs: across the "
                f"antenna, its other orders reach {show(round(float(field_db(error))), 'dB')} and "
                "are left out. Use a round probe, or a larger radius."
            )

    def looks_reversed(self) -> bool:
        """The wrong sign doubles the near field's blur, where the right one removes it.

        An antenna that is mounted off the centre also sharpens when reversed, but then its phase
        centre does not come nearer.
        """
        reversed_ = self.scan.holding(self.scan.values.conj())
        other = SphericalField(reversed_, self.distance, self._probe, modes=self.spectrum.kept)
        (sharpness, offset), (other_sharpness, other_offset) = self._focus(), other._focus()
        return other_sharpness > 1.8 * sharpness and other_offset < offset / 2

    def _focus(self) -> tuple[float, float]:
        """How concentrated the far field is, and how far its phase centre is from the origin."""
        steps = self.modes.degree + 2
        theta, phi = (np.arange(steps) + 0.5) * np.pi / steps, np.arange(2 * steps) * np.pi / steps
        fields, rays = self.on(theta, phi), unit_vectors(theta[:, None], phi)[0]
        power = total_power(fields)
        sharpness = np.sin(theta) @ (power**2).sum(1) / (np.sin(theta) @ power.sum(1)) ** 2
        # Along a meridian, the phase changes by k times the centre's share of each step.
        links = (fields[:, 1:] * fields[:, :-1].conj()).sum(axis=0)
        weight = np.sqrt(np.abs(links) * np.sin(theta[1:, None] - theta[0]))
        chords = (np.diff(rays, axis=0) * weight[..., None]).reshape(-1, 3)
        centre = np.linalg.lstsq(chords, (np.angle(links) * weight).ravel())[0] / self.scan.k
        return float(sharpness), float(np.linalg.norm(centre))

    def details(self) -> Result:
        power = total_power(self._measured)
        order = power.shape[1] // 2
        chart = MapChart(
            "Spherical modes",
            "Order m",
            "Degree n",
            "Level below the strongest (dB)",
            np.arange(-order, order + 1.0),
            np.arange(float(len(power))),
            power_db(np.where(power > 0, power / power.max(), np.nan)),
            (-80, 0),
        )
        result = self.spectrum.details()
        return replace(result, charts=(*result.charts, chart))


def on_grid(fields: Sequence[SphericalField], theta: FloatArray, phi: FloatArray) -> ComplexArray:
    """`[field, 2, θ, φ]`: several far fields at once, which is quicker than each in turn."""
    degree, order = (max(f.harmonics.shape[axis] for f in fields) for axis in (1, 2))
    harmonics = np.zeros((len(fields), 2, degree, order), np.complex128)
    for padded, field in zip(harmonics, fields, strict=True):
        spare = (order - field.harmonics.shape[2]) // 2
        padded[:, : field.harmonics.shape[1], spare : order - spare] = field.harmonics
    return synthesise(harmonics, theta, phi)


def _up_to(harmonics: ComplexArray, degree: int) -> ComplexArray:
    spare = max(harmonics.shape[2] // 2 - degree, 0)
    return harmonics[:, : degree + 1, spare : harmonics.shape[2] - spare]


def _confined(harmonics: ComplexArray, ball: EchoFilter, scan: Scan) -> ComplexArray:
    """About its own centre an antenna has few modes, while echoes have many: drop those."""
    degree, own = harmonics.shape[1] - 1, mode_count(ball.radius, scan.wavelength, least_margin=3)
    steps = max(degree, own) + mode_count(math.hypot(*ball.centre), scan.wavelength) + 1
    theta, phi = np.linspace(0, np.pi, steps + 1), np.arange(2 * steps) * np.pi / steps
    shift = np.exp(1j * scan.k * unit_vectors(theta[:, None], phi)[0] @ ball.centre)
    centred = analyse(synthesise(harmonics, theta, phi) / shift, theta, 0.0, own, own)
    return analyse(synthesise(centred, theta, phi) * shift, theta, 0.0, degree, degree)
