"""Near-field probes as small sets of currents, which are right at any distance from an antenna."""

import numpy as np

from boresight.control.simulator.currents import Currents
from boresight.core.numeric import FloatArray
from boresight.measurements.sphere import Pattern

_X, _Y, _ = np.eye(3, dtype=np.complex128)


def dipole(length: float, k: float) -> Currents:
    """A thin wire along x with a sinusoidal current, or a point if it has no length."""
    nodes, weights = np.polynomial.legendre.leggauss(3)
    arm = (nodes + 1) * length / 4
    x, moment = np.r_[-arm, arm], np.tile(weights * np.sin(k * (length / 2 - arm)), 2)
    if not length:
        x, moment = np.zeros(1), np.ones(1)
    electric = moment[:, None] * _X
    return Currents(np.outer(x, _X.real), electric, 0 * electric)


def open_waveguide(width: float, height: float, k: float) -> Currents:
    """The equivalent currents of a TE10 wave whose electric field lies along x."""
    (u, across), (v, along) = (np.polynomial.legendre.leggauss(count) for count in (2, 5))
    x, y = np.meshgrid(u * height / 2, v * width / 2, indexing="ij")
    moment = np.outer(across, along * np.cos(np.pi * v / 2)).reshape(-1, 1)
    admittance = np.sqrt(1 - (np.pi / (k * width)) ** 2)
    position = np.column_stack([x.ravel(), y.ravel(), np.zeros(x.size)])
    return Currents(position, admittance * moment * _X, moment * _Y)


def radiating(pattern: Pattern, k: float) -> Currents:
    """A cluster of currents a wavelength long, with the moments that best give `pattern`."""
    assert pattern.e_theta is not None and pattern.e_phi is not None
    grid = np.mgrid[-1:2:2, -1:2:2, -4:5:2].reshape(3, -1).T
    position = grid * np.array([1.0, 1.0, 0.75]) / k
    theta, phi = (a.ravel() for a in np.meshgrid(pattern.theta, pattern.phi, indexing="ij"))
    some = slice(None, None, 1 + theta.size // 3000)
    ray, down, around = (vectors[some] for vectors in _frame(theta, phi))
    phase = np.exp(1j * k * ray @ position.T)[:, :, None]
    rows = [phase * np.hstack(pair)[:, None] for pair in ((down, around), (around, -down))]
    wanted = np.concatenate([np.ravel(e)[some] for e in (pattern.e_theta, pattern.e_phi)])
    moments = np.linalg.lstsq(np.concatenate(rows).reshape(wanted.size, -1), wanted, rcond=1e-4)[0]
    electric, magnetic = np.hsplit(moments.reshape(-1, 6), 2)
    return Currents(position, electric, magnetic)


def _frame(theta: FloatArray, phi: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    around = np.column_stack([-np.sin(phi), np.cos(phi), 0 * phi])
    ray = np.column_stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])
    return ray, np.cross(around, ray), around
