"""From a plane to the far field, through the spectrum of plane waves."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from boresight.core.numeric import BoolArray, ComplexArray, FloatArray
from boresight.measurements.nearfield.field import FarField
from boresight.measurements.nearfield.nufft import FourierSeries
from boresight.measurements.nearfield.probe import Probe, hears, ideal_probe, solve
from boresight.measurements.nearfield.scan import Scan, total_power
from boresight.measurements.nearfield.spectrum import PlaneWaves
from boresight.measurements.pattern.interpolation import angles_of


class PlanarField(FarField):
    """The scan lies in the plane z = `distance`, and the antenna's aperture in z = 0.

    `aperture` is the antenna's width and height; without it they are found by back-projection.
    """

    highest_theta = np.pi / 2

    def __init__(
        self,
        scan: Scan,
        distance: float,
        probe: Probe | None = None,
        aperture: tuple[float, ...] | None = None,
        probe_width: float = 0.0,
    ) -> None:
        super().__init__(scan, distance)
        self._probe, self._aperture, self._width = probe or ideal_probe(), aperture, probe_width
        self._series, self._waves = FourierSeries(scan.values), PlaneWaves(scan)

    def at(self, theta: FloatArray, phi: FloatArray) -> ComplexArray:
        scan, slant, cos, sin = self.scan, np.cos(theta), np.cos(phi), np.sin(phi)
        across = scan.k * np.sin(theta)
        kx, ky, (dx, dy) = across * cos, across * sin, scan.steps
        first, second = self._series.at(kx * dx, ky * dy)
        x, y = (axis[axis.size // 2] for axis in scan.axes)
        shift = _phasor(kx * x + ky * y + scan.k * self.distance * slant)
        shift *= 1j * dx * dy / scan.wavelength
        shift[slant < -1e-9] = np.nan
        if self._probe.ideal:  # in closed form, which holds at the horizon too
            return (
                np.array([first * cos + second * sin, slant * (second * cos - first * sin)]) * shift
            )
        response = self._probe.response(theta, phi)
        shift[~hears(response, slant)] = np.nan
        return solve(response, np.array([first, second])) * (slant * shift)

    def valid(self, theta: FloatArray, phi: FloatArray) -> BoolArray:
        slant = np.cos(theta)
        inside: BoolArray = slant + 0 * phi > 0
        sines = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi)
        for sine, (low, high), step in zip(sines, self._slopes, self.scan.steps, strict=True):
            inside &= (sine >= low * slant) & (sine <= high * slant)
            inside &= np.abs(sine) <= self.scan.wavelength / (2 * step)
        return inside

    @cached_property
    def _slopes(self) -> FloatArray:
        """Of the rays from each edge of the antenna to the same edge of the scan."""
        ends = np.array([axis[[0, -1]] for axis in self.scan.axes])
        return np.asarray(
            (ends - self.extent + [self._width / 2, -self._width / 2]) / self.distance
        )

    @cached_property
    def extent(self) -> FloatArray:
        found = self._waves.extent(self.distance)
        middle, half = found.mean(axis=1), np.ptp(found, axis=1) / 2
        if (np.abs(middle) <= half / 2 + self.scan.wavelength / 2).all():
            middle, half = np.zeros(2), np.abs(found).max(axis=1)
        if self._aperture:
            half = np.array([self._aperture[0], self._aperture[-1]]) / 2
        return np.column_stack([middle - half, middle + half])

    @property
    def size(self) -> float:
        return max(float(np.ptp(self.extent, axis=1).max()), self.scan.wavelength)

    @property
    def valid_angle(self) -> float:
        folding = np.arcsin(min(self.scan.wavelength / (2 * max(self.scan.steps)), 1))
        return float(np.clip(np.arctan((self._slopes * [-1, 1]).min()), 0, folding))

    def near(self, distance: float) -> Scan:
        return self.on_plane(self.scan.u, self.scan.v, distance)

    def brightest(self) -> tuple[float, float]:
        waves = self._waves
        i, j = np.unravel_index(
            np.argmax(total_power(waves.faded) * waves.slant), waves.slant.shape
        )
        theta, phi = angles_of(
            np.array([waves.sines[0][i, 0], waves.sines[1][0, j], waves.slant[i, j]])
        )
        return float(theta), float(phi)

    def floors(self) -> dict[str, float]:
        return self._waves.floors()

    def doubts(self) -> Iterator[str]:
        return self._waves.aliasing()

    def looks_reversed(self) -> bool:
        return self._waves.converging(self.distance)


def _phasor(angle: FloatArray) -> ComplexArray:
    """exp(j·angle) in single precision, as the spectrum is, which is many times quicker."""
    reduced = (angle - 2 * np.pi * np.rint(angle / (2 * np.pi))).astype(np.float32)
    return np.asarray(np.cos(reduced) + 1j * np.sin(reduced), np.complex128)
