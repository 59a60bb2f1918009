"""Visiting a measurement's positions in an order that shortens travel."""

import itertools
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from boresight.core.numeric import FloatArray
from boresight.planner.campaign import Campaign
from boresight.planner.equipment import Axis
from boresight.planner.routes import Place
from boresight.planner.stops import Item, Stop

_BLOCK = 10_000  # stops ordered together, which bounds the memory that a long schedule needs
_BY_HAND = 60.0  # seconds that a move by hand is reckoned to cost
_WORTHWHILE = 0.98  # of the written order's travel


def shortened(items: Iterable[Item], campaign: Campaign, position: Place) -> Iterator[Item]:
    """Each unbroken block of stops in its best order. `position` is read as each block is due."""
    for axes, group in itertools.groupby(items, lambda i: isinstance(i, Stop) and set(i.target)):
        if not axes or not axes <= campaign.axes.keys():
            yield from group
            continue
        while block := [s for s in itertools.islice(group, _BLOCK) if isinstance(s, Stop)]:
            yield from (block[index] for index in _best_order(block, campaign, position))


def _best_order(block: Sequence[Stop], campaign: Campaign, position: Place) -> list[int]:
    written = np.arange(len(block))
    axes = {name: campaign.axes[name] for name in block[0].target}
    places = np.array([[a.wrapped(s.target[n]) for n, a in axes.items()] for s in block])
    varied = [column for column in range(len(axes)) if np.ptp(places[:, column])]
    fenced = {name for region in campaign.keep_out for name in region.axes}
    revisits = len({tuple(stop.target[name] for name in axes) for stop in block}) < len(block)
    # A return to a position is the procedure's own check of drift, and the order that a user
    # wrote may be the only one that goes round a keep-out region.
    if not 0 < len(varied) <= 4 or revisits or fenced & {list(axes)[c] for c in varied}:
        return list(written)
    start = [position.get(name, axis.rest) for name, axis in axes.items()]

    def travel(order: NDArray[np.intp]) -> float:
        return _travel(np.vstack([start, places[order]]), list(axes.values()))

    best = min(
        (
            _serpentine(places[:, nesting] * signs)
            for nesting in itertools.permutations(varied)
            for signs in itertools.product((1, -1), repeat=len(varied))
        ),
        key=travel,
    )
    return list(best if travel(best) < _WORTHWHILE * travel(written) else written)


def _serpentine(places: FloatArray) -> NDArray[np.intp]:
    """Back and forth: the first column is the slowest, and each row runs opposite to the last."""
    row = np.zeros(len(places), dtype=np.intp)
    for column in places.round(9).T:
        along = np.where(row % 2, -column, column)
        order = np.lexsort((along, row))
        begins = (np.diff(row[order]) != 0) | (np.diff(along[order]) != 0)
        row[order] = np.concatenate([[0], np.cumsum(begins)])
    return order


def _travel(path: FloatArray, axes: Sequence[Axis]) -> float:
    moves = np.diff(path, axis=0).T
    seconds = [
        (np.abs(move) + 2 * axis.backlash * (axis.heading * move < 0)) / axis.speed
        if axis.motorized
        else _BY_HAND * (move != 0)
        for move, axis in zip(moves, axes, strict=True)
    ]
    return float(np.max(seconds, axis=0).sum())
