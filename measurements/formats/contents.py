"""What a data file holds, whatever its format."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

from boresight.core.display import show
from boresight.core.errors import InputError
from boresight.core.tables import DataTable
from boresight.measurements.cut import Cut
from boresight.measurements.network import Network
from boresight.measurements.sphere import Pattern
from boresight.measurements.waves import Modes

T = TypeVar("T", Cut, Pattern, Modes)

_NEAR = 0.01  # how far outside a file's band a frequency may be asked for


@dataclass(frozen=True, eq=False)
class Contents:
    """Each tuple ascends in frequency. A file of a few planes has them as `cuts` too."""

    network: Network | None = None
    patterns: tuple[Pattern, ...] = ()
    cuts: Mapping[str, tuple[Cut, ...]] = field(default_factory=dict)
    """By the name of their plane, such as "horizontal" or "phi=90"."""
    modes: tuple[Modes, ...] = ()
    """The same patterns as the file gave them, if that was as spherical waves."""
    table: DataTable | None = None
    """A table that is neither a sweep nor a pattern."""
    stated: Mapping[str, float] = field(default_factory=dict)
    """Figures that the header states, by the keys of those that `inspect` works out."""
    labels: Mapping[str, str] = field(default_factory=dict)
    """The header's words, such as an antenna's name and make."""
    unkept: tuple[str, ...] = ()
    """What the file has besides, which any conversion loses."""
    format: str = ""

    @property
    def solid(self) -> bool:
        """Whether its patterns have planes enough to be taken as a sphere, or part of one."""
        return bool(self.patterns) and all(is_solid(pattern) for pattern in self.patterns)

    def at(self, frequency: float | None) -> "Contents":
        """With only the patterns and cuts that are nearest `frequency`, if one is given."""
        if frequency is None:
            return self
        return replace(
            self,
            patterns=nearest(self.patterns, frequency),
            modes=nearest(self.modes, frequency),
            cuts={plane: nearest(cuts, frequency) for plane, cuts in self.cuts.items()},
        )


def is_solid(pattern: Pattern) -> bool:
    phi = pattern.phi
    gap = max(phi[0] + math.tau - phi[-1], *(phi[1:] - phi[:-1]), 0)
    return pattern.theta.size > 2 and (phi.size > 6 or gap < math.radians(91))


def nearest(items: Sequence[T], frequency: float) -> tuple[T, ...]:
    known = [item.frequency or frequency for item in items]
    if known and not known[0] * (1 - _NEAR) <= frequency <= known[-1] * (1 + _NEAR):
        band = " to ".join(dict.fromkeys(show(f, "Hz") for f in (known[0], known[-1])))
        raise InputError(f"it holds {band}, and not {show(frequency, 'Hz')}. Choose another.")
    return tuple(sorted(items, key=lambda item: abs((item.frequency or 0) - frequency))[:1])
