"""The figures and plots that suit a data file's content."""

import math
import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Literal

import numpy as np

from boresight.core.charts import Chart, LineChart, Trace
from boresight.core.display import show
from boresight.core.errors import InputError, located
from boresight.core.files import DataFile
from boresight.core.numeric import field_db
from boresight.core.reading_options import ReadingOptions
from boresight.core.result import Figure, Result, Spectrum, Table
from boresight.core.tables import DataTable
from boresight.measurements import formats
from boresight.measurements.cut import Cut
from boresight.measurements.formats import Contents, msi
from boresight.measurements.formats.contents import nearest
from boresight.measurements.impedance import Impedance
from boresight.measurements.network import Network, nearest_index
from boresight.measurements.pattern import PatternCuts, SpherePatterns
from boresight.measurements.pattern.cuts import cut_charts
from boresight.measurements.pattern.lobes import Lobes
from boresight.measurements.polarization import ellipse

_MOST_TRACES = 8
# How far a header's figure may be from the data's: in its own unit, or as a share of it.
_TOLERANCES = {
    "horizontal_hpbw_deg": (1.0, 0.05),
    "vertical_hpbw_deg": (0.5, 0.05),
    "downtilt_deg": (1.0, 0.0),
    "front_to_back_db": (3.0, 0.0),
    "efficiency": (0.0, 0.02),
}


def inspect(
    path: str | os.PathLike[str], port: int = 1, options: ReadingOptions | None = None
) -> Result:
    """The match of a sweep's `port`, or the beam of a cut or a sphere, with what was assumed."""
    file = DataFile.read(path, options)
    contents = formats.read(file)
    with located(file.name):
        result = _figures(contents, port, file.options.frequency)
    for doubt in _disagreements(contents.stated, result):
        file.warn(doubt)
    about = [
        ("Format", contents.format),
        *((k.capitalize(), v) for k, v in contents.labels.items()),
    ]
    facts = Table("File", {"item": "Item", "text": "Text"}, tuple(about))
    whole = file.remarks.as_result() + result + Result("", tables=(facts,))
    return replace(whole, title=f"{result.title}: {file.name}")


def _figures(contents: Contents, port: int, wanted: float | None) -> Result:
    if contents.solid:
        frequency = nearest(contents.patterns, wanted)[0].frequency if wanted else None
        return SpherePatterns(patterns=contents.patterns, frequency=frequency).reduce()
    if contents.cuts:
        return _planes(contents, wanted) + _polarization(contents, wanted)
    if contents.network:
        return _sweep(contents.network, port, wanted)
    assert contents.table is not None
    return _columns(contents.table)


def _sweep(network: Network, port: int, frequency: float | None) -> Result:
    if port > network.ports:
        raise InputError(f"it has {network.ports} port(s). Choose a lower --port.")
    measured = ~np.isnan(network.s).any(axis=0)
    ports = np.flatnonzero(np.diagonal(measured)) + 1
    port = int(ports[0]) if port == 1 and ports.size else port
    result = Result("Transmission")
    if ports.size:
        result = Impedance(sweep=network, port=port, frequency=frequency).reduce()
    paths = [(i, j) for i, j in np.argwhere(measured) + 1 if i != j and port in (i, j)]
    paths = sorted(path for path in paths if network.parameter(*path).any())[::-1][:_MOST_TRACES]
    if not paths:
        return result
    figures = tuple(
        Figure(f"s{i}{j}_db", f"|S{i}{j}|", field_db(network.parameter(i, j))) for i, j in paths
    )
    spectrum = Spectrum(network.frequency, figures)
    spot = frequency or (result["best_match_hz"] if result.figures else None)
    traces = tuple(spectrum.trace(figure.key, figure.label) for figure in figures)
    chart = LineChart("Transmission", spectrum.axis_label, "Level (dB)", traces)
    at_spot = spectrum.at(nearest_index(network.frequency, spot))
    return result + Result("", at_spot, charts=(chart,), spectrum=spectrum)


def _planes(contents: Contents, wanted: float | None) -> Result:
    """One plane's figures as they are, and several planes' with each one's name before them."""
    results, shown = {}, {}
    for name, cuts in contents.cuts.items():
        shown[name] = nearest(cuts, wanted)[0] if wanted else cuts[(len(cuts) - 1) // 2]
        results[name] = PatternCuts(cuts=cuts, frequency=shown[name].frequency).reduce()
    if contents.cuts.keys() <= set(msi.PLANES):
        results = {name: _as_tabulated(results[name], cut) for name, cut in shown.items()}
    elif len(results) == 1:
        return next(iter(results.values()))
    whole = Result("Pattern", tuple(_overall(contents, results, shown)), charts=cut_charts(shown))
    for name, result in results.items():
        prefix = re.sub(r"[\W_]+", "_", name.lower().replace("=-", " minus ")).strip("_")
        figures = (
            replace(figure, key=f"{prefix}_{figure.key}", label=f"{figure.label}, {name}")
            for figure in result.figures
        )
        warnings = tuple(f"{name[:1].upper()}{name[1:]} cut: {w}" for w in result.warnings)
        whole += Result("", tuple(figures), warnings=warnings, leading=(f"{prefix}_hpbw_deg",))
    return whole


def _polarization(contents: Contents, wanted: float | None) -> Result:
    """At the highest sample of a few planes, if they have phase."""
    patterns = nearest(contents.patterns, wanted) if wanted else contents.patterns
    pattern = patterns[(len(patterns) - 1) // 2] if patterns else None
    if not pattern or pattern.e_theta is None or pattern.e_phi is None or not pattern.phased:
        return Result("")
    top = int(np.nanargmax(pattern.power))
    point = ellipse.stokes(pattern.e_theta.flat[top], pattern.e_phi.flat[top])
    ratio = float(ellipse.axial_ratio_db(point))
    figures = (
        Figure("axial_ratio_db", "Axial ratio at the peak", ratio, None, pattern.frequency),
        Figure("sense", "Sense at the peak", ellipse.sense(point), None, pattern.frequency),
    )
    return Result("", figures)


def _as_tabulated(result: Result, cut: Cut) -> Result:
    """In a maker's table the highest entry is the peak by definition, and no noisy reading."""
    lobes = Lobes(cut)
    low, high = (lobes.crossing(side, math.sqrt(0.5)) for side in (-1, 1))
    exact = {
        "hpbw_deg": math.degrees(high.angle - low.angle) if low and high else None,
        "peak_gain_dbi": float(cut.level_db.max()),
    }
    figures = (replace(f, value=exact.get(f.key, f.value)) for f in result.figures)
    return replace(result, figures=tuple(figures))


def _overall(
    contents: Contents, results: Mapping[str, Result], cuts: Mapping[str, Cut]
) -> Iterator[Figure]:
    peaks = [r.figure("peak_gain_dbi") for name, r in results.items() if cuts[name].absolute]
    if "peak_gain_dbi" in contents.stated:
        yield Figure("peak_gain_dbi", "Gain, as stated", contents.stated["peak_gain_dbi"])
    elif peaks:
        yield max(peaks, key=lambda figure: float(np.asarray(figure.value)))
    if "vertical" in results:
        tilt = results["vertical"].figure("peak_angle_deg")
        # An omnidirectional antenna's highest lobe may be the one behind it.
        down = math.degrees(math.asin(math.sin(math.radians(results["vertical"][tilt.key]))))
        yield replace(tilt, key="downtilt_deg", label="Downtilt", value=down)
    if "horizontal" in results:
        yield results["horizontal"].figure("front_to_back_db")


def _disagreements(stated: Mapping[str, float], result: Result) -> Iterator[str]:
    figures = {figure.key: figure for figure in result.figures}
    for key, claimed in stated.items():
        figure = figures.get(key)
        if key in _TOLERANCES and figure and isinstance(figure.value, float):
            least, share = _TOLERANCES[key]
            if abs(abs(figure.value) - claimed) > max(least, share * claimed):
                yield (
                    f"its header and its data disagree. {figure.label} is stated as "
                    f"{show(claimed, figure.unit)}, and the data give "
                    f"{show(figure.value, figure.unit)}."
                )
    if "stated_directivity_dbi" in figures:
        claimed, found = result["stated_directivity_dbi"], result["directivity_dbi"]
        if abs(claimed - found) > 0.1:
            yield (
                f"it states a directivity of {show(claimed, 'dBi')}, and its pattern integrates "
                f"to {show(found, 'dBi')}."
            )


def _columns(table: DataTable) -> Result:
    """The range of each column of a table that is neither a sweep nor a pattern, and its curve."""
    columns = {
        found.title: table.numbers_at(index, gaps=True)
        for index, found in table.columns.items()
        if np.isfinite(table.cells.numbers(index)).any()
    }
    if not columns:
        raise table.error("no column with a heading holds plain numbers. Name them with --columns.")
    rows = tuple((name, float(np.nanmin(v)), float(np.nanmax(v))) for name, v in columns.items())
    ranges = Table("Columns", {"column": "Column", "least": "Least", "most": "Most"}, rows)
    (x_name, x), *others = columns.items()
    order = np.argsort(x, kind="stable")
    style: Literal["line", "points"] = "line" if np.unique(x).size == x.size else "points"
    charts: tuple[Chart, ...] = tuple(
        LineChart(name, x_name, name, (Trace(x[order], y[order], style=style),))
        for name, y in others[:_MOST_TRACES]
    )
    note = "It is neither a sweep nor a pattern. `boresight methods` lists what can reduce it."
    return Result(
        "Table",
        (Figure("rows", "Rows", len(table)),),
        notes=(note,),
        charts=charts,
        tables=(ranges,),
    )
