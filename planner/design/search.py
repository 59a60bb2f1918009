"""The inverse question: the smallest range of each kind that meets the targets."""

import json
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

from boresight.core.display import show, show_duration
from boresight.core.progress import track
from boresight.core.result import Figure, Result, Table, Verdict
from boresight.planner.antenna import Standard
from boresight.planner.design import link_budget, prediction, siting
from boresight.planner.design.brief import Brief, Family, Keys
from boresight.planner.design.kinds import DESIGNS
from boresight.planner.design.study import Study
from boresight.planner.design.targets import Targets
from boresight.ranges.extent import Extent
from boresight.ranges.kinds import KINDS
from boresight.ranges.link import Link
from boresight.ranges.site import Site

_STRIDE = 1.4  # from one trial length to the next
_WITHIN = 1.01  # of the shortest
_NO_FAMILY = {
    "focused": "Only a dish can be focused, and antenna.focal_length is not given.",
    "tapered-chamber": "A taper is for antennas that work below 1 GHz.",
}


@dataclass(frozen=True)
class Candidate:
    """One range, with a study of it for each antenna."""

    keys: Keys
    studies: tuple[Study, ...]
    site: Site

    @cached_property
    def extent(self) -> Extent:
        extents = [study.design.extent() for study in self.studies]
        return Extent(
            *(max(getattr(e, side) for e in extents) for side in ("length", "width", "height"))
        )

    @cached_property
    def misfit(self) -> Verdict | None:
        """The first of the site's limits that it breaks."""
        room = Verdict("Room's length", self.extent.length, "at most", self.site.max_room, "m")
        verdicts = [v for study in self.studies for v in siting.fit_verdicts(study)]
        indoors = self.studies[0].design.indoors
        return next((v for v in (*verdicts, *[room] * indoors) if not v.passed), None)

    def _stages(self, advise: bool) -> Iterator[Iterator[Verdict]]:
        """Its verdicts for every antenna, the quickest to work out first."""
        stages: tuple[Callable[[Study], Iterable[Verdict]], ...] = (
            lambda study: study.design.criteria().verdicts,
            siting.clearance_verdicts,
            link_budget.link_verdicts,
            lambda study: prediction.against_targets(study, advise),
        )
        return (chain.from_iterable(map(stage, self.studies)) for stage in stages)

    @cached_property
    def works(self) -> bool:
        *rules, targets = self._stages(False)
        return (
            all(verdict.passed for verdict in chain(*rules))
            and not any(map(prediction.plainly_misses, self.studies))
            and all(verdict.passed for verdict in targets)
        )

    def shortfall(self, advise: bool = False) -> tuple[int, Verdict] | None:
        """How many stages it gets through, and its worst miss in the next."""
        for number, stage in enumerate(self._stages(advise)):
            if failed := [verdict for verdict in stage if not verdict.passed]:
                return number, max(failed, key=_miss)
        return None

    @property
    def text(self) -> str:
        return "".join(f"{key} = {_toml(value)}\n" for key, value in self.keys.items())


def _miss(verdict: Verdict) -> float:
    return -verdict.margin / (abs(verdict.required) or 1)


def _toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(f'{key} = {_toml(item)}' for key, item in value.items())} }}"
    return f"[{', '.join(map(_toml, value))}]" if isinstance(value, list) else json.dumps(value)


@dataclass(frozen=True)
class Search:
    brief: Brief
    targets: Targets
    site: Site
    link: Link | None
    standard: Standard | None

    def candidate(self, kind: str, keys: Keys) -> Candidate:
        keys = {"kind": kind, **keys}
        site = KINDS[kind].model_validate(keys)
        designs = (DESIGNS[kind](antenna, site, by_targets=True) for antenna in self.brief.antennas)
        studies = tuple(
            Study(design, self.site, self.link, self.targets, self.standard) for design in designs
        )
        return Candidate(keys, studies, self.site)

    def smallest(self, kind: str) -> Candidate | str:
        """The one of least bulk, or else what rules the kind out."""
        tried: list[Candidate] = []
        for family in DESIGNS[kind].families(self.brief):
            rival = min((c for c in tried if c.works), key=_preference, default=None)
            tried += self._trials(kind, family, rival)
        if not tried:
            return _NO_FAMILY[kind]
        best = min((c for c in tried if c.works), key=_preference, default=None)
        if best is None:
            miss = max(tried, key=_progress).shortfall(advise=True)
            assert miss
            return f"Even at best it fails. {_said(miss[1])} {miss[1].advice}"
        if best.misfit:
            return f"The smallest that works is {best.extent}. {_said(best.misfit)}"
        return best

    def _trials(self, kind: str, family: Family, rival: Candidate | None) -> list[Candidate]:
        """Stride outward until one works or none could beat `rival`, then halve the last stride."""
        tried: list[Candidate] = []

        def works(length: float) -> bool:
            tried.append(self.candidate(kind, family.keys(length)))
            return tried[-1].works

        def beaten(length: float) -> bool:
            trial = self.candidate(kind, family.keys(length))
            return rival is not None and _preference(trial) >= _preference(rival)

        failed = None
        for length in _strides(family):
            if last := beaten(length):
                if failed is None:
                    break
                length = _least(beaten, failed, length)
            if works(length):
                _least(works, failed or length, length)
                break
            if last:
                break
            failed = length
        return tried


def _least(holds: Callable[[float], bool], low: float, high: float) -> float:
    """The length from which on something holds that does at `high` and does not at `low`."""
    while high / low > _WITHIN:
        middle = (low * high) ** 0.5
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def _strides(family: Family) -> Iterator[float]:
    times = 1.0
    while times <= family.reach:
        yield family.shortest * times
        times *= _STRIDE


def _preference(candidate: Candidate) -> tuple[bool, float]:
    return candidate.misfit is not None, candidate.extent.bulk


def _progress(candidate: Candidate) -> tuple[float, float]:
    shortfall = candidate.shortfall()
    return (shortfall[0], -_miss(shortfall[1])) if shortfall else (math.inf, 0)


def _said(verdict: Verdict) -> str:
    actual, required = (
        show_duration(value) if verdict.unit == "s" else show(value, verdict.unit)
        for value in (verdict.actual, verdict.required)
    )
    return f"{verdict.label}: {actual}, and it must be {verdict.bound} {required}."


def choose(search: Search) -> tuple[Result, Candidate | None]:
    """Every kind ranked or ruled out, and the winner."""
    kinds = list(dict.fromkeys(search.targets.kinds))
    answers = {kind: search.smallest(kind) for kind in track(kinds, "Sizing each kind")}
    ranked = sorted((a for a in answers.values() if isinstance(a, Candidate)), key=_preference)
    refused = tuple((kind, why) for kind, why in answers.items() if isinstance(why, str))
    best = ranked[0] if ranked else None
    site = best.studies[0].design.range if best else None
    figures = (
        Figure("best_kind", "Smallest kind that meets the targets", site.kind if site else None),
        Figure("best_length_m", "Its length", site.length if site else None),
    )
    advice = "Ease a target or one of the site's limits; the table says which stops each kind."
    verdict = Verdict("Kinds that meet the targets", len(ranked), "at least", 1, "", advice)
    tables = (
        _ranking(ranked, search.targets),
        Table("Ruled out", {"kind": "Kind", "reason": "Why"}, refused, leading=True),
        Table(
            "To take one further",
            {"keys": "Put its keys under [range]"},
            tuple((c.text,) for c in ranked),
        ),
    )
    kept = tuple(table for table in tables if table.rows)
    return Result("", figures, (verdict,), tables=kept, leading=("best_kind",)), best


def _ranking(ranked: list[Candidate], targets: Targets) -> Table:
    columns = {
        "rank": "#",
        "kind": "Kind",
        "length_m": "Length",
        "overall": "Overall L × W × H",
        "gain_error_db": "Gain error",
        "sidelobe_error_db": "Sidelobe error",
    }
    rows = []
    for rank, candidate in enumerate(ranked, 1):
        forecasts = [forecast for study in candidate.studies for forecast in study.forecasts]
        gain = max(forecast.gain_error_db for forecast in forecasts)
        sidelobe = max(forecast.sidelobe_error_db(targets.sidelobe_level) for forecast in forecasts)
        site = candidate.studies[0].design.range
        rows.append((rank, site.kind, site.length, str(candidate.extent), gain, sidelobe))
    return Table("Kinds that meet the targets, smallest first", columns, tuple(rows), True)
