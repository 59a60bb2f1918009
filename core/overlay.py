"""Laying the charts of one result over those of another."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from boresight.core.charts import Chart, LineChart, MapChart, PolarChart, SmithChart, Trace

_MOST_PAIRS = 2


def overlay(
    first: Sequence[Chart], second: Sequence[Chart], names: tuple[str, str]
) -> tuple[Chart, ...]:
    """One chart for each of `first` that has a partner: of its title, or else on its axes."""
    free = list(second)
    charts = []
    for chart in first:
        alike = [other for other in free if _fits(chart, other, {c.title for c in first})]
        other = next((c for c in alike if c.title == chart.title), alike[0] if alike else None)
        if other is not None:
            free = [c for c in free if c is not other]
            charts.append(_joined(chart, other, names))
    return tuple(chart for chart in charts if chart is not None)


def _fits(chart: Chart, other: Chart, titles: set[str]) -> bool:
    if type(chart) is not type(other) or (other.title != chart.title and other.title in titles):
        return False
    if isinstance(chart, LineChart | PolarChart) and isinstance(other, LineChart | PolarChart):
        labels = (_value_label(chart), _value_label(other))
        levels = all("(dB" in label for label in labels)
        if isinstance(chart, LineChart) and isinstance(other, LineChart):
            if chart.x_label != other.x_label:
                return False
            levels = levels and "°" in chart.x_label
        return labels[0] == labels[1] or levels
    return chart.title == other.title


def _value_label(chart: LineChart | PolarChart) -> str:
    return chart.y_label if isinstance(chart, LineChart) else chart.radial_label


def _joined(chart: Chart, other: Chart, names: tuple[str, str]) -> Chart | None:
    if isinstance(chart, LineChart | PolarChart) and isinstance(other, LineChart | PolarChart):
        return _curves(chart, other, names)
    if isinstance(chart, SmithChart) and isinstance(other, SmithChart):
        return replace(chart, marks=(), label=names[0], others=((other.reflection, names[1]),))
    if isinstance(chart, MapChart) and isinstance(other, MapChart):
        return _difference(chart, other, names)
    return None


def _curves(
    chart: LineChart | PolarChart, other: LineChart | PolarChart, names: tuple[str, str]
) -> Chart | None:
    ours, theirs = ([t for t in c.traces if t.style != "limit"] for c in (chart, other))
    if not ours or not theirs:
        return None
    labelled = {trace.label: trace for trace in reversed(theirs)}
    pairs = [(t, labelled[t.label]) for t in ours if t.label in labelled]
    if not any(trace.style == ours[0].style for trace, _ in pairs):
        pairs = [(ours[0], theirs[0])]  # the main curves, however they are named
    # Gain in dBi can be set beside a relative pattern only as shapes.
    shapes = _value_label(chart) != _value_label(other)
    tops = [max(np.nanmax(t.y) for t in side) if shapes else 0.0 for side in (ours, theirs)]
    traces = [
        _named(trace, name, top, dashed)
        for pair in pairs[:_MOST_PAIRS]
        for trace, name, top, dashed in zip(pair, names, tops, (False, True), strict=True)
    ]
    traces += [] if shapes else [trace for trace in chart.traces if trace.style == "limit"]
    label = "Level below peak (dB)" if shapes else _value_label(chart)
    ends = [
        np.subtract(span, top)
        for c, top in zip((chart, other), tops, strict=True)
        if (span := c.y_range if isinstance(c, LineChart) else c.radial_range)
    ]
    reach = (float(np.min(ends)), float(np.max(ends))) if len(ends) == 2 else None
    if isinstance(chart, LineChart):
        return replace(chart, y_label=label, traces=tuple(traces), y_range=reach, spans=())
    return PolarChart(chart.title, label, tuple(traces), reach or chart.radial_range)


def _named(trace: Trace, name: str, top: float, dashed: bool) -> Trace:
    label = f"{name}, {trace.label}" if trace.label else name
    if trace.style == "points":
        return replace(trace, y=trace.y - top, label=label)
    return replace(trace, y=trace.y - top, label=label, style="dashed" if dashed else "line")


def _difference(chart: MapChart, other: MapChart, names: tuple[str, str]) -> Chart | None:
    same = chart.value_label == other.value_label and all(
        a.shape == b.shape and np.allclose(a, b, atol=1e-3 * np.ptp(a))
        for a, b in ((chart.x, other.x), (chart.y, other.y))
    )
    if not same:
        return None
    # Below the colour scale both are noise, and their difference means nothing.
    floor = chart.value_range[0] if chart.value_range else -np.inf
    change = np.maximum(other.values, floor) - np.maximum(chart.values, floor)
    if not np.isfinite(change).any():
        return None
    reach = float(np.nanquantile(np.abs(change), 0.99)) or 1.0
    return replace(
        chart,
        title=f"{chart.title}: {names[1]} less {names[0]}",
        value_label=f"Change of {chart.value_label[:1].lower()}{chart.value_label[1:]}",
        values=change,
        value_range=(-reach, reach),
        contours=(),
    )
