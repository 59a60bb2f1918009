"""From a cylinder about the z axis to the far field, through cylindrical waves."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from boresight.core.numeric import BoolArray, ComplexArray, FloatArray
from boresight.core.result import Result
from boresight.measurements.nearfield.field import FarField
from boresight.measurements.nearfield.mode_spectrum import ModeSpectrum, angular_aliasing
from boresight.measurements.nearfield.probe import Probe, hears, ideal_probe, solve
from boresight.measurements.nearfield.scan import Scan, total_power
from boresight.measurements.nearfield.spectrum import PlaneWaves
from boresight.measurements.pattern.interpolation import angles_of, unit_vectors
from boresight.measurements.waves import mode_count

_LEAST_SINE = 0.1  # no cylinder says anything about directions nearer to its axis
_LARGEST_HANKEL = 1e60  # such a mode is absent from the far field


class CylindricalField(FarField):
    """`distance` is the cylinder's radius, and the aperture is taken to face +x, at φ = 0.

    The antenna lies within `antenna_radius` of the axis. Its `height` is found from the scan
    unless it is given.
    """

    frame = np.eye(3)[[1, 2, 0]]

    def __init__(
        self,
        scan: Scan,
        radius: float,
        probe: Probe | None = None,
        antenna_radius: float | None = None,
        height: float | None = None,
        modes: int | None = None,
        probe_width: float = 0.0,
    ) -> None:
        super().__init__(scan, radius)
        self._probe, self._stated, self._height = probe or ideal_probe(), antenna_radius, height
        self._waves, self._width = PlaneWaves(scan), probe_width
        self._resolved = (round(2 * math.pi / scan.steps[0]) - 1) // 2
        orders = np.arange(-self._resolved, self._resolved + 1)
        rings = np.exp(-1j * np.outer(orders, scan.u)) @ scan.values * scan.steps[0] / (2 * np.pi)
        power = np.bincount(np.abs(orders), total_power(rings).sum(axis=1)).astype(np.float64)
        counts = np.bincount(np.abs(orders))
        self.spectrum = ModeSpectrum("m", power, counts, scan, antenna_radius, modes)
        kept = np.abs(orders) <= self.spectrum.kept
        self._orders, self._rings = orders[kept], rings[:, kept]

    def at(self, theta: FloatArray, phi: FloatArray) -> ComplexArray:
        rings, ring = np.unique(theta.round(12), return_inverse=True)
        harmonics = self._harmonics(rings)
        fields = np.zeros((2, theta.size), np.complex128)
        for index, m in enumerate(self._orders):
            fields += harmonics[:, ring, index] * np.exp(1j * m * phi)
        return fields

    def on(self, theta: FloatArray, phi: FloatArray) -> ComplexArray:
        return np.asarray(self._harmonics(theta) @ np.exp(1j * np.outer(self._orders, phi)))

    def _harmonics(self, theta: FloatArray) -> ComplexArray:
        """The far field's Fourier series in φ, as `[2, θ, m]`."""
        scan, seen = self.scan, np.sin(theta) >= _LEAST_SINE
        rising = np.abs(np.pi / 2 - theta)
        seen &= hears(
            self._probe.response(rising, np.sign(np.cos(theta)) * np.pi / 2), np.sin(theta)
        )
        along = np.exp(1j * scan.k * np.outer(np.cos(theta[seen]), scan.v)) * scan.steps[1]
        harmonics = np.full((2, theta.size, self._orders.size), np.nan, np.complex128)
        coupling = self._coupling(self._probe, self.distance, theta[seen])
        harmonics[:, seen] = solve(coupling, along @ self._rings.transpose(0, 2, 1))
        return harmonics

    def _coupling(self, probe: Probe, radius: float, theta: FloatArray) -> ComplexArray:
        """`[orientation, component, θ, m]`: the output's spectrum for a unit far-field harmonic.

        By Graf's addition theorem, it is the probe's own harmonics convolved with Hankel functions.
        """
        from scipy.special import hankel2

        reach = probe.modes.degree
        count = 2 * reach + 1
        rays, *tangents = (
            vectors.reshape(-1, 3) @ self.frame.T
            for vectors in unit_vectors(theta[:, None], np.arange(count) * 2 * np.pi / count)
        )
        local = angles_of(rays)
        turn = np.einsum("adx,cdx->acd", unit_vectors(*local)[1:], tangents)
        response = np.einsum("oad,acd->ocd", probe.response(*local, exact=True), turn)
        own = np.fft.fftshift(np.fft.fft(response.reshape(2, 2, -1, count), norm="forward"), -1)

        top = self._orders[-1] + reach
        orders = np.arange(top + 1)
        hankel = hankel2(orders, self.scan.k * radius * np.sin(theta)[:, None])
        hankel = np.where(np.abs(hankel) < _LARGEST_HANKEL, hankel, 0) * (-1j) ** (orders % 4)
        windows = np.lib.stride_tricks.sliding_window_view(
            hankel[:, np.abs(np.arange(-top, top + 1))], count, axis=1
        )
        return np.asarray(-1j * np.pi * np.einsum("octq,tmq->octm", own, windows) * windows.all(2))

    def near(self, distance: float) -> Scan:
        scan = self.scan
        cosine = np.fft.fftfreq(2 * scan.v.size, scan.steps[1]) * scan.wavelength
        theta = np.arccos(cosine[cosine**2 < 1 - _LEAST_SINE**2])
        # Going inward magnifies the modes that so small a cylinder cannot have radiated.
        limits = [mode_count(distance * sine, scan.wavelength) for sine in np.sin(theta)]
        harmonics = np.nan_to_num(self._harmonics(theta))
        harmonics *= np.abs(self._orders) <= np.array(limits)[:, None]
        spectrum = (self._coupling(ideal_probe(), distance, theta) * harmonics).sum(axis=1)
        along = np.exp(-1j * scan.k * np.outer(np.cos(theta), scan.v)) / (
            cosine.size * scan.steps[1]
        )
        around = np.exp(1j * np.outer(scan.u, self._orders))
        return scan.holding(around @ spectrum.transpose(0, 2, 1) @ along)

    def valid(self, theta: FloatArray, phi: FloatArray) -> BoolArray:
        scan, (low, high) = self.scan, self._slopes
        cosine, sine = np.cos(theta), np.sin(theta)
        inside: BoolArray = (cosine + 0 * phi >= low * sine) & (cosine <= high * sine)
        inside &= np.abs(cosine) <= scan.wavelength / (2 * scan.steps[1])
        if scan.edges(0)[0]:
            margin = math.asin(min(self.spectrum.radius / self.distance, 1))
            inside &= (phi - scan.u[0] - margin) % (2 * np.pi) <= np.ptp(scan.u) - 2 * margin
        return inside

    @property
    def _slopes(self) -> FloatArray:
        reach = self.scan.v[[0, -1]] - self.extent[1] + [self._width / 2, -self._width / 2]
        return np.asarray(reach / self.distance)

    @cached_property
    def extent(self) -> FloatArray:
        (along,) = self._waves.extent(self.distance)
        if self._height:
            along = along.mean() + np.array([-0.5, 0.5]) * self._height
        return np.array([[-self.spectrum.radius, self.spectrum.radius], along])

    @property
    def size(self) -> float:
        return max(float(np.ptp(self.extent, axis=1).max()), self.scan.wavelength)

    @property
    def valid_angle(self) -> float:
        return self._waves.valid_angle(self._slopes)

    def floors(self) -> dict[str, float]:
        floors = self._waves.floors()
        for name, share in self.spectrum.floors().items():
            floors[name] = floors.get(name, 0.0) + share
        return floors

    def doubts(self) -> Iterator[str]:
        yield from self._waves.aliasing()
        yield from angular_aliasing(self.scan, self._stated, {"φ": self._resolved})
        yield from self.spectrum.doubts()

    def looks_reversed(self) -> bool:
        return self._waves.converging(self.distance)

    def details(self) -> Result:
        return self.spectrum.details()
