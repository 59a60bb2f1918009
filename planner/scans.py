"""Continuous scanning: rows of stops become scans, and their sweeps become readings again."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from boresight.core.display import show
from boresight.core.numeric import ComplexArray, FloatArray, field_db
from boresight.planner.campaign import Campaign
from boresight.planner.readings import Reading
from boresight.planner.routes import LONGEST_TURN
from boresight.planner.steps import Scan, Settings
from boresight.planner.stops import Item, Stop

_FEWEST = 6  # stops, through which a quintic spline can be drawn
_HEADROOM = 1.25  # on a sweep's time, for fetching it and reading the position
_DOUBT_DB = -50.0  # interpolation error, below the peak, that is worth a warning


def merged(
    items: Iterable[Item], campaign: Campaign, settings: Mapping[str, Settings]
) -> Iterator[Item]:
    """Each evenly spaced row along one motorized axis as a scan. `settings` is read as it goes."""
    row: list[Stop] = []
    for item in itertools.chain(items, [None]):
        while row and not (isinstance(item, Stop) and _extends(row, item, campaign)):
            if len(row) >= _FEWEST:
                yield _scan(row, campaign, settings)
                row = []
            else:
                # Its last stop may yet begin a row.
                kept = row[-1:] if len(row) > 1 else []
                yield from row[: len(row) - len(kept)]
                row = kept
        if isinstance(item, Stop) and len(item.actions) == 1:
            row.append(item)
        elif item is not None:
            yield item


def _differing(first: Stop, second: Stop) -> list[str]:
    return [name for name, at in second.target.items() if first.target.get(name) != at]


def _extends(row: Sequence[Stop], stop: Stop, campaign: Campaign) -> bool:
    names = _differing(row[0], stop)
    if len(stop.actions) != 1 or len(names) != 1 or names[0] not in row[0].target:
        return False
    name, axis, second = names[0], campaign.axes.get(names[0]), [*row[1:2], stop][0]
    first, taken = row[0].reading, stop.reading
    if axis is None or not axis.motorized or taken.ranging:
        return False
    start, way = row[0].target[name], stop.target[name] - row[0].target[name]
    return (
        (taken.instrument, taken.label, taken.tags) == (first.instrument, first.label, first.tags)
        and taken.rank - first.rank == len(row) * (second.reading.rank - first.rank)
        and math.isclose(way, len(row) * (second.target[name] - start), rel_tol=1e-7)
        and math.isclose(way, axis.wrapped(start + way) - axis.wrapped(start))
        and (axis.linear or abs(way) <= LONGEST_TURN)
    )


def _scan(row: Sequence[Stop], campaign: Campaign, settings: Mapping[str, Settings]) -> Scan:
    [name] = _differing(row[0], row[1])
    axis = campaign.axes[name]
    if axis.heading * (row[1].target[name] - row[0].target[name]) < 0:
        row = row[::-1]
    first, start, stop = row[0].reading, row[0].target[name], row[-1].target[name]
    step = abs(stop - start) / (len(row) - 1)
    seconds = _HEADROOM * settings[first.instrument].duration
    # Slides are stepped at up to λ/2, which leaves no margin to interpolate in.
    each = 2 if axis.linear or 2 * seconds * axis.speed <= step else 1
    return Scan(
        first,
        row[0].target,
        name,
        stop,
        speed=min(axis.speed, step / each / seconds),
        sweeps=each * (len(row) - 1) + 1,
        stops=len(row),
        stride=row[1].reading.rank - first.rank,
    )


def resampled(readings: Sequence[Reading]) -> tuple[list[Reading], list[str]]:
    """Each scan's sweeps as the readings of the stops that it stands for, and any doubts."""
    kept, error, peak, gap = [], 0.0, 0.0, 0.0
    for _, group in itertools.groupby(readings, lambda reading: reading.step):
        sweeps = list(group)
        if sweeps[0].passage is None:
            kept += sweeps
            continue
        scan = sweeps[0].passage.scan
        where = np.array([sweep.passage.where() for sweep in sweeps if sweep.passage])
        values = np.array([sweep.values for sweep in sweeps], dtype=np.complex128)
        stops = np.linspace(scan.start, scan.stop, scan.stops)
        # An unfinished scan gives the stops that it passed.
        stops = stops[
            np.abs(stops - scan.start) <= np.abs(where - scan.start).max() + scan.step / 2
        ]
        fine, coarse = (_interpolated(where, values, stops, scan.step, k) for k in (5, 3))
        error, peak = max(error, np.abs(fine - coarse).max()), max(peak, np.abs(fine).max())
        gap = max(gap, np.abs(np.diff(where, axis=0)).max(initial=0) / scan.step)
        for index, stop in enumerate(stops.tolist()):
            nearest = sweeps[int(np.argmin(np.abs(where[:, 0, 0] - stop)))]
            kept.append(
                replace(
                    nearest,
                    values=fine[index],
                    commanded={**nearest.commanded, scan.axis: stop},
                    position={**nearest.position, scan.axis: stop},
                    rank=scan.acquire.rank + index * scan.stride,
                    passage=None,
                )
            )
    return kept, list(_doubts(gap, error / peak if peak else 0.0))


def _interpolated(
    where: FloatArray, values: ComplexArray, stops: FloatArray, step: float, degree: int
) -> ComplexArray:
    """A spline through each frequency's own positions."""
    from scipy.interpolate import make_interp_spline

    found = np.empty((stops.size, *values.shape[1:]), dtype=np.complex128)
    for point in np.ndindex(values.shape[1:]):
        order = np.argsort(where[:, *point], kind="stable")
        at = where[order, *point]
        apart = np.diff(at, prepend=-np.inf) > step / 10  # close pairs would magnify the noise
        spline = make_interp_spline(
            at[apart], values[order[apart], *point], k=min(degree, apart.sum() - 1)
        )
        found[:, *point] = spline(stops)
    return found


def _doubts(gap: float, error: float) -> Iterator[str]:
    if gap > 1.5:
        yield (
            f"Sweeps of the continuous scan lay up to {gap:.1f} steps apart, so detail "
            "is lost. Correct the axis's speed, shorten the sweep or remove continuous."
        )
    if (error_db := float(field_db(error))) > _DOUBT_DB:
        yield (
            f"Interpolating the continuous scan may err by {show(round(error_db), 'dB')} of the "
            "peak. Use a smaller step, or remove continuous."
        )
