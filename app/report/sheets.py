"""A result laid out as tables of text, for the terminal and the page alike."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from boresight.core.display import difference_unit, show
from boresight.core.result import Figure, Result, Verdict, unit_of

_MOST_COLUMNS = 5
_MOST_FREQUENCIES = 21


@dataclass(frozen=True)
class Sheet:
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]

    def without_empty_columns(self) -> "Sheet":
        kept = [i for i in range(len(self.headings)) if any(row[i] for row in self.rows)]
        rows = [[row[i] for i in kept] for row in self.rows]
        return Sheet(self.title, [self.headings[i] for i in kept], rows)


def named(name: str, result: Result) -> Result:
    """The result under a title that has its measurement's name, where that adds something."""
    words = result.title.lower().replace("-", " ").split()
    known = all(word in words for word in name.lower().split("-"))
    return result if known else replace(result, title=f"{result.title}: {name}")


def figures(result: Result, truth: Mapping[str, float]) -> Sheet:
    rows = [
        (
            figure.label,
            str(figure)
            + (
                " (± not stated)"
                if figure.budget and not figure.budget.terms and figure.value is not None
                else ""
            ),
            show(truth[figure.key], figure.unit) if figure.key in truth else "",
            _at(figure.frequency),
        )
        for figure in result.figures
        if not result.tabulated
    ]
    return Sheet("", ("Figure", "Value", "Hidden truth", "At"), rows).without_empty_columns()


def verdicts(result: Result, in_full: bool = False) -> Sheet:
    """A criterion that is judged at many frequencies is shown at its worst, unless `in_full`."""
    listed = [(v, 0, 1) for v in result.verdicts] if in_full else result.worst_verdicts()
    rows = [
        (
            verdict.label,
            f"{'≥' if verdict.bound == 'at least' else '≤'} {show(verdict.required, verdict.unit)}",
            show(verdict.actual, verdict.unit, None if verdict.u is None else 2 * verdict.u),
            show(verdict.margin, difference_unit(verdict.unit)),
            _at(verdict.frequency),
            f"{failed} of {count}" if count > 1 else "",
            _word(verdict),
        )
        for verdict, failed, count in listed
    ]
    headings = ("Criterion", "Required", "Actual", "Margin", "At", "Failed", "Verdict")
    return Sheet("", headings, rows).without_empty_columns()


def _word(verdict: Verdict) -> str:
    word = "pass" if verdict.passed else "FAIL"
    return f"{word}, within uncertainty" if verdict.marginal else word


def advice(result: Result) -> list[str]:
    """What to change, for each verdict that failed."""
    labels: dict[str, dict[str, None]] = {}
    for verdict, _, _ in result.worst_verdicts():
        if verdict.advice and not verdict.passed:
            labels.setdefault(verdict.advice, {})[verdict.label] = None
    return [
        f"{next(iter(names))}{f' and {len(names) - 1} more' if len(names) > 1 else ''}: {words}"
        for words, names in labels.items()
    ]


def tables(result: Result, leading: bool = False) -> list[Sheet]:
    """Those that go after the figures, or else those that go before or in place of them."""
    return [
        Sheet(
            table.title,
            list(table.columns.values()),
            [
                [show(cell, unit_of(key)) for key, cell in zip(table.columns, row, strict=True)]
                for row in table.rows
            ],
        )
        for table in result.tables
        if (table.leading or result.tabulated) == leading
    ]


def budgets(result: Result, figures: Iterable[Figure]) -> list[Sheet]:
    """The budget of each single-valued figure that has more than one term."""
    sheets = []
    for figure in () if result.tabulated else figures:
        budget = figure.budget
        if budget is None or figure.value is None or np.ndim(figure.value):
            continue
        variance = float(budget.u or 0) ** 2 or 1.0
        terms = sorted(((float(term), name) for name, term in budget.terms.items()), reverse=True)
        rows = [
            (_term(name), _small(term, figure.unit), f"{term**2 / variance:.0%}")
            for term, name in terms
        ]
        rows += [(_term(name), "not stated", "") for name in budget.not_stated]
        if len(rows) > 1:
            if budget.u is not None:
                rows.append(("Combined", _small(float(budget.u), figure.unit), ""))
            title = f"Uncertainty budget: {figure.label}"
            sheets.append(
                Sheet(
                    title, ("Input", "Standard uncertainty", "Share"), rows
                ).without_empty_columns()
            )
    return sheets


def spectrum(result: Result) -> list[Sheet]:
    """The figures across the band, thinned and parted to what fits on a page."""
    if result.spectrum is None:
        return []
    count = result.spectrum.frequency.size
    picked = np.linspace(0, count - 1, min(count, _MOST_FREQUENCIES)).round().astype(int)
    frequency = result.spectrum.frequency.tolist()
    rows = {i: result.spectrum.at(i) for i in picked.tolist()}
    title = "Across the band" + (
        f" ({picked.size} of {count} frequencies)" if count > picked.size else ""
    )
    figures = result.spectrum.figures
    return [
        Sheet(
            f"{title}, continued" if part[0] else title,
            ["Frequency", *(figures[n].label for n in part)],
            [[_at(frequency[i]), *(str(row[n]) for n in part)] for i, row in rows.items()],
        )
        for part in np.array_split(range(len(figures)), math.ceil(len(figures) / _MOST_COLUMNS))
    ]


def _term(name: str) -> str:
    words = name.replace("_", " ").replace(".", ": ").replace("vswr", "VSWR")
    return words[:1].upper() + words[1:]


def _small(value: float, unit: str) -> str:
    unit = difference_unit(unit)
    if unit in ("Hz", "m", "s"):
        return show(float(f"{value:.2g}"), unit)
    digits = np.format_float_positional(round(value, 6), 2, fractional=False, trim="-")
    return f"{digits}{'' if unit in ('', '°') else ' '}{unit}"


def _at(frequency: float | None) -> str:
    return show(frequency, "Hz") if frequency else ""
