"""What every plan, reduction and inspection returns."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from boresight.core.charts import Chart, Trace
from boresight.core.display import Value, prefixed, show
from boresight.core.errors import suggestion
from boresight.core.numeric import DB_PER_NEPER, FloatArray, field_db
from boresight.core.uncertainty import Budget, Estimate

# Longest first, so that `_s_per_m` is not taken for `_m`.
_UNITS = {
    "_db_per_k": "dB/K", "_db_per_m": "dB/m", "_s_per_m": "S/m", "_v_per_m": "V/m",
    "_percent": "%", "_dbuv": "dBµV", "_ohm": "Ω", "_deg": "°", "_dbi": "dBi", "_dbm": "dBm",
    "_db": "dB", "_hz": "Hz", "_jy": "Jy", "_m2": "m²", "_sr": "sr", "_m": "m", "_s": "s",
    "_k": "K", "_v": "V", "_w": "W",
}  # fmt: skip
_LOST_DB = 10.0


def unit_of(key: str) -> str:
    """The unit that a key's ending names: "dBi" for `gain_dbi`, none for `efficiency`."""
    return next((unit for ending, unit in _UNITS.items() if key.endswith(ending)), "")


@dataclass(frozen=True)
class Figure:
    """One named answer, in the unit that its key ends in. None means that there is no answer."""

    key: str
    label: str
    value: Value
    budget: Budget | None = None
    frequency: float | None = None

    @classmethod
    def of(
        cls, key: str, label: str, estimates: Mapping[str, Estimate], frequency: float | None = None
    ) -> "Figure":
        """The output of `propagate` that has this key."""
        return cls(key, label, estimates[key].value, estimates[key].budget, frequency)

    @classmethod
    def each(
        cls,
        labels: Mapping[str, str],
        estimates: Mapping[str, Estimate],
        frequency: float | None = None,
    ) -> tuple["Figure", ...]:
        """The outputs of `propagate` that have a label, in the labels' order."""
        return tuple(cls.of(k, labels[k], estimates, frequency) for k in labels if k in estimates)

    @property
    def unit(self) -> str:
        return unit_of(self.key)

    def __str__(self) -> str:
        """The value with its expanded uncertainty, or a bound on a ratio that is lost in it."""
        value, expanded = self.value, self.budget.expanded if self.budget else None
        if self.unit == "dB" and isinstance(value, float) and isinstance(expanded, float):
            return _bound(value, expanded) if expanded > _LOST_DB else show(value, "dB", expanded)
        return show(value, self.unit, expanded)


def _bound(level: float, expanded: float) -> str:
    """A first-order ± in decibels is really one of the weaker field, which may be nothing."""
    least = abs(level) - float(field_db(1 + expanded / DB_PER_NEPER))
    if not least >= 1:
        return "not resolved"
    return f"{'over ' if level > 0 else 'below -'}{least // 1:.0f} dB"


@dataclass(frozen=True)
class Spectrum:
    """Figures whose values are arrays along `frequency`. NaN marks a missing element."""

    frequency: FloatArray
    figures: tuple[Figure, ...]

    def at(self, index: int) -> tuple[Figure, ...]:
        """The figures at one of the frequencies."""
        return tuple(
            replace(
                figure,
                value=plain(np.asarray(figure.value)[index]),
                budget=figure.budget and figure.budget.at(index),
                frequency=float(self.frequency[index]),
            )
            for figure in self.figures
        )

    def __getitem__(self, key: str) -> FloatArray:
        return np.asarray({figure.key: figure.value for figure in self.figures}[key])

    @classmethod
    def gather(cls, frequency: FloatArray, rows: Sequence[Sequence[Figure]]) -> "Spectrum":
        """From the same numeric figures worked out at each frequency in turn."""
        figures = []
        for column in zip(*rows, strict=True):
            budgets = [figure.budget or Budget() for figure in column]
            terms = {
                name: np.array([budget.terms.get(name, np.nan) for budget in budgets])
                for name in dict.fromkeys(name for budget in budgets for name in budget.terms)
            }
            not_stated = tuple(dict.fromkeys(n for budget in budgets for n in budget.not_stated))
            values = np.array([figure.value for figure in column], dtype=np.float64)
            budget = Budget(terms, not_stated) if terms or not_stated else None
            figures.append(Figure(column[0].key, column[0].label, values, budget))
        return cls(frequency, tuple(figures))

    @property
    def axis_label(self) -> str:
        """The label of the x axis of this spectrum's traces."""
        return f"Frequency ({prefixed(self.frequency[-1], 'Hz')[1]})"

    def trace(self, key: str, label: str = "", style: Literal["line", "dashed"] = "line") -> Trace:
        """One figure as a curve. A solid one is shaded by its expanded uncertainty."""
        budget = next(figure.budget for figure in self.figures if figure.key == key)
        expanded = budget.expanded if budget and style == "line" else None
        x = self.frequency / prefixed(self.frequency[-1], "Hz")[0]
        return Trace(x, self[key], label, style, None if expanded is None else expanded + 0 * x)


@dataclass(frozen=True)
class Verdict:
    """A criterion: `actual` must be at least, or at most, `required`.

    `advice` says what to change on failure. `u` is the standard uncertainty of `actual`.
    """

    label: str
    actual: float
    bound: Literal["at least", "at most"]
    required: float
    unit: str
    advice: str = ""
    frequency: float | None = None
    u: float | None = None

    @property
    def margin(self) -> float:
        """Positive on the passing side."""
        excess = self.actual - self.required
        return excess if self.bound == "at least" else -excess

    @property
    def passed(self) -> bool:
        # A design typed exactly at its limit must not fail by rounding.
        return bool(self.margin >= -1e-9 * abs(self.required))

    @property
    def marginal(self) -> bool:
        """Whether the margin is smaller than the expanded uncertainty."""
        return self.u is not None and bool(abs(self.margin) < 2 * self.u)


@dataclass(frozen=True)
class Table:
    """Rows for people to read. Each column is a key, which gives its unit, and a heading.

    A `leading` table is the answer itself, and is shown before the figures.
    """

    title: str
    columns: Mapping[str, str]
    rows: tuple[tuple[Value, ...], ...]
    leading: bool = False


@dataclass(frozen=True)
class Result:
    """Figures with their budgets, and the verdicts, warnings and pictures that go with them.

    `result["gain_dbi"]` is a figure's value. `warnings` say where a figure is in doubt, and
    `notes` say what was assumed.
    """

    title: str
    figures: tuple[Figure, ...] = ()
    verdicts: tuple[Verdict, ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    charts: tuple[Chart, ...] = ()
    tables: tuple[Table, ...] = ()
    spectrum: Spectrum | None = None
    leading: tuple[str, ...] = ()
    products: tuple[object, ...] = ()
    """Data that the method made and that can be written out, such as a far-field pattern."""
    tabulated: bool = False
    """Whether `tables` show the figures already, so that they need no list of their own."""

    @property
    def headline(self) -> tuple[Figure, ...]:
        """The figures for a summary: those that `leading` names, or else the first."""
        chosen = [f for key in self.leading for f in self.figures if f.key == key]
        return tuple(figure for figure in chosen if figure.value is not None) or self.figures[:1]

    @property
    def passed(self) -> bool | None:
        """Whether every verdict passed; None when there is none."""
        return all(verdict.passed for verdict in self.verdicts) if self.verdicts else None

    def worst_verdicts(self) -> list[tuple[Verdict, int, int]]:
        """Each criterion where it is worst, how many of its verdicts failed, and of how many.

        One that is judged only a few times is listed in full.
        """
        groups: dict[str, list[Verdict]] = {}
        for verdict in self.verdicts:
            groups.setdefault(verdict.label, []).append(verdict)
        listed = []
        for group in groups.values():
            if len(group) <= 3:
                listed += [(verdict, int(not verdict.passed), 1) for verdict in group]
            else:
                worst = min(group, key=lambda verdict: (verdict.passed, verdict.margin))
                listed.append((worst, sum(not verdict.passed for verdict in group), len(group)))
        return listed

    def figure(self, key: str) -> Figure:
        figures = {figure.key: figure for figure in self.figures}
        if key not in figures:
            raise KeyError(f'no figure is named "{key}". {suggestion(key, figures)}')
        return figures[key]

    def __getitem__(self, key: str) -> Any:
        return self.figure(key).value

    def __add__(self, other: "Result") -> "Result":
        """Both results' contents, under this one's title."""
        return Result(
            self.title,
            self.figures + other.figures,
            self.verdicts + other.verdicts,
            tuple(dict.fromkeys(self.warnings + other.warnings)),
            tuple(dict.fromkeys(self.notes + other.notes)),
            self.charts + other.charts,
            self.tables + other.tables,
            self.spectrum or other.spectrum,
            self.leading + other.leading,
            self.products + other.products,
            self.tabulated,
        )

    def to_json(self) -> dict[str, Any]:
        """What `--json` prints. Infinities and NaNs become null."""
        results: dict[str, Any] = {figure.key: figure.value for figure in self.figures}
        if self.verdicts:
            results["passed"] = self.passed
            results["verdicts"] = [
                vars(verdict) | {"margin": verdict.margin, "passed": verdict.passed}
                for verdict in self.verdicts
            ]
        if self.tables:
            results["tables"] = {
                table.title: [dict(zip(table.columns, row, strict=True)) for row in table.rows]
                for table in self.tables
            }
        if self.notes:
            results["notes"] = self.notes
        uncertainty = _budgets(self.figures)
        if self.spectrum:
            columns = {figure.key: figure.value for figure in self.spectrum.figures}
            results["by_frequency"] = {"frequency_hz": self.spectrum.frequency, **columns}
            uncertainty["by_frequency"] = _budgets(self.spectrum.figures)
        return dict(
            plain({"results": results, "uncertainty": uncertainty, "warnings": self.warnings})
        )


def _budgets(figures: tuple[Figure, ...]) -> dict[str, Any]:
    return {
        figure.key: {"u": figure.budget.u, "expanded": figure.budget.expanded} | vars(figure.budget)
        for figure in figures
        if figure.budget is not None and figure.value is not None
    }


def plain(value: Any) -> Any:
    """`value` in the types that strict JSON has."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
