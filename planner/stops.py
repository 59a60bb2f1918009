"""A procedure's steps seen as stops, which the scheduler can reorder, merge and interleave."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

from boresight.planner.routes import Place
from boresight.planner.steps import Acquire, Follow, Move, Step, Wait


@dataclass(frozen=True, slots=True)
class Stop:
    """A position, with every axis that the procedure has named so far, and what is done there."""

    target: Place
    actions: list[Acquire | Wait] = field(default_factory=list)

    @property
    def reading(self) -> Acquire:
        """The first that is taken there."""
        return next(action for action in self.actions if isinstance(action, Acquire))

    def steps(self) -> tuple[Step, ...]:
        return (Move(self.target), *self.actions)


Item: TypeAlias = Stop | Step


def as_stops(steps: Iterable[Step]) -> Iterator[Item]:
    """Each move with the readings that follow it, and each reading ranked as it was written."""
    target: Place = {}
    stop, rank = None, 0
    for step in steps:
        if isinstance(step, Acquire):
            rank += 1
            step = Acquire(step.instrument, step.label, step.tags, step.ranging, rank)
            # The stop before may have been visited out of turn, so the position is named again.
            stop = stop or (Stop(target) if target else None)
        if stop and isinstance(step, Acquire | Wait):
            stop.actions.append(step)
            continue
        yield from _closed(stop)
        stop = None
        if isinstance(step, Move):
            target = {**target, **step.target}
            stop = Stop(target) if target else None
            continue
        if isinstance(step, Follow):
            target = {}
        yield step
    yield from _closed(stop)


def _closed(stop: Stop | None) -> tuple[Item, ...]:
    if stop is None:
        return ()
    return (stop,) if any(isinstance(a, Acquire) for a in stop.actions) else stop.steps()


def as_steps(items: Iterable[Item]) -> Iterator[Step]:
    for item in items:
        if isinstance(item, Stop):
            yield from item.steps()
        else:
            yield item
