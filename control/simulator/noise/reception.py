"""How a virtual antenna takes in noise that is spread over directions, straight from its currents.

Directions and points are in the antenna's own frame.
"""

import math
from functools import cached_property, lru_cache

import numpy as np

from boresight.control.simulator.antennas import VirtualAntenna
from boresight.core.numeric import SPEED_OF_LIGHT, FloatArray

_NEAR_LOBES = 30  # beyond so many, a source is given the mean gain of its ring
_SECTORS = 24


def _directions(theta: FloatArray, phi: FloatArray) -> FloatArray:
    sine = np.sin(theta)[:, None]
    parts = np.broadcast_arrays(sine * np.cos(phi), sine * np.sin(phi), np.cos(theta)[:, None])
    return np.stack(parts, axis=-1).reshape(-1, 3)


def _turn(count: int) -> FloatArray:
    return 2 * np.pi * (np.arange(count) + 0.5) / count


@lru_cache(maxsize=16)
def _disc_ahead(width: float, rings: int) -> tuple[FloatArray, FloatArray]:
    node, weight = np.polynomial.legendre.leggauss(rings)
    sectors = 3 * rings
    directions = _directions(width / 2 * np.sqrt((node + 1) / 2), _turn(sectors))
    return directions, np.repeat(weight / 2, sectors) / sectors


class Reception:
    """The antenna as it is mounted, without its loss: gains here are directivities."""

    def __init__(self, antenna: VirtualAntenna, frequency: float, size: float) -> None:
        self._currents = antenna.currents
        self._k = 2 * math.pi * frequency / SPEED_OF_LIGHT
        self._scale = antenna.scale(frequency) ** 2 / antenna.efficiency
        self.lobe = SPEED_OF_LIGHT / (frequency * size)

    def gain(self, direction: FloatArray) -> FloatArray:
        far = self._currents.far_field(self._k, direction)
        return np.asarray((np.abs(far) ** 2).sum(axis=1) * self._scale)

    @cached_property
    def _rings(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The edges of rings about the axis, and each one's mean gain and share of the power."""
        near = min(_NEAR_LOBES * self.lobe, 1.4)
        front = np.append(np.linspace(0, near, 120), np.linspace(near, math.pi / 2, 25)[1:])
        edges = np.append(front, math.pi - front[-2::-1])
        quadrant = _directions((edges[1:] + edges[:-1]) / 2, _turn(12)[:3])
        gain = self.gain(quadrant).reshape(-1, 3).mean(axis=1)
        return edges, gain, -gain * np.diff(np.cos(edges)) / 2

    def within(self, half_angle: float) -> float:
        """The share of its power in a cone about the axis."""
        edges, _, share = self._rings
        return float(np.interp(half_angle, edges[1:], np.cumsum(share) / share.sum(), left=0))

    @cached_property
    def cells(self) -> tuple[FloatArray, FloatArray]:
        """Directions all round, and their shares of its power, for a scene that varies slowly."""
        edges, _, share = self._rings
        middle = (edges[1:] + edges[:-1]) / 2
        band = np.unique((8 * np.sqrt(middle * 6)).astype(int), return_inverse=True)[1]
        total = np.bincount(band, share)
        theta = np.bincount(band, share * middle) / total
        return _directions(theta, _turn(_SECTORS)), np.repeat(
            total / total.sum(), _SECTORS
        ) / _SECTORS

    def _disc(self, centre: FloatArray, width: float) -> tuple[FloatArray, FloatArray]:
        """Directions across an even disc, enough to follow the lobes, and their weights."""
        local, weight = _disc_ahead(width, min(1 + math.ceil(1.5 * width / self.lobe), 10))
        across = np.cross([0, 1, 0] if abs(centre[1]) < 0.9 else [1, 0, 0], centre)
        across /= np.linalg.norm(across)
        frame = np.array([across, np.cross(centre, across), centre])
        return local @ frame, weight

    def over_disc(self, centre: FloatArray, width: float) -> float:
        """The mean gain over a distant disc."""
        off_axis = math.acos(min(max(centre[2], -1), 1))
        if off_axis > _NEAR_LOBES * self.lobe + width:
            edges, gain, _ = self._rings
            return float(np.interp(off_axis, edges[1:], gain))
        direction, weight = self._disc(centre, width)
        return float(self.gain(direction) @ weight)

    def over_near_disc(self, centre: FloatArray, width: float, distance: float) -> float:
        """The same at a finite distance, each current being taken by its own path."""
        direction, weight = self._disc(centre, width)
        currents = self._currents
        way = distance * direction[:, None, :] - currents.position
        path = np.linalg.norm(way, axis=-1)
        way /= path[..., None]
        wave = np.exp(-1j * self._k * (path + currents.delay)) * distance / path
        if currents.patch:
            wave *= currents.patch.factor(self._k, way)
        radial = (way * currents.electric).sum(axis=-1, keepdims=True)
        each = currents.electric - way * radial + np.cross(currents.magnetic, way)
        field = (each * wave[..., None]).sum(axis=1)
        return float((np.abs(field) ** 2).sum(axis=1) @ weight * self._scale)


class Receptions:
    """Keeps the last one, as its rings take a while to work out."""

    def __init__(self, size: float) -> None:
        self._size = size
        self._kept: tuple[VirtualAntenna, float, Reception] | None = None

    def of(self, antenna: VirtualAntenna, frequency: float) -> Reception:
        if self._kept is None or self._kept[:2] != (antenna, frequency):
            self._kept = antenna, frequency, Reception(antenna, frequency, self._size)
        return self._kept[2]
