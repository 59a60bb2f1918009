"""Ordering measurements so that the operator is asked least, and can leave soonest."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field

from boresight.planner.steps import Ask

_QUESTION = 120.0  # seconds that one is reckoned to take
_FEW = 6  # measurements, of which every order is tried


@dataclass
class Outline:
    """A measurement as it would go on a bench of its own.

    `questions` has the seconds after which each is asked. `arranged` has, for each instrument
    that it reads, the names of the set-ups and slides that it has arranged by then.
    """

    duration: float = 0.0
    questions: list[tuple[float, Ask]] = field(default_factory=list)
    arranged: dict[str, set[str]] = field(default_factory=dict)
    timed: bool = False

    def bears_on(self, other: "Outline") -> bool:
        """Whether one of the two would measure in a set-up that it left to the other."""
        shared = self.arranged.keys() & other.arranged.keys()
        return any(self.arranged[name] != other.arranged[name] for name in shared)


def grouped(outlines: Sequence[Outline]) -> list[int]:
    """The order that needs the operator for the least time. A tie goes to the written one."""
    written = list(range(len(outlines)))
    if any(outline.timed for outline in outlines):
        return written
    bound = [
        (a, b) for a, b in itertools.combinations(written, 2) if outlines[a].bears_on(outlines[b])
    ]

    def cost(order: Sequence[int]) -> float:
        place = {index: place for place, index in enumerate(order)}
        if any(place[a] > place[b] for a, b in bound if a in place and b in place):
            return float("inf")
        return round(_attendance([outlines[index] for index in order]))

    best = list(min(itertools.permutations(written[:_FEW]), key=cost))
    for index in written[_FEW:]:
        best = min(([*best[:at], index, *best[at:]] for at in range(len(best), -1, -1)), key=cost)
    # Nobody wants their order changed to save a few seconds.
    return best if cost(best) < cost(written) - _QUESTION / 2 else written


def _attendance(outlines: Sequence[Outline]) -> float:
    """Seconds until the last question has been answered."""
    setup: dict[str, str | float] = {}
    elapsed = last = 0.0
    for outline in outlines:
        for after, question in outline.questions:
            if not question.stands_in(setup):
                setup |= question.setup
                elapsed += _QUESTION
                last = elapsed + after
        elapsed += outline.duration
    return last
