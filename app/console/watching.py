"""A run as it goes, read from its database. Any process may be the one that runs it."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from boresight.control import Run
from boresight.core.display import prefixed, show_duration
from boresight.core.numeric import field_db
from boresight.core.result import plain
from boresight.planner.readings import Reading

_MOST_SWEEP_POINTS = 2000


def progress(run: Run) -> dict[str, Any]:
    live = run.live() if run.state == "running" else None
    if live is None:
        parts = run.progress()
        begun = [name for name, (done, _) in parts.items() if done]
        return {
            "state": run.condition,
            "done": sum(part[0] for part in parts.values()),
            "steps": sum(part[1] for part in parts.values()),
            "measurement": begun[-1] if begun else "",
        }
    axes = run.campaign.axes
    return {
        "state": "paused" if live.paused else "running",
        "done": live.done,
        "steps": live.steps,
        "left": show_duration(live.remaining),
        "measurement": live.measurement,
        "position": {name: axes[name].show(at) for name, at in live.position.items()},
        "waiting": live.question,
    }


def trace(run: Run, measurement: str, after: int, index: int | None) -> dict[str, Any]:
    """The readings past the first `after`, each as one number, and the last of them whole.

    A sweep's number is its first parameter's level at frequency `index`, or else mid-band.
    """
    readings = run.readings(measurement, after)
    if not readings:
        return {"points": []}
    axes = run.campaign.axes
    sizes = {name: 1.0 if axis.linear else 180 / math.pi for name, axis in axes.items()}
    points = [
        {
            "label": reading.label,
            "aim": _scaled(reading.commanded, sizes),
            "at": _scaled(reading.position, sizes),
            "value": _number(reading, index),
        }
        for reading in readings
    ]
    last = readings[-1]
    return {
        "points": points,
        "units": {name: "m" if axis.linear else "°" for name, axis in axes.items()},
        "quantity": f"|{last.parameters[0]}| (dB)" if last.parameters else f"Reading ({last.unit})",
        "sweep": _sweep(last) if last.parameters else None,
    }


def _scaled(position: Mapping[str, float], sizes: Mapping[str, float]) -> dict[str, float]:
    return {name: round(at * sizes[name], 4) for name, at in position.items() if name in sizes}


def _number(reading: Reading, index: int | None) -> float:
    if not reading.parameters:
        return float(np.mean(reading.values.real))
    count = reading.frequency.size
    value = reading.values[0, count // 2 if index is None else min(index, count - 1)]
    return round(20 * math.log10(max(abs(value), 1e-15)), 3)


def _sweep(reading: Reading) -> Any:
    size, unit = prefixed(float(reading.frequency[-1]), "Hz")
    stride = 1 + reading.frequency.size // _MOST_SWEEP_POINTS
    levels = {
        name: field_db(reading.parameter(name)[::stride]).round(3) for name in reading.parameters
    }
    frequency = (reading.frequency[::stride] / size).round(6)
    return plain({"frequency": frequency, "unit": unit, "stride": stride, "levels": levels})
