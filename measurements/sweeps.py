"""What can safely be read from a sweep: which parameters it measured, and between its points."""

from typing import Annotated, Any

import numpy as np
from pydantic import PlainValidator, ValidationInfo

from boresight.core import fields, units
from boresight.core.display import show
from boresight.core.errors import InputError
from boresight.core.numeric import ComplexArray, FloatArray
from boresight.core.uncertainty import Uncertain
from boresight.measurements.calibration import names_a_file
from boresight.measurements.formats.reading import read_network
from boresight.measurements.network import Network, interpolate

_NOTHING = 1e-8  # -160 dB: far below what any coupler can tell from a match
_WIDEST_GAP = 0.25  # of the frequency
_LONGEST_CHORD = 0.2  # of the Smith chart's radius


def transmission(sweep: Network) -> tuple[int, int]:
    """The ports of S21, or of S12 in a sweep that measured only that way."""
    backward = sweep.ports > 1 and not np.nan_to_num(sweep.s[:, 1, 0]).any()
    return (1, 2) if backward and np.nan_to_num(sweep.s[:, 0, 1]).any() else (2, 1)


def unmeasured(sweep: Network, port: int) -> str | None:
    """Why a port's reflection is only a filler that the analyzer wrote, if it is one."""
    name = f"S{port}{port}"
    if port > sweep.ports or np.isnan(reflection := sweep.s[:, port - 1, port - 1]).any():
        return f"holds no reflection {name}"
    if np.abs(reflection).max() < _NOTHING:
        return f"has a reflection {name} of nothing, so it was never measured"
    for to, source in ((2, 1), (1, 2))[: 2 * (sweep.ports > 1)]:
        if np.allclose(reflection, sweep.s[:, to - 1, source - 1], rtol=1e-6, atol=0):
            return f"has a copy of S{to}{source} as its reflection {name}, so it was never measured"
    return None


def off_grid(sweep: Network, frequency: FloatArray) -> tuple[FloatArray, np.ndarray]:
    """Those frequencies that the sweep lacks, and the point below each. Wide gaps are refused."""
    place = interpolate(
        frequency, sweep.frequency, np.arange(len(sweep.s), dtype=float), sweep.name
    )
    missed = np.abs(sweep.frequency[np.rint(place).astype(int)] / frequency - 1) > 1e-8
    below = place[missed].astype(int)
    refuse_gaps(sweep, below[np.diff(sweep.frequency)[below] > _WIDEST_GAP * frequency[missed]])
    return frequency[missed], below


def refuse_gaps(sweep: Network, below: np.ndarray) -> None:
    """Refuse to interpolate above any of the points `below`."""
    if below.size:
        low, high = (show(f, "Hz") for f in sweep.frequency[below[0] : below[0] + 2])
        raise InputError(
            f"its points at {low} and {high} are too far apart to interpolate between. "
            "Measure every file at the same frequencies, or more finely.",
            sweep.name,
        )


def resampled(sweep: Network, frequency: FloatArray) -> ComplexArray:
    """All parameters at other frequencies, in magnitude and phase, if they change slowly enough."""
    sweep.needs_phase()
    missed, below = off_grid(sweep, frequency)
    chord = np.nan_to_num(np.abs(np.diff(sweep.s, axis=0))).max(axis=(1, 2), initial=0)
    refuse_gaps(sweep, below[chord[below] > _LONGEST_CHORD])
    if not missed.size:
        return sweep.s[sweep.frequency.searchsorted(frequency * (1 - 2e-8))]

    def along(values: FloatArray) -> FloatArray:
        return np.apply_along_axis(lambda y: np.interp(frequency, sweep.frequency, y), 0, values)

    return np.asarray(
        along(np.abs(sweep.s)) * np.exp(1j * along(np.unwrap(np.angle(sweep.s), axis=0)))
    )


def same_reference(*sweeps: Network) -> None:
    for other in sweeps[1:]:
        if other.reference != sweeps[0].reference:
            raise InputError(
                f"it is referred to {other.reference:g} Ω, and {sweeps[0].name} to "
                f"{sweeps[0].reference:g} Ω. Save both with one reference impedance.",
                other.name,
            )


def _sweep_or(dimension: units.Dimension) -> PlainValidator:
    def read(typed: Any, info: ValidationInfo) -> object:
        if isinstance(typed, Network):
            return typed
        if names_a_file(typed):
            return read_network(fields.data_file(typed, info))
        return fields.Quantity(dimension, uncertain=True)(typed, info)

    return PlainValidator(read, json_schema_input_type=str | float | dict[str, Any])


Transmission = Annotated[Network | Uncertain, _sweep_or(units.LEVEL)]
"""A two-port sweep, or the received level against the sent one, like "-45.2 ± 0.1 dB"."""
Match = Annotated[Network | Uncertain, _sweep_or(units.NUMBER)]
"""A one-port sweep, or a VSWR."""
