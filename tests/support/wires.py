"""Wire antennas solved by NEC-2, at the frequency whose wavelength is a metre."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from boresight.measurements import Network, Pattern
from support import peers

FREQUENCY = 299.792458e6
_NEC_SCALE = 299.8 / 299.792458  # NEC-2 rounds the speed of light
_SEGMENTS = 15


@dataclass(frozen=True)
class Wire:
    """Across the z axis at `z`, turned by `roll` from x toward y."""

    length: float
    z: float = 0.0
    roll: float = 0.0
    y: float = 0.0
    fed: bool = False


def yagi(directors, driven=0.47):
    """It radiates toward +z."""
    ahead = (Wire(0.43, 0.25 * (n + 1)) for n in range(directors))
    return (Wire(driven, fed=True), Wire(0.5, -0.2), *ahead)


def facing(antenna, distance, roll=0.0):
    return tuple(replace(w, z=distance - w.z, roll=roll - w.roll) for w in antenna)


def _solved(wires, volts, frequency=FREQUENCY):
    nec = peers.module("PyNEC").nec_context()
    for tag, w in enumerate(wires, 1):
        centre, half = (
            np.array([0, w.y, w.z]),
            np.array([np.cos(w.roll), np.sin(w.roll), 0]) * w.length / 2,
        )
        nec.get_geometry().wire(tag, _SEGMENTS, *(centre - half), *(centre + half), 0.001, 1, 1)
    nec.geometry_complete(0)
    nec.fr_card(0, 1, frequency / 1e6 * _NEC_SCALE, 0)
    for index, volt in volts.items():
        nec.ex_card(0, index + 1, _SEGMENTS // 2 + 1, 0, volt.real, volt.imag, 0, 0, 0, 0)
    return nec


def admittance(wires, frequency=FREQUENCY):
    fed = [index for index, wire in enumerate(wires) if wire.fed]
    columns = []
    for index in fed:
        nec = _solved(wires, {index: 1}, frequency)
        nec.xq_card(0)
        currents = nec.get_structure_currents(0).get_current()
        columns.append([currents[other * _SEGMENTS + _SEGMENTS // 2] for other in fed])
    return np.array(columns).T


@cache
def network(wires, frequencies=(FREQUENCY,)):
    y = 50 * np.array([admittance(wires, frequency) for frequency in frequencies])
    unit = np.eye(y.shape[1])
    return Network(np.array(frequencies), np.linalg.solve(unit + y, unit - y), name="nec")


def link(first, second, distance, frequencies=(FREQUENCY,)):
    return network(first + facing(second, distance), frequencies)


def radiation(wires, volts=None, theta=(1, 0), phi=(1, 0)):
    """`theta` and `phi` are each a count and a step in degrees."""
    nec = _solved(wires, volts or {0: 1})
    nec.rp_card(0, theta[0], phi[0], 0, 0, 0, 0, 0, 0, theta[1], phi[1], 0, 0)
    found = nec.get_radiation_pattern(0)  # which lives only as long as `nec`
    names = (
        "gain",
        "e_theta",
        "e_phi",
        "theta_angles",
        "phi_angles",
        "pol_axial_ratio",
        "pol_tilt",
        "pol_sense_index",
    )
    return {name: np.array(getattr(found, f"get_{name}")()) for name in names}


def gain_dbi(wires):
    return float(radiation(wires)["gain"][0, 0])


def pattern(wires, volts=None, step=10):
    found = radiation(wires, volts, (180 // step + 1, step), (360 // step, step))
    phi, theta = np.radians(np.meshgrid(found["phi_angles"], found["theta_angles"], indexing="ij"))
    fields = {name: found[name] for name in ("e_theta", "e_phi")}
    return Pattern.from_samples(theta.ravel(), phi.ravel(), **fields, frequency=FREQUENCY)
