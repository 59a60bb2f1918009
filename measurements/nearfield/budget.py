"""The error budget of a near-field measurement, after the 18 terms that Newell set out at NIST.

A term is found by transforming an altered scan, or from a floor in the scan's spectrum, or from
what the user states. The rest are listed as not stated.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from boresight.core import fields
from boresight.core.document import Section
from boresight.core.numeric import DB_PER_NEPER, FloatArray, Real, field_db, power_db
from boresight.core.uncertainty import Budget
from boresight.measurements.nearfield.field import FarField
from boresight.measurements.nearfield.scan import Scan, total_power
from boresight.measurements.reduction import Accuracy

TERMS = (
    "probe_pattern", "probe_polarization", "standard_gain", "probe_alignment", "drift", "mismatch",
    "antenna_alignment", "aliasing", "truncation", "probe_position", "probe_distance",
    "multiple_reflections", "linearity", "phase", "dynamic_range", "room_scattering", "leakage",
    "repeatability",
)  # fmt: skip
_OF_GAIN_ONLY = ("standard_gain", "mismatch")
_OF_KNOWN_PHASE = ("linearity", "drift")
_Spread = Annotated[fields.Offset, fields.NOT_NEGATIVE]


class ScannerErrors(Section):
    """What is known of the scanner and its probe, each as one standard uncertainty."""

    probe_pattern: fields.Loss | None = None
    """Error of the probe's pattern, relative to its level straight ahead."""
    position: _Spread | None = None
    """Error of the probe's place along the surface."""
    distance: _Spread | None = None
    """Error of its distance from the antenna, from point to point, after any correction."""
    multiple_reflections: fields.LevelBelow | None = None
    """Level of the waves that bounce between probe and antenna, below the direct one."""
    leakage: fields.LevelBelow | None = None
    """Level that the receiver reads with the antenna terminated, below the scan's peak."""
    repeatability: fields.Loss | None = None
    """Scatter of a far-field level between repeated measurements."""


def altered_scans(scan: Scan, accuracy: Accuracy, errors: ScannerErrors) -> dict[str, Scan]:
    """The scan with each error of known form put in once."""
    power, values = scan.power, scan.values
    closed = not any(scan.edges(0) + scan.edges(1))
    altered = {} if closed else {"truncation": scan.tapered().values}
    if accuracy.linearity is not None:
        depth = np.maximum(power_db(power / power.max()), -100)
        altered["linearity"] = values * 10 ** (accuracy.linearity * depth / 200)
    if accuracy.cross_polarization is not None:
        leak = 10 ** (accuracy.cross_polarization / 20)
        altered["probe_polarization"] = values + 1j * leak * np.array([values[1], -values[0]])
    if errors.leakage is not None:
        altered["leakage"] = values + 10 ** (errors.leakage / 20) * np.sqrt(power.max())
    if accuracy.drift is not None:
        ramp = np.linspace(-1, 1, scan.v.size) * math.sqrt(3)
        altered["drift"] = values * 10 ** (accuracy.drift * ramp / 20)
    return {name: scan.holding(changed) for name, changed in altered.items()}


@dataclass(frozen=True)
class Budgets:
    """In dB: of the peak's own level, of directivity, and of listed levels against the peak.

    `stray_db` is the level below the peak of all the errors that add to the field.
    """

    peak: Budget
    directivity: Budget
    levels: Budget
    stray_db: float


def budgets(
    field: FarField,
    altered: Mapping[str, FarField],
    directions: FloatArray,
    mean_power: float,
    accuracy: Accuracy,
    errors: ScannerErrors,
) -> Budgets:
    """`directions[θ and φ, index]` begin with the peak's."""
    count = directions.shape[1]
    everywhere = np.concatenate([directions, _spread_over(field)], axis=1)
    found = field.at(*everywhere)
    power = np.maximum(total_power(found[:, :count]), 1e-30 * mean_power)
    changes: dict[str, tuple[float, float, FloatArray]] = {"truncation": (0.0, 0.0, 0 * power)}
    strays = _strays(field, power[0], mean_power, accuracy, errors)
    for name, stray in strays.items():
        share = _decibels(np.sqrt(stray / power / 2))
        apart = np.hypot(share, share[0]) * (1 - power / power[0])
        changes[name] = share[0], share[0], apart
    for name, other in altered.items():
        error = np.nan_to_num(other.at(*everywhere) - found)
        change = (error * found.conj())[:, :count].sum(axis=0) * (1 / power)
        whole = float(power_db(other.scan.flux / field.scan.flux))
        if name in _OF_KNOWN_PHASE:
            change = change.real
        else:
            strays[name] = float(total_power(error).mean())
        top = abs(DB_PER_NEPER * change[0].real - whole)
        changes[name] = float(_decibels(change[0])), top, _decibels(change - change[0])
    changes |= _stated(field, directions, power, accuracy, errors)

    def column(index: int) -> Budget:
        names = (name for name in TERMS if name not in _OF_GAIN_ONLY)
        terms = {name: changes[name][index] if name in changes else None for name in names}
        return Budget.of(
            **{k: t[1:] if isinstance(t, np.ndarray) and t.ndim else t for k, t in terms.items()}
        )

    stray_db = float(power_db(sum(strays.values()) / power[0]))
    return Budgets(column(0), column(1), column(2), stray_db)


def _decibels(share: np.ndarray) -> FloatArray:
    return field_db(1 + np.abs(share))


def _spread_over(field: FarField) -> FloatArray:
    """A few hundred valid directions, evenly spread."""
    index = np.arange(400) + 0.5
    theta = np.arccos(1 - index / index.size * (1 - math.cos(field.highest_theta)))
    phi = np.pi * (1 + math.sqrt(5)) * index % (2 * np.pi)
    return np.array([theta, phi])[:, field.valid(theta, phi)]


def _strays(
    field: FarField, peak: float, mean_power: float, accuracy: Accuracy, errors: ScannerErrors
) -> dict[str, float]:
    """The mean |far field|² of each error that is spread over all directions."""
    scan, shares = field.scan, field.floors()
    lengths = [s * field.distance**c.angular for s, c in zip(scan.steps, scan.surface, strict=True)]
    slip = scan.scatter if errors.position is None else errors.position / min(lengths)
    if errors.position is not None or slip > 1e-3:
        slopes = sum(total_power(np.diff(scan.values, axis=axis)).sum() for axis in (1, 2))
        shares["probe_position"] = float(slip**2 * slopes / scan.power.sum())
    if errors.distance is not None:
        shares["probe_distance"] = (scan.k * errors.distance) ** 2
    if accuracy.phase is not None:
        shares["phase"] = accuracy.phase**2
    # At steps of λ/2, independent errors on a plane give π times their share. Elsewhere, less.
    strays = {name: math.pi * share * mean_power for name, share in shares.items()}
    if (echoes := accuracy.term("reflectivity")) is not None:
        strays["room_scattering"] = float(10 ** (echoes / 10) * peak)
    return strays


def _stated(
    field: FarField,
    directions: FloatArray,
    power: FloatArray,
    accuracy: Accuracy,
    errors: ScannerErrors,
) -> dict[str, tuple[float, float, FloatArray]]:
    """Terms that go into a level one for one, and the slope that turns an angle into a level."""
    bounce = errors.multiple_reflections
    decibels = {
        "probe_pattern": errors.probe_pattern,
        "probe_alignment": accuracy.alignment,
        "repeatability": errors.repeatability,
        "multiple_reflections": None
        if bounce is None
        else DB_PER_NEPER * 10 ** (bounce / 20) / 2**0.5,
    }
    stated = {name: (u, u, u + 0 * power) for name, u in decibels.items() if u is not None}
    if accuracy.angle is not None:
        theta, phi = directions
        turned = (theta + accuracy.angle, phi), (theta, phi + accuracy.angle)
        shifts = [np.nan_to_num(power_db(total_power(field.at(*d)) / power)) for d in turned]
        stated["antenna_alignment"] = 0.0, 0.0, np.hypot(*shifts)
    return stated


def combined(*parts: Budget) -> Budget:
    """Independent budgets, term by term. A term that any of them knows is stated."""
    terms: dict[str, Real | None] = {}
    for name in TERMS:
        known = [part.terms[name] for part in parts if name in part.terms]
        if known or any(name in part.not_stated for part in parts):
            terms[name] = sum(term**2 for term in known) ** 0.5 if known else None
    return Budget.of(**terms)
