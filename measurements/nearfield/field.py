"""The field that a transform finds, whatever the surface that it was measured on."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from boresight.core.numeric import BoolArray, ComplexArray, FloatArray
from boresight.core.result import Result
from boresight.measurements.nearfield.scan import PLANE, Scan, total_power
from boresight.measurements.pattern.interpolation import angles_of, unit_vectors
from boresight.measurements.sphere import Pattern

DIRECTIONS_AT_ONCE = 65_536
_MOST_RINGS = 1440
_LEAST_SLANT = 0.05  # waves nearer to grazing than this are left out of a plane's field


class FarField(ABC):
    """An antenna's field, found from one `scan` at a `distance` from a plane, axis or centre.

    Far fields are r·E·exp(jkr): in volts, if the scan is of an ideal probe and in V/m.
    """

    frame = np.eye(3)
    """Rows: the two axes of the antenna's aperture plane, and its normal."""
    highest_theta = np.pi

    def __init__(self, scan: Scan, distance: float) -> None:
        self.scan, self.distance = scan, distance

    @abstractmethod
    def at(self, theta: FloatArray, phi: FloatArray) -> ComplexArray:
        """E_θ and E_φ, as `[2, direction]`. NaN where the scan says nothing."""

    @abstractmethod
    def valid(self, theta: FloatArray, phi: FloatArray) -> BoolArray:
        """Whether rays from every part of the antenna, in each direction, pass through the scan."""

    @abstractmethod
    def near(self, distance: float) -> Scan:
        """The electric field on the same grid, at another distance."""

    @property
    @abstractmethod
    def size(self) -> float:
        """About how wide the antenna is, which sets the width of its lobes."""

    @property
    @abstractmethod
    def valid_angle(self) -> float:
        """How far the valid region reaches, from the surface's normal or from the pole."""

    @abstractmethod
    def floors(self) -> dict[str, float]:
        """Errors that show in the scan's own spectrum, each as a share of the power."""

    @abstractmethod
    def doubts(self) -> Iterator[str]:
        """Warnings about how the surface was sampled."""

    @abstractmethod
    def looks_reversed(self) -> bool:
        """Whether the phases make better sense with the other sign."""

    @property
    def extent(self) -> FloatArray:
        """The lowest and highest coordinate of the antenna along each axis of its aperture."""
        return np.outer([self.size, self.size], [-0.5, 0.5])

    @property
    def mean_power(self) -> float | None:
        """The mean of |far field|² over the sphere, where it is known without integrating."""
        return None

    def details(self) -> Result:
        """Figures and pictures that belong to this surface."""
        return Result("")

    def on(self, theta: FloatArray, phi: FloatArray) -> ComplexArray:
        """E_θ and E_φ, as `[2, θ, φ]`."""
        batches = 1 + theta.size * phi.size // DIRECTIONS_AT_ONCE
        rings = (t for t in np.array_split(theta, batches) if t.size)
        parts = [self.at(np.repeat(t, phi.size), np.tile(phi, t.size)) for t in rings]
        return np.concatenate(parts, axis=1).reshape(2, theta.size, phi.size)

    def brightest(self) -> tuple[float, float]:
        """A direction within the main beam."""
        steps = min(int(np.ceil(self.size * self.scan.k / 2)) + 10, _MOST_RINGS)
        theta, phi = np.linspace(0, np.pi, steps + 1), np.arange(2 * steps) * np.pi / steps
        power = np.nan_to_num(total_power(self.on(theta, phi))) * self.valid(theta[:, None], phi)
        row, column = np.unravel_index(np.argmax(power), power.shape)
        return float(theta[row]), float(phi[column])

    def pattern(self, theta: FloatArray, phi: FloatArray) -> Pattern:
        """On a grid in radians, with its valid region marked."""
        fields = self.on(theta, phi)
        power = total_power(fields)
        valid = self.valid(theta[:, None], phi) & ~np.isnan(power)
        marked = None if valid.all() else valid
        frequency, name = self.scan.frequency, self.scan.name
        return Pattern(theta, phi, power, fields[0], fields[1], frequency, valid=marked, name=name)

    def on_plane(self, x: FloatArray, y: FloatArray, z: float, softened: bool = False) -> Scan:
        """The tangential field at even steps on a plane parallel to the aperture.

        Evanescent waves never reach a probe, so detail under half a wavelength is lost. If
        `softened`, each wave is weighted by its cosine, which trades sharpness for less ringing.
        """
        from scipy.fft import fft2, fftfreq, next_fast_len

        k = self.scan.k
        sizes = [next_fast_len(2 * axis.size) for axis in (x, y)]
        periods = np.array(sizes) * [x[1] - x[0], y[1] - y[0]]
        u, v = (
            2 * np.pi / k * fftfreq(n, period / n) for n, period in zip(sizes, periods, strict=True)
        )
        visible = np.argwhere(u[:, None] ** 2 + v**2 < 1 - _LEAST_SLANT**2)
        spectrum = np.zeros((2, *sizes), np.complex128)
        for i, j in (
            part.T for part in np.array_split(visible, 1 + len(visible) // DIRECTIONS_AT_ONCE)
        ):
            ray = np.column_stack([u[i], v[j], np.sqrt(1 - u[i] ** 2 - v[j] ** 2)])
            theta, phi = angles_of(ray @ self.frame)
            tangents = np.array(unit_vectors(theta, phi)[1:]) @ self.frame[:2].T
            far = np.einsum("cd,cdx->xd", np.nan_to_num(self.at(theta, phi)), tangents)
            # A wave that travels further sideways than this would come back in from the far side.
            near = (np.abs(ray[:, :2] * z) < ray[:, 2:] * periods * 0.75).all(axis=1)
            far *= near if softened else near / ray[:, 2]
            spectrum[:, i, j] = far * np.exp(-1j * k * ray @ [x[0], y[0], z])
        values = fft2(spectrum, overwrite_x=True)[:, : x.size, : y.size]
        return Scan(
            PLANE, x, y, values * 2 * np.pi / (1j * k * periods.prod()), self.scan.frequency
        )
