"""The figures of one pass across a source, with the source's own width taken out."""

import math
from dataclasses import dataclass

import numpy as np

from boresight.core.display import show_angle
from boresight.core.document import KeyProblem
from boresight.core.numeric import DB_PER_NEPER, FloatArray, power_db
from boresight.core.result import Figure, Result
from boresight.core.uncertainty import Budget, Uncertain
from boresight.measurements.cut import Cut
from boresight.measurements.pattern.lobes import Lobes
from boresight.measurements.radiometry import extent
from boresight.measurements.radiometry.extent import Extent
from boresight.measurements.radiometry.radiometer import Radiometer
from boresight.measurements.radiometry.scan import Pass

DB_PER_SHARE = DB_PER_NEPER / 2
LEAST_SIGNAL = 8.0  # times the noise; the highest of many noisy readings reaches about 4


@dataclass(frozen=True)
class MainLobe:
    """Where a pass peaks, how high, and how wide it is at half of that."""

    centre: Uncertain
    height: Uncertain
    width: Uncertain

    @classmethod
    def of(cls, one: Pass) -> "MainLobe":
        """By a smooth curve through all that is above a third of the peak."""
        along, rise = one.along, one.rise
        top = int(np.argmax(rise))
        if rise[top] <= LEAST_SIGNAL * one.noise:
            raise KeyProblem(
                "scan",
                "no source stands out of the noise. Check the pointing and the clock, or "
                "integrate for longer.",
            )
        _refuse_flat_top(one)
        low = np.flatnonzero(rise < 0.3 * rise[top] - 2 * one.noise * (rise[top] > 20 * one.noise))
        if not (low < top).any() or not (low > top).any():
            raise KeyProblem(
                "scan", "it does not fall away on both sides of the source. Widen or recentre it."
            )
        lobe = slice(low[low < top].max(), low[low > top].min() + 1)
        angle, level = along[lobe], rise[lobe]
        if np.unique(angle).size < 5:
            raise KeyProblem(
                "scan",
                "under three readings fall on the main lobe, or the highest is interference. "
                "Use a smaller step.",
            )
        # Higher terms follow a flat-topped lobe, but only add scatter to a faint one.
        degree = min(4 if rise[top] < 100 * one.noise else 6, np.unique(angle).size - 1)
        fit = np.polynomial.Polynomial.fit(angle, level, degree)
        fine = np.linspace(angle[0], angle[-1], 2001)
        curve = fit(fine)
        peak = int(np.argmax(curve))
        left = np.interp(
            curve[peak] / 2, np.maximum.accumulate(curve[: peak + 1]), fine[: peak + 1]
        )
        right = np.interp(-curve[peak] / 2, np.maximum.accumulate(-curve[peak:]), fine[peak:])
        spare = angle.size - degree - 1
        scatter = np.sqrt(np.sum((level - fit(angle)) ** 2) / spare) if spare > 2 else 0.0
        # What white noise makes of such a fit to a Gaussian lobe.
        share = max(float(scatter), one.noise) / curve[peak] / math.sqrt(angle.size)
        width = float(right - left)
        return cls(
            Uncertain(float(left + right) / 2, 0.9 * share * width),
            Uncertain(float(curve[peak]), 1.9 * share * float(curve[peak])),
            Uncertain(width, 2.4 * share * width),
        )


def _refuse_flat_top(one: Pass) -> None:
    """A clipped detector gives one and the same reading across the top of the lobe."""
    lobe = one.rise > 0.5 * one.rise.max()
    top = one.rise > 0.98 * one.rise.max()
    reading = [one.baseline[top] + sign * one.rise[top] for sign in (1, -1)]
    same = min(map(np.ptp, reading)) <= 1e-9 * one.rise.max()
    if same and top.sum() >= max(4, 0.3 * lobe.sum()):
        raise KeyProblem(
            "scan",
            f"the detector is saturated: {top.sum()} readings across the peak are the same. "
            "Put in attenuation for the main lobe, and measure again.",
        )


@dataclass(frozen=True)
class Beam:
    """A beam that a source broadens to the measured lobe. `shape` is that of `extent.beam`."""

    width: float
    shape: float
    budget: Budget

    @classmethod
    def behind(cls, one: Pass, lobe: MainLobe, source: Extent, u: float | None) -> "Beam | None":
        """None where the source is too wide. `u` is the uncertainty of its width."""
        apparent = lobe.width.value
        offset, level = one.along - lobe.centre.value, one.rise / lobe.height.value
        shape = extent.best_shape(source, apparent, offset, level)
        width = extent.true_beamwidth(source, apparent, shape)
        nearby = extent.true_beamwidth(source, apparent * 1.001, shape)
        if width is None or nearby is None:
            return None
        others = (extent.true_beamwidth(source, apparent, s) for s in (0.0, 1.0))
        spread = np.ptp([width, *(other for other in others if other)])
        # Scaling the source and the lobe together scales the beam, which gives the other slope.
        by_lobe = (nearby - width) / (0.001 * apparent)
        by_source = (width - by_lobe * apparent) / source.width
        budget = Budget.of(
            scatter=math.degrees(by_lobe * (lobe.width.u or 0.0)),
            beam_shape=math.degrees(spread / math.sqrt(12)),
            source_diameter=None if u is None else math.degrees(by_source * u),
        )
        return cls(width, shape, budget)


def level_db(rise: FloatArray, height: float, noise: float) -> FloatArray:
    """Decibels below the peak, held up at the noise."""
    return power_db(np.maximum(rise, max(noise, 1e-9 * height)) / height)


def width_figures(
    lobe: MainLobe, beam: Beam | None, source: Extent | None, radiometer: Radiometer
) -> Result:
    width = math.degrees(lobe.width.value)
    # A Gaussian lobe widens by 1.44 % for each 1 % of its peak that is added at half power.
    shared = Budget.of(
        **{
            "radiometer.nonlinearity": _times(radiometer.nonlinearity, 1.44 * width),
            "radiometer.gain_stability": _times(radiometer.gain_stability, 0.72 * width),
        }
    )
    scatter = Budget.of(scatter=math.degrees(lobe.width.u or 0.0))
    apparent = Figure("apparent_hpbw_deg", "Width of the scan", width, scatter + shared)
    label = "Half-power beamwidth"
    if source is None:
        note = "No source size was given: the source is taken as a point."
        return Result(
            "", (Figure("hpbw_deg", label, width, apparent.budget), apparent), notes=(note,)
        )
    warnings = []
    if beam is None:
        warnings.append(
            f"The source is {show_angle(source.width)} wide, so the scan shows its width and not "
            "the beam's. Use a smaller source."
        )
        return Result("", (Figure("hpbw_deg", label, None), apparent), warnings=tuple(warnings))
    if source.width > beam.width and not source.core:
        warnings.append(
            "The source is wider than the beam, so the beamwidth depends on the beam's shape and "
            "on an even disc, and the sidelobes are smoothed. A smaller source would be better."
        )
    factor = 1 / source.smoothed(np.zeros(1), beam.width, beam.shape)[0]
    figures = (
        Figure("hpbw_deg", label, math.degrees(beam.width), beam.budget + shared),
        apparent,
        Figure("size_factor", "Size factor of the source", factor),
    )
    return Result("", figures, warnings=tuple(warnings))


def sidelobe_figures(
    one: Pass, lobe: MainLobe, radiometer: Radiometer, source_stability: float | None
) -> tuple[Figure, ...]:
    """The higher of the two first sidelobes as the source smooths it, and the floor."""
    height = lobe.height.value
    cut = Cut.from_samples(one.along, level_db(one.rise, height, one.noise))
    lobes = Lobes(cut)
    first = [side[0] for side in map(lobes.sidelobes, (-1, 1)) if side]
    floor = Figure(
        "floor_db", "Noise floor", float(power_db(one.noise / height)) if one.noise else None
    )
    spot = max(first, key=lambda found: found.field, default=None)
    level = None if spot is None else spot.field**2 * one.rise.max() / height
    if spot is None or level is None or level * height < 5 * one.noise:
        return Figure("first_sidelobe_db", "First sidelobe", None), floor
    at_peak, there = np.interp([lobe.centre.value, spot.angle], one.along, one.attenuation_db)
    terms = {
        "scatter": DB_PER_SHARE * one.noise / (level * height),
        "source.stability": _times(source_stability, DB_PER_SHARE),
        "radiometer.gain_stability": _times(radiometer.gain_stability, DB_PER_SHARE),
        "radiometer.nonlinearity": _times(radiometer.nonlinearity, 4 * DB_PER_SHARE),
    }
    if at_peak != there:
        terms["radiometer.attenuator_error"] = radiometer.attenuator_error
    return (
        Figure("first_sidelobe_db", "First sidelobe", float(power_db(level)), Budget.of(**terms)),
        Figure(
            "first_sidelobe_angle_deg",
            "First sidelobe, from the peak",
            math.degrees(spot.angle - lobe.centre.value),
        ),
        floor,
    )


def _times(u: float | None, sensitivity: float) -> float | None:
    return None if u is None else u * sensitivity
