"""Patterns whose figures are known in closed form."""

import numpy as np

from boresight.measurements import Pattern


def directions(step=5.0, theta=(0, 180), phi=(0, 360)):
    t, p = (np.arange(low, high + 1e-9, step) for low, high in (theta, phi))
    return np.radians(np.meshgrid(t, p, indexing="ij"))


def toward(theta, phi):
    return np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], -1)


def beam(theta, phi, exponent=10, aim_deg=(0, 0)):
    """((1 + cos γ)/2)ⁿ about the aim. Its directivity is n + 1."""
    return ((1 + toward(theta, phi) @ toward(*np.radians(aim_deg))) / 2) ** exponent


def beam_pattern(step=5.0, exponent=10, aim_deg=(0, 0), size=1.0, span=None, **options):
    theta, phi = directions(step, **(span or {}))
    power = size * beam(theta, phi, exponent, aim_deg)
    return Pattern.from_samples(theta, phi, power=power, **options)


def dipole_fields(theta, phi, moment, place=(0, 0, 0)):
    """Of a short dipole with a complex moment, at a place given in wavelengths."""
    down = toward(theta + np.pi / 2, phi)
    around = np.stack([-np.sin(phi), np.cos(phi), 0 * phi], -1)
    phase = np.exp(2j * np.pi * toward(theta, phi) @ np.array(place))
    return {"e_theta": down @ moment * phase, "e_phi": around @ moment * phase}


def dipole_pattern(moment, place=(0, 0, 0), step=5.0, taper=0, **options):
    theta, phi = directions(step)
    parts = dipole_fields(theta, phi, np.array(moment), place)
    parts = {name: part * beam(theta, phi, taper) for name, part in parts.items()}
    return Pattern.from_samples(theta, phi, **parts, **options)
