"""Arrays of short dipoles, whose near and far fields are known exactly, and scans of them."""

from dataclasses import dataclass

import numpy as np

from boresight.core.tables import format_table
from boresight.measurements import Pattern
from boresight.measurements.nearfield import CYLINDER, PLANE, SPHERE, Scan

FREQUENCY = 299_792_458.0  # so that lengths are in wavelengths
K = 2 * np.pi


def spherical_frame(theta, phi):
    """The θ, φ and radial unit vectors, along the last axis."""
    theta, phi = np.broadcast_arrays(theta, phi)
    ct, st, cp, sp = np.cos(theta), np.sin(theta), np.cos(phi), np.sin(phi)
    rows = [ct * cp, ct * sp, -st], [-sp, cp, 0 * sp], [st * cp, st * sp, ct]
    return [np.stack(row, axis=-1) for row in rows]


@dataclass
class Dipoles:
    """Each has the far field (p − (p·n)n)·exp(−jkr)/r."""

    places: np.ndarray
    moments: np.ndarray
    k: float = K

    def field(self, points):
        total = np.zeros(points.shape, complex)
        for place, p in zip(self.places, self.moments, strict=True):
            r = np.sqrt(((points - place) ** 2).sum(axis=-1, keepdims=True))
            n = (points - place) / r
            radial, u = n * (n @ p)[..., None], 1 / (1j * self.k * r)
            total += (p - radial + (p - 3 * radial) * (u + u * u)) * np.exp(-1j * self.k * r) / r
        return total

    def far(self, theta, phi):
        *tangents, ray = spherical_frame(theta, phi)
        summed = np.exp(1j * self.k * ray @ self.places.T) @ self.moments
        return np.array([(summed * tangent).sum(axis=-1) for tangent in tangents])

    def pattern(self, step_deg=5, stop_deg=180, phi_deg=None):
        phi_deg = np.arange(0, 360, 10) if phi_deg is None else phi_deg
        theta, phi = np.radians(np.meshgrid(np.arange(0, stop_deg + 1, step_deg), phi_deg))
        e_theta, e_phi = self.far(theta, phi)
        return Pattern.from_samples(theta, phi, e_theta=e_theta, e_phi=e_phi, name="probe")

    def mean_power(self):
        cosine, weights = np.polynomial.legendre.leggauss(60)
        fields = self.far(np.arccos(cosine)[:, None], np.arange(120) * np.pi / 60)
        return weights @ (np.abs(fields) ** 2).sum(axis=0).mean(axis=1) / 2

    def __add__(self, other):
        return Dipoles(np.r_[self.places, other.places], np.r_[self.moments, other.moments], self.k)

    def facing_x(self):
        return Dipoles(self.places[:, [2, 0, 1]], self.moments[:, [2, 0, 1]], self.k)


POINT = Dipoles(np.zeros((1, 3)), np.eye(1, 3))
ENDFIRE = Dipoles(
    np.outer([-0.25, 0, 0.25], [0, 0, 1]), np.outer([0.25j, 0.5, -0.25j], [1, 0, 0])
)  # first order, and 1 straight ahead
LOPSIDED = ENDFIRE + Dipoles(
    np.array([[0.1, 0.2, 0], [-0.15, 0.05, 0]]), np.array([[0.3, 0.1j, 0.1], [-0.3, 0.05, 0]])
)  # of no symmetry at all, and cross-polarized


def array(columns=6, rows=5, steer=(0.15, -0.08), weights=1, spacing=0.55):
    """Tapered, elliptically polarized, and backed by a second layer, so that it faces +z."""
    x, y = ((np.arange(n) - (n - 1) / 2) * spacing for n in (columns, rows))
    taper = np.outer(*(np.cos(np.pi * a / (a.size + 1) / spacing) for a in (x, y))) * weights
    x, y = (grid.ravel() for grid in np.meshgrid(x, y, indexing="ij"))
    drive = taper.ravel() * np.exp(-1j * K * (steer[0] * x + steer[1] * y))
    front = Dipoles(np.column_stack([x, y, 0 * x]), np.outer(drive, [1, 0.3 + 0.2j, 0]))
    return front + Dipoles(front.places - [0, 0, 0.25], front.moments * 1j)


def scattered(count, radius, seed=0):
    random = np.random.default_rng(seed)
    places = random.normal(size=(count, 3))
    places *= radius / np.linalg.norm(places, axis=1).max()
    return Dipoles(places, random.normal(size=(count, 3, 2)) @ [1, 1j])


def beam(steer=(0.15, -0.08)):
    """Dipoles at complex places make exact beams, too narrow for any scan to truncate."""
    aim = np.array([*steer, np.sqrt(1 - np.hypot(*steer) ** 2)])
    places = np.array([[0.4, 0.1, 0], [-0.3, -0.2, 0.1]]) - 1.5j * aim
    return Dipoles(places, np.array([[1, 0.3j, 0], [0.4j, 0.5, 0.2]]) * np.exp(-1.5 * K))


def _read(antenna, probe, points, u, v, normal):
    """A probe's output is the sum of the field along each of its own dipoles."""
    outputs = []
    for along in (u, v):
        axes = np.stack(np.broadcast_arrays(along, np.cross(-normal, along), -normal), axis=-2)
        parts = zip(probe.places, probe.moments, strict=True)
        outputs.append(
            sum((antenna.field(points + at @ axes) * (p @ axes)).sum(-1) for at, p in parts)
        )
    return np.array(outputs)


def _frequency(antenna):
    return FREQUENCY * antenna.k / K


def plane(antenna, distance=3.0, count=49, step=0.45, probe=POINT, z_error=0.0):
    x, y = (np.arange(count) - count // 2) * step, (np.arange(count - 3) - count // 2 + 1) * step
    points = np.stack(np.broadcast_arrays(x[:, None], y, distance + z_error), axis=-1)
    return Scan(PLANE, x, y, _read(antenna, probe, points, *np.eye(3)), _frequency(antenna))


def cylinder(antenna, radius=4.0, turn=48, count=65, probe=POINT):
    phi, z = np.arange(turn) * 2 * np.pi / turn, (np.arange(count) - count // 2) * 0.45
    down, around, out = spherical_frame(np.pi / 2, phi[:, None])
    values = _read(antenna, probe, radius * out - z[:, None] * down, around, -down, out)
    return Scan(CYLINDER, phi, z, values, _frequency(antenna))


def sphere(antenna, radius=4.0, steps=30, probe=POINT, rings=None):
    theta, phi = np.linspace(0, np.pi, steps + 1)[:rings], np.arange(2 * steps) * np.pi / steps
    frame = spherical_frame(theta[:, None], phi)
    values = _read(antenna, probe, radius * frame[2], *frame)
    return Scan(SPHERE, theta, phi, values, _frequency(antenna))


def error_db(found, true):
    """The worst error, below the strongest true field."""
    return 20 * np.log10(np.abs(found - true).max() / np.abs(true).max())


def table_lines(*scans, dated=True):
    """A heading, and then a row for each point of each scan."""
    tables = [{k: v for k, v in s.columns().items() if dated or "freq" not in k} for s in scans]
    texts = [format_table(table).splitlines() for table in tables]
    return [texts[0][0], *(line for text in texts for line in text[1:])]
