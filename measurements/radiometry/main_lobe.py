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
from boresight.measurements.reduction import scaled

DB_PER_SHARE = DB_PER_NEPER / 2
LEAST_SIGNAL = 8.0  # times the noise; the highest of many noisy readings reaches about 4


@dataclass(frozen=True)
class MainLobe:
    """Where a pass peaks, how high, and how wide it is at half of that.

    `flatness` is its width at nine tenths of the peak over that: 0.39 for a Gaussian.
    """

    centre: Uncertain
    height: Uncertain
    width: Uncertain
    flatness: float

    @classmethod
    def of(cls, one: Pass) -> "MainLobe":
        """By a smooth curve through all that is above a third of the peak."""
        angle, level = _upper_part(one)
        # Higher terms follow a flat-topped lobe, but only add scatter to a faint one.
        terms = min(5 if level.max() < 100 * one.noise else 7, np.unique(angle).size)
        fine, middle, span = np.linspace(angle[0], angle[-1], 2001), angle.mean(), np.ptp(angle)
        powers = np.vander((angle - middle) / span, terms)
        solve = np.linalg.pinv(powers)
        weights = np.vander((fine - middle) / span, terms) @ solve
        curve = weights @ level
        peak = int(np.argmax(curve))
        sides = [_half_way(curve, peak, side) for side in (-1, 1)]
        left, right = np.interp(sides, np.arange(fine.size), fine)
        spare = angle.size - terms
        misfit = (
            np.linalg.norm(level - powers @ solve @ level) / math.sqrt(spare) if spare > 2 else 0
        )
        noise = max(float(misfit), one.noise)
        # How each figure moves with each reading, and so with an error of the whole baseline.
        slope = np.gradient(curve, fine)
        moves = [(weights[peak] / 2 - weights[round(at)]) / slope[round(at)] for at in sides]

        def scatter(by: FloatArray) -> float:
            return math.hypot(noise * np.linalg.norm(by), one.baseline_noise * by.sum())

        return cls(
            Uncertain(float(left + right) / 2, scatter((moves[0] + moves[1]) / 2)),
            Uncertain(float(curve[peak]), scatter(weights[peak])),
            Uncertain(float(right - left), scatter(moves[1] - moves[0])),
            float(np.ptp(fine[curve > 0.9 * curve[peak]]) / (right - left)),
        )


def _half_way(curve: FloatArray, peak: int, side: int) -> float:
    """The place, counted in samples, where `curve` has fallen to half on one side of its peak."""
    falling = np.maximum.accumulate(-curve[peak::side])
    return peak + side * float(np.interp(-curve[peak] / 2, falling, np.arange(falling.size)))


def _upper_part(one: Pass) -> tuple[FloatArray, FloatArray]:
    """The offsets and rises from a third of the peak on one side to a third on the other."""
    rise, top = one.rise, int(np.argmax(one.rise))
    if rise[top] <= max(LEAST_SIGNAL * one.noise, 1e-9 * np.abs(one.baseline).max()):
        raise KeyProblem(
            "scan",
            "no source stands out of the noise. Check the pointing and the clock, or integrate "
            "for longer.",
        )
    _refuse_clipped(one, top)
    low = np.flatnonzero(rise < 0.3 * rise[top] - one.noise)
    if not (low < top).any() or not (low > top).any():
        raise KeyProblem(
            "scan", "it does not fall away on both sides of the source. Widen or recentre it."
        )
    lobe = slice(low[low < top].max(), low[low > top].min() + 1)
    if np.unique(one.along[lobe]).size < 5:
        raise KeyProblem(
            "scan",
            "under three readings fall on the main lobe, or the highest is interference. "
            "Use a smaller step.",
        )
    return one.along[lobe], rise[lobe]


def _refuse_clipped(one: Pass, top: int) -> None:
    """A clipped detector gives one and the same reading across the top of the lobe."""
    readings = (one.baseline + sign * one.rise for sign in (1, -1))
    same = max(np.sum(np.abs(r - r[top]) <= 1e-9 * one.rise[top]) for r in readings)
    if same >= max(4, 0.3 * np.sum(one.rise > 0.5 * one.rise[top])):
        raise KeyProblem(
            "scan",
            f"the detector is saturated: {same} readings across the peak are the same. "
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
        shape = extent.best_shape(source, apparent, offset, level, one.noise / lobe.height.value)
        if shape is None:
            return None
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
    one: Pass, lobe: MainLobe, beam: Beam | None, source: Extent | None, radiometer: Radiometer
) -> Result:
    width = math.degrees(lobe.width.value)
    # A Gaussian lobe widens by 1.44 % for each 1 % of its peak that is added at half power.
    terms = {
        "radiometer.nonlinearity": scaled(radiometer.nonlinearity, 1.44 * width),
        "radiometer.gain_stability": scaled(radiometer.gain_stability, 0.72 * width),
    }
    if np.ptp(one.attenuation_db[one.rise > 0.45 * lobe.height.value]):
        error = scaled(radiometer.attenuator_error, 0.72 * width / DB_PER_SHARE)
        terms["radiometer.attenuator_error"] = error
    shared = Budget.of(**terms)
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
        "source.stability": scaled(source_stability, DB_PER_SHARE),
        "radiometer.gain_stability": scaled(radiometer.gain_stability, DB_PER_SHARE),
        "radiometer.nonlinearity": scaled(radiometer.nonlinearity, 4 * DB_PER_SHARE),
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
