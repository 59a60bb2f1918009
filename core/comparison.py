"""Two results side by side: what changed, by how much, and whether that is more than noise."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from boresight.core.display import difference_unit, show
from boresight.core.overlay import overlay
from boresight.core.result import Figure, Result, Table, Verdict
from boresight.core.uncertainty import Budget

_DIRECTIONS = {"angle": 360, "phi": 360, "azimuth": 360, "phase": 360, "tilt": 180}
_NOTE = (
    "A change is the second less the first. Its ± takes their errors as independent, so it is too "
    "wide where both share a standard or a range."
)


def shared_keys(first: Result, second: Result) -> set[str]:
    return {figure.key for figure in first.figures} & {figure.key for figure in second.figures}


def compare_results(first: Result, second: Result, names: tuple[str, str]) -> Result:
    """Each figure's value is its change from `first` to `second`."""
    figures, rows, warnings = [], [], []
    for key in (f.key for f in first.figures if f.key in shared_keys(first, second)):
        old, new = _at_one_frequency(first, second, key)
        change = _change(old, new)
        if change is not None:
            figures.append(change)
            if _apart(old.frequency, new.frequency):
                warnings.append(
                    f"{names[0]} is quoted at {show(old.frequency, 'Hz')} and {names[1]} at "
                    f"{show(new.frequency, 'Hz')}, so a change may be the frequency's doing."
                )
        rows.append((old.label, str(old), str(new), _words(change), _significant(change)))
    columns = {"first": names[0], "second": names[1], "change": "Change"}
    headings = {"figure": "Figure"} | columns | {"significant": "Beyond ±"}
    tables = [Table("Figures", headings, tuple(rows))]
    if verdicts := tuple(_verdict_rows(first, second)):
        tables.append(Table("Least margins", {"criterion": "Criterion"} | columns, verdicts))
    for name, result in zip(names, (first, second), strict=True):
        warnings += (f"{name}: {warning}" for warning in result.warnings)
    return Result(
        first.title,
        tuple(figures),
        warnings=tuple(dict.fromkeys(warnings)),
        notes=(_NOTE,),
        charts=overlay(first.charts, second.charts, names),
        tables=tuple(tables),
        tabulated=True,
    )


def _apart(one: float | None, other: float | None) -> bool:
    return bool(one and other and abs(one / other - 1) > 1e-4)


def _at_one_frequency(first: Result, second: Result, key: str) -> tuple[Figure, Figure]:
    """Where the two are quoted at different frequencies, one's band may hold the other's."""
    old, new = first.figure(key), second.figure(key)
    if not _apart(old.frequency, new.frequency):
        return old, new
    if moved := _moved(second, key, old.frequency):
        return old, moved
    return _moved(first, key, new.frequency) or old, new


def _moved(result: Result, key: str, frequency: float | None) -> Figure | None:
    if result.spectrum is None or frequency is None:
        return None
    index = int(np.argmin(np.abs(result.spectrum.frequency - frequency)))
    figure = next((f for f in result.spectrum.at(index) if f.key == key), None)
    return None if figure is None or _apart(figure.frequency, frequency) else figure


def _change(old: Figure, new: Figure) -> Figure | None:
    values = (old.value, new.value)
    if any(isinstance(v, bool) or not isinstance(v, int | float | np.number) for v in values):
        return None
    change = float(np.diff(np.array(values, dtype=np.float64))[0])
    for word, turn in _DIRECTIONS.items():
        if old.unit == "°" and word in old.key.split("_"):
            change = (change + turn / 2) % turn - turn / 2
    spreads = [figure.budget.u if figure.budget else None for figure in (old, new)]
    budget = Budget.of(first=spreads[0], second=spreads[1])
    return replace(old, value=change, budget=budget)


def _words(change: Figure | None) -> str:
    if change is None:
        return ""
    expanded = change.budget.expanded if change.budget else None
    return _signed(show(change.value, difference_unit(change.unit), expanded))


def _signed(text: str) -> str:
    return text if text.startswith("-") or not text[0].isdigit() else f"+{text}"


def _significant(change: Figure | None) -> bool | str:
    if change is None or change.budget is None or change.budget.expanded is None:
        return ""
    return bool(np.abs(np.asarray(change.value)) > change.budget.expanded)


def _verdict_rows(first: Result, second: Result) -> Iterator[tuple[str, ...]]:
    """Each criterion where it is worst, which may be at another frequency than before."""
    before, after = _worst(first), _worst(second)
    for label, new in after.items():
        if old := before.get(label):
            change = _signed(show(new.margin - old.margin, difference_unit(old.unit)))
            yield label, _margin(old), _margin(new), change


def _worst(result: Result) -> dict[str, Verdict]:
    worst: dict[str, Verdict] = {}
    for verdict in result.verdicts:
        if verdict.label not in worst or verdict.margin < worst[verdict.label].margin:
            worst[verdict.label] = verdict
    return worst


def _margin(verdict: Verdict) -> str:
    word = "pass" if verdict.passed else "FAIL"
    at = f" at {show(verdict.frequency, 'Hz')}" if verdict.frequency else ""
    return f"{word}, {_signed(show(verdict.margin, difference_unit(verdict.unit)))}{at}"
