"""One result from those of a pattern's several frequencies."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from boresight.core.display import show
from boresight.core.result import Result, Spectrum
from boresight.measurements.network import nearest_index


def headline_index(frequencies: Sequence[float | None], wanted: float | None) -> int:
    """The place of the frequency nearest `wanted`, or else nearest the middle of the band."""
    if None in frequencies or len(frequencies) == 1:
        return 0
    return nearest_index(np.array(frequencies), wanted)


def across_band(
    results: Sequence[Result], frequencies: Sequence[float | None], main: int
) -> Result:
    """The `main` result, with every one's numbers as its spectrum and the others' first doubt."""
    if len(results) == 1:
        return results[0]
    if None in frequencies or len(set(frequencies)) < len(frequencies):
        note = (
            f"There are {len(results)} patterns, not at distinct frequencies. This is one of them."
        )
        return replace(results[main], warnings=(*results[main].warnings, note))
    keys = [f.key for f in results[main].figures if not isinstance(f.value, str | tuple)]
    rows = [[result.figure(key) for key in keys] for result in results]
    doubtful = [(f, r.warnings[0]) for f, r in zip(frequencies, results, strict=True) if r.warnings]
    warnings = results[main].warnings
    if doubtful and not warnings:
        others = f" and {len(doubtful) - 1} more" if len(doubtful) > 1 else ""
        warnings = (f"At {show(doubtful[0][0], 'Hz')}{others}: {doubtful[0][1]}",)
    spectrum = Spectrum.gather(np.array(frequencies), rows)
    return replace(results[main], warnings=warnings, spectrum=spectrum)
