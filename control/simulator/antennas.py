"""Virtual antennas: currents behind a lossy, mismatched port. Each faces +z, with E along x."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from boresight.control.simulator.currents import Currents, Patch
from boresight.control.simulator.tapers import OverAperture, illuminated
from boresight.core.numeric import SPEED_OF_LIGHT, ComplexArray, FloatArray
from boresight.ranges.aperture import Illumination

_MOST_CELLS = 32  # along a side
_X, _Y, _Z = np.eye(3)


def wavenumber(frequency: FloatArray) -> FloatArray:
    return 2 * np.pi * frequency / SPEED_OF_LIGHT


@dataclass(frozen=True)
class Match:
    """A series resonator of `vswr` times 50 Ω, behind `delay` seconds of line."""

    vswr: float = 1.0
    resonance: float = 1.0
    q: float = 0.0
    delay: float = 0.0

    def reflection(self, frequency: FloatArray) -> ComplexArray:
        detuning = frequency / self.resonance - self.resonance / frequency
        z = self.vswr * (1 + 1j * self.q * detuning)
        return np.asarray((z - 1) / (z + 1) * np.exp(-4j * np.pi * frequency * self.delay))


@dataclass(frozen=True, eq=False)
class VirtualAntenna:
    """`efficiency` is the share of the accepted power that the currents radiate.

    With `gain_dbi`, a function of frequency, the loss is instead whatever gives that gain along +z.
    `in_service` are the currents of a dish with its feed back at the focus, if it has been moved.
    """

    currents: Currents
    match: Match = Match()
    efficiency: float = 1.0
    gain_dbi: Callable[[float], float] | None = None
    in_service: Currents | None = None
    _scales: dict[float, float] = field(default_factory=dict, init=False)

    def scale(self, frequency: float) -> float:
        """What to multiply the currents by for |far field|² to be the gain."""
        if frequency not in self._scales:
            k = 2 * math.pi * frequency / SPEED_OF_LIGHT
            if self.gain_dbi is None:
                squared = self.efficiency / (self.in_service or self.currents).power(k)
            else:
                ahead = np.linalg.norm(self.currents.far_field(k, _Z[None])) ** 2
                squared = 10 ** (self.gain_dbi(frequency) / 10) / float(ahead)
            self._scales[frequency] = math.sqrt(squared)
        return self._scales[frequency]

    def drive(self, frequency: FloatArray) -> FloatArray:
        """`scale` for a unit wave arriving at the port, part of which is reflected."""
        accepted = 1 - np.abs(self.match.reflection(frequency)) ** 2
        return np.asarray(np.sqrt(accepted) * [self.scale(float(f)) for f in frequency])

    def gain(self, frequency: float, direction: FloatArray) -> FloatArray:
        """True far-field gain in service, as a ratio, toward unit vectors in its own frame."""
        currents = self.in_service or self.currents
        far = currents.far_field(2 * math.pi * frequency / SPEED_OF_LIGHT, direction)
        return np.asarray((np.abs(far) ** 2).sum(axis=1) * self.scale(frequency) ** 2)


def aperture(
    sides: tuple[float, ...],
    highest_frequency: float,
    edge_taper_db: float = 0.0,
    front_to_back_db: float = 30.0,
    delay: OverAperture | None = None,
    illumination: OverAperture | None = None,
) -> Currents:
    """A circle (one side) or a rectangle of Huygens sources, as a parabola on a pedestal.

    `delay(x, y)` is the extra path, in metres, by which each place is fed. An
    `illumination(u, v)`, of places that run from −1 to 1, takes the place of the parabola.
    """
    extent = np.array([sides[0], sides[-1]])
    fine = np.ceil(extent * highest_frequency / (0.45 * SPEED_OF_LIGHT)).astype(int)
    counts = np.clip(fine, 12, _MOST_CELLS)
    # Each cell takes the mean of 8 × 8 points, which smooths a circle's rim.
    u, v = np.meshgrid(*((np.arange(8 * n) + 0.5) / (4 * n) - 1 for n in counts), indexing="ij")
    circular = len(sides) == 1
    parabola = Illumination("pedestal", 10 ** (edge_taper_db / 20))
    lit = (illumination or illuminated(parabola, parabola, circular))(u, v)
    if circular:
        lit = np.where(u**2 + v**2 <= 1, lit, 0.0)
    weight, x, y = (
        grid.reshape(counts[0], 8, counts[1], 8).mean(axis=(1, 3)).ravel()
        for grid in (lit, u * extent[0] / 2, v * extent[1] / 2)
    )
    weight, x, y = weight[weight != 0], x[weight != 0], y[weight != 0]
    patch = None
    if (fine > counts).any():
        dx, dy = extent / counts
        slope = None
        if delay is not None:
            along_x = (delay(x + dx / 2, y) - delay(x - dx / 2, y)) / dx
            along_y = (delay(x, y + dy / 2) - delay(x, y - dy / 2)) / dy
            slope = np.column_stack([along_x, along_y, 0 * x])
        patch = Patch(np.array([dx * _X, dy * _Y]), slope=slope)
    position = np.column_stack([x, y, 0 * x])
    return huygens(position, weight, front_to_back_db, 0.0 if delay is None else delay(x, y), patch)


def moved_feed(focal_length: float, shift: float) -> OverAperture:
    """The `delay` of a paraboloid whose feed stands `shift` beyond its focus."""

    def delay(x: FloatArray, y: FloatArray) -> FloatArray:
        mirror = np.stack([x, y, (x**2 + y**2) / (4 * focal_length)], axis=-1)
        before, after = (
            np.linalg.norm(mirror - feed * _Z, axis=-1)
            for feed in (focal_length, focal_length + shift)
        )
        return np.asarray(after - before)

    return delay


def small_horn(diameter: float, front_to_back_db: float = 30.0) -> Currents:
    """One tapered cell, whose beam is 73°·λ/d wide. Quick, and right in its own far field."""
    patch = Patch(np.array([_X, _Y]) * diameter / 2, order=2)
    return huygens(np.zeros((1, 3)), np.ones(1), front_to_back_db, patch=patch)


def huygens(
    position: FloatArray,
    weight: FloatArray | ComplexArray,
    front_to_back_db: float = math.inf,
    delay: FloatArray | float = 0.0,
    patch: Patch | None = None,
) -> Currents:
    """Crossed electric and magnetic currents, out of balance by just enough to leak backward."""
    leak = 10 ** (-front_to_back_db / 20)
    moment = weight.astype(np.complex128)[:, None]
    return Currents(position, moment * _X, moment * _Y * (1 - leak) / (1 + leak), delay, patch)
