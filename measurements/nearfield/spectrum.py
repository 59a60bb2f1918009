"""What a scan's Fourier transform along its straight axes says of the antenna and of the errors."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from boresight.core.display import show, show_angle
from boresight.core.numeric import ComplexArray, FloatArray
from boresight.measurements.nearfield.scan import Scan, total_power

_APERTURE_EDGE = 0.01  # of the highest power density


class PlaneWaves:
    """The spectrum of a plane along x and y, or of a cylinder along z. The probe is left in."""

    def __init__(self, scan: Scan) -> None:
        self.scan = scan
        self.axes = [axis for axis, along in enumerate(scan.surface) if not along.angular]
        self.sines = [np.zeros((1, 1))] * 2
        """For each axis, the sine of each wave's angle from the surface's normal."""
        for axis in self.axes:
            cycles = np.fft.fftfreq(scan.axes[axis].size, scan.steps[axis])
            self.sines[axis] = np.expand_dims(cycles * scan.wavelength, 1 - axis)

    @property
    def slant(self) -> FloatArray:
        """The cosine of each wave's angle from the normal; zero for evanescent ones."""
        return np.sqrt(np.maximum(1 - self.sines[0] ** 2 - self.sines[1] ** 2, 0))

    def analysed(self, values: ComplexArray) -> ComplexArray:
        return np.fft.ifftn(values, axes=[axis + 1 for axis in self.axes])

    def summed(self, spectrum: ComplexArray) -> ComplexArray:
        return np.fft.fftn(spectrum, axes=[axis + 1 for axis in self.axes])

    @cached_property
    def faded(self) -> ComplexArray:
        """The spectrum without the leakage that the scan's edges cause."""
        return self.analysed(self.scan.tapered().values)

    def extent(self, distance: float) -> FloatArray:
        """`[axis, low and high]`: where the field is strong, `distance` behind the scan."""
        back = np.exp(1j * self.scan.k * distance * self.slant) * (self.slant > 0)
        power = total_power(self.summed(self.faded * back))
        strong = power >= _APERTURE_EDGE * power.max()
        return np.array([self.scan.axes[a][strong.any(axis=1 - a)][[0, -1]] for a in self.axes])

    def valid_angle(self, slopes: FloatArray) -> float:
        """The least of the rays' `slopes[..., low and high]`, or where the spectrum folds over."""
        step = max(self.scan.steps[axis] for axis in self.axes)
        folding = math.asin(min(self.scan.wavelength / (2 * step), 1))
        return float(np.clip(np.arctan((slopes * [-1, 1]).min()), 0, folding))

    def floors(self) -> dict[str, float]:
        """What lies at the edge of the band has folded over, and what is evanescent is noise."""
        power = total_power(self.faded)
        edges = [power.take(power.shape[axis] // 2, axis).mean() for axis in self.axes]
        floors = {"aliasing": float(np.mean(edges) / power.mean())}
        beyond = np.broadcast_to(np.hypot(*self.sines) > 1.1, power.shape)
        if beyond.mean() > 0.03:
            floors["dynamic_range"] = float(np.median(power[beyond]) / power.mean())
        return floors

    def aliasing(self) -> Iterator[str]:
        scan = self.scan
        axis = max(self.axes, key=lambda axis: scan.steps[axis])
        step = scan.steps[axis] / scan.wavelength
        if step > 0.501:
            safe = math.asin(max(1 / step - 1, 0))
            yield (
                f"The step of {scan.surface[axis].symbol} is {step:.2f} wavelengths, so the "
                f"spectrum is aliased: waves at wide angles fold onto the pattern "
                f"{f'beyond {show_angle(safe)}' if safe else 'everywhere'}. "
                f"Use a step of {show(scan.wavelength / 2, 'm')} or less."
            )

    def converging(self, distance: float) -> bool:
        """Whether the beam's narrowest place is in front of the scan, and not behind it.

        A beam's variance is a parabola along its path, whose slope is the covariance of position
        with direction. Reversing the phases reverses that slope.
        """
        slope = spread = 0.0
        for axis in self.axes:
            values, step = np.moveaxis(self.scan.values, axis + 1, 0), self.scan.steps[axis]
            links = (values[1:] * values[:-1].conj()).sum(axis=(1, 2))
            power = float(self.scan.power.sum())
            links *= np.exp(-1j * np.angle(links.sum()))  # about the beam's own direction
            place = self.scan.axes[axis][1:]
            place = place - np.average(place, weights=np.abs(links) + 1e-300)
            slope -= float(place @ links.imag) / (self.scan.k * step)
            spread += 2 * (power - float(links.real.sum())) / (self.scan.k * step) ** 2
        return slope < -0.3 * distance * spread
