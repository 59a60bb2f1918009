"""How wrong the gain and the pattern will be, and whether that meets the targets."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from boresight.core.charts import LineChart, Trace
from boresight.core.display import show
from boresight.core.numeric import field_db, power_db
from boresight.core.result import Figure, Result, Table, Verdict
from boresight.planner.design.kinds.scanners import ScannerDesign
from boresight.planner.design.study import Forecast, Study
from boresight.planner.design.targets import Targets
from boresight.ranges.distortion import Distortion
from boresight.ranges.strays import total_db

_END_FIRE_DB = 2.0  # of gain over the aperture's directivity
_USUAL_LEVEL_DB: float = Targets.model_fields["sidelobe_level"].default
_SMALL_WAVELENGTHS = 2


def _worst(
    study: Study, error: Callable[[Forecast], float | None]
) -> tuple[float | None, Forecast]:
    at = max(study.forecasts, key=lambda forecast: abs(error(forecast) or 0))
    return error(at), at


def against_targets(study: Study, advise: bool = True) -> Iterator[Verdict]:
    """Finding the cause of a miss takes longer than finding the miss, so a search does without."""
    targets, design = study.targets, study.design
    if targets is None:
        return
    if targets.max_scan_time and isinstance(design, ScannerDesign):
        advice = "Shorten dwell, speed the axes up, or scan a smaller angle."
        yield Verdict("Scan time", design.seconds, "at most", targets.max_scan_time, "s", advice)
    for label, limit, unit, error in _limits(targets):
        if study.forecasts:
            at = max(study.forecasts, key=error)
            advice = _blame(at, error) if advise and error(at) > limit else ""
            label += ", without echoes" if at.strays is None else ""
            yield Verdict(label, error(at), "at most", limit, unit, advice, at.frequency)
        else:
            advice = f"It cannot be met, for {design.obstacle_to_prediction()}."
            yield Verdict(label, math.inf, "at most", limit, unit, advice)


def plainly_misses(study: Study) -> bool:
    """Stops at the first frequency that misses a target, which spares a search the rest."""
    limits = _limits(study.targets) if study.targets else []
    return any(error(f) > limit for f in study.hardest_first() for _, limit, _, error in limits)


def _limits(targets: Targets) -> list[tuple[str, float, str, Callable[[Forecast], float]]]:
    """The label, limit, unit and error of each target that is set."""
    level = targets.sidelobe_level
    wanted: list[tuple[str, float | None, str, Callable[[Forecast], float]]] = [
        ("Gain error", targets.gain_error, "dB", lambda f: f.gain_error_db),
        (
            f"Error of sidelobes to {level:g} dB",
            targets.sidelobe_error,
            "dB",
            lambda f: f.sidelobe_error_db(level),
        ),
        (
            "Boresight error",
            targets.boresight_error and math.degrees(targets.boresight_error),
            "°",
            lambda f: math.degrees(f.boresight_error),
        ),
    ]
    return [(label, limit, unit, error) for label, limit, unit, error in wanted if limit]


def _blame(forecast: Forecast, error: Callable[[Forecast], float]) -> str:
    """Name the cause that would leave the largest error by itself."""
    quiet = replace(forecast, strays=None, reradiation_db=-math.inf, noise=0.0)
    flat = replace(
        quiet, cuts={name: replace(cut, measured=cut.true) for name, cut in forecast.cuts.items()}
    )
    causes = {
        "the field over the aperture. Lengthen the range or the scan.": quiet,
        "noise. Raise the power, or narrow the IF bandwidth.": replace(flat, noise=forecast.noise),
        "the echo between the antennas. Use a smaller source.": replace(
            flat, reradiation_db=forecast.reradiation_db
        ),
    }
    for stray in forecast.strays or ():
        alone = replace(flat, strays=[stray])
        by_standard = error(alone) > 2 * error(replace(alone, standard=None))
        cure = ", or average the gain standard (targets.averaged_standard)" if by_standard else ""
        causes[f"the echo from the {stray.name}, at {stray.level_db:.0f} dB. Weaken it{cure}."] = (
            alone
        )
    return f"The largest cause is {max(causes, key=lambda words: error(causes[words]))}"


def predicted(study: Study) -> Result:
    """Each figure is the worst over the band, both planes and the range's polarizations."""
    if not study.forecasts:
        why = study.design.obstacle_to_prediction()
        unknown = f"The pattern's error is not predicted, for {why}."
        return Result("", warnings=(unknown, *_doubts(study)))
    level = study.targets.sidelobe_level if study.targets else _USUAL_LEVEL_DB
    errors: dict[tuple[str, str], Callable[[Forecast], float | None]] = {
        ("gain_bias_db", "Gain reads off by"): lambda f: f.gain_bias_db,
        ("gain_ripple_db", "Echoes move the gain by up to"): lambda f: f.gain_ripple_db,
        ("standard_ripple_db", "Echoes move the standard by up to"): lambda f: f.standard_ripple_db,
        ("gain_error_db", "Gain error, at worst"): lambda f: f.gain_error_db,
        ("first_sidelobe_bias_db", "First sidelobe reads off by"): lambda f: (
            f.first_sidelobe_bias_db
        ),
        ("sidelobe_error_db", f"Error of sidelobes to {level:g} dB, at worst"): (
            lambda f: f.sidelobe_error_db(level)
        ),
        ("beamwidth_bias_percent", "Beamwidth reads off by"): (
            lambda f: f.broadening and round(100 * f.broadening, 2)
        ),
        ("boresight_shift_deg", "Boresight shift, at worst"): lambda f: math.degrees(
            f.boresight_error
        ),
    }
    figures = []
    for (key, label), error in errors.items():
        value, at = _worst(study, error)
        label = label.replace("at worst", "without echoes") if at.strays is None else label
        absent = {"standard_ripple_db": not at.standard, "gain_ripple_db": at.strays is None}
        if not absent.get(key):
            figures.append(Figure(key, label, value, frequency=at.frequency))
    at = _worst(study, lambda f: f.first_sidelobe_bias_db)[1]
    name = max(at.cuts, key=lambda n: abs(at.cuts[n].lobes[0].error_db) if at.cuts[n].lobes else -1)
    leading = ("gain_error_db", "sidelobe_error_db")
    pattern = Result("", tuple(figures), warnings=tuple(_doubts(study)), leading=leading)
    return pattern + _cut(at, name) + _each_cut(at) + _echoes(study)


def _cut(forecast: Forecast, name: str) -> Result:
    cut: Distortion = forecast.cuts[name]
    angle, frequency = np.degrees(cut.angle), forecast.frequency
    traces = [
        Trace(angle, field_db(cut.measured), "as it will be measured"),
        Trace(angle, field_db(cut.true), "true far field", "dashed"),
    ]
    lowest = min(float(field_db(cut.lobes[0].true)) - 30 if cut.lobes else -40, -50)
    floor = float(field_db(forecast.stray_in_cut + forecast.noise))
    if floor > lowest:
        traces.append(Trace(angle, floor + 0 * angle, "echoes and noise", "limit"))
    title = f"Pattern at {show(frequency, 'Hz')}{name and ', '}{name}"
    highest = max(float(traces[0].y.max()), 0) + 3
    chart = LineChart(title, "Angle (°)", "Level (dB)", tuple(traces), (lowest, highest))
    if not cut.lobes or cut.first_null is None:
        return Result("", charts=(chart,))
    lobe = cut.lobes[0]
    levels = (
        ("true_first_sidelobe_db", "First sidelobe, true", lobe.true),
        ("measured_first_sidelobe_db", "First sidelobe, as measured", lobe.measured),
        ("first_null_db", "First null is filled to", cut.first_null + forecast.stray_in_cut),
    )
    figures = tuple(Figure(k, label, float(field_db(f)), None, frequency) for k, label, f in levels)
    shoulder = (
        f"At {show(frequency, 'Hz')} the first sidelobe merges with the beam. Its level is given "
        "at its true angle; a measurement will take the next lobe for the first."
    )
    return Result("", figures, warnings=() if lobe.distinct else (shoulder,), charts=(chart,))


def _each_cut(forecast: Forecast) -> Result:
    columns = {
        "cut": "Cut",
        "gain_bias_db": "Gain",
        "first_sidelobe_bias_db": "First sidelobe",
        "first_null_db": "First null's depth",
        "boresight_shift_deg": "Boresight",
    }
    rows = tuple(
        (
            name,
            cut.gain_db,
            cut.lobes[0].error_db if cut.lobes else None,
            cut.first_null and float(field_db(cut.first_null)),
            math.degrees(cut.shift),
        )
        for name, cut in forecast.cuts.items()
    )
    table = Table(
        f"Errors of each cut at {show(forecast.frequency, 'Hz')}, without echoes", columns, rows
    )
    return Result("", tables=(table,) if len(rows) > 1 else ())


def _echoes(study: Study) -> Result:
    shape = study.design.antenna.shape
    lit = " across, and ".join(dict.fromkeys(map(str, (shape.across, shape.upward))))
    notes = [f"The illumination is taken as {lit}; antenna.illumination states another."]
    total, at = max((total_db(f.strays or []), f.frequency) for f in study.forecasts)
    if study.forecasts[0].strays is None:
        notes.append("The predicted errors leave out echoes, which the keys of [range] do not fix.")
    if not study.forecasts[0].strays:
        return Result("", notes=tuple(notes))
    notes.append(
        "Echoes are those of the qualification, counted in full on the beam and on every sidelobe."
        if study.qualified
        else "Echoes are counted as an azimuth cut meets them, through the antenna's own "
        "sidelobes; a cut in elevation may meet them at their full level."
    )
    if beam := study.forecasts[0].standard:
        notes.append(f"Gain is taken to be compared with a horn of {beam.gain_dbi:.0f} dBi.")
    figure = Figure("stray_level_db", "All echoes, at their full level", total, frequency=at)
    return Result("", (figure,), notes=tuple(notes))


def _doubts(study: Study) -> Iterator[str]:
    design = study.design
    if (gain := design.antenna.gain) is not None:
        wavelength = design.wavelengths[1]
        if gain > power_db(design.antenna.shape.directivity(wavelength)) + _END_FIRE_DB:
            across = wavelength / math.pi * 10 ** (gain / 20)
            yield (
                f"An aperture of this size cannot give {show(gain, 'dBi')}, so the far field "
                "begins later than shown. For a Yagi, a helix or another end-fire antenna, make "
                f"aperture {show(across, 'm')}, and depth its length."
            )
    if min(design.antenna.aperture) < _SMALL_WAVELENGTHS * design.wavelengths[0]:
        yield (
            f"The antenna is under {_SMALL_WAVELENGTHS} wavelengths across at "
            f"{show(design.antenna.edges[0], 'Hz')}, so its predicted errors are only a guide."
        )
