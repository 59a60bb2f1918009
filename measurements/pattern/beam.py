"""The figures of one cut, with their budgets."""

import math
from dataclasses import replace

import numpy as np

from boresight.core.display import show, show_angle
from boresight.core.numeric import DB_PER_NEPER, HALF_POWER_DB, Real, field_db, wrap_angle
from boresight.core.result import Figure, Result
from boresight.core.uncertainty import Budget
from boresight.measurements.cut import Cut
from boresight.measurements.pattern.lobes import Lobes, Spot
from boresight.measurements.reduction import Accuracy, scaled, unknown_phase

_LEAST_SAMPLES_IN_BEAM = 3


def beam_figures(cut: Cut, accuracy: Accuracy, scatter: float | None = None) -> Result:
    """Peak, half-power beamwidth, sidelobes, first nulls and front-to-back ratio.

    The first sidelobe is the higher of the two next to the main beam. A figure that the cut
    does not reach is None, and a warning says why.
    """
    lobes, accuracy = Lobes(cut, scatter), accuracy.at(cut.frequency)
    peak = lobes.peak
    edges = [lobes.crossing(side, peak.field / math.sqrt(2)) for side in (-1, 1)]
    sides = [lobes.sidelobes(side) for side in (-1, 1)]
    first = max((side[0] for side in sides if side), key=lambda spot: spot.field, default=None)
    highest = max(sides[0] + sides[1], key=lambda spot: spot.field, default=None)
    back = lobes.at(peak.angle + math.pi)
    pointing = Budget.of(scatter=math.degrees(peak.wander), angle=_degrees(accuracy.angle))
    level = float(cut.level_db.max() + field_db(peak.field))
    peak_budget = Budget.of(
        scatter=DB_PER_NEPER * peak.scatter, echoes=scaled(accuracy.stray_field(), DB_PER_NEPER)
    )
    level_names = (
        ("peak_gain_dbi", "Peak gain") if cut.absolute else ("peak_level_db", "Peak level")
    )
    figures = (
        Figure("peak_angle_deg", "Peak angle", _direction(peak), pointing),
        Figure(*level_names, level, peak_budget),
        _beamwidth(edges[0], edges[1], peak, accuracy),
        _ratio("first_sidelobe_db", "First sidelobe", first, peak, accuracy, near=True),
        Figure("first_sidelobe_angle_deg", "First sidelobe at", _direction(first)),
        _ratio("highest_sidelobe_db", "Highest other lobe", highest, peak, accuracy),
        *_nulls(lobes, sides, accuracy),
        _ratio("front_to_back_db", "Front to back", back, peak, accuracy, sign=-1),
    )
    warnings = _doubts(cut, lobes, edges, {"first sidelobe": first, "back level": back})
    return Result(
        "Pattern",
        tuple(replace(f, frequency=cut.frequency) for f in figures),
        (),
        tuple(warnings),
        leading=("hpbw_deg", "first_sidelobe_db"),
    )


def _beamwidth(low: Spot | None, high: Spot | None, peak: Spot, accuracy: Accuracy) -> Figure:
    if low is None or high is None:
        return Figure("hpbw_deg", "Half-power beamwidth", None)
    width = math.degrees(high.angle - low.angle)
    # Degrees that each edge moves for a unit change of the field there, and of the peak.
    moves = np.degrees(1 / np.abs([low.slope, high.slope]))
    moves = np.append(moves, moves.sum() / math.sqrt(2))
    linearity = scaled(accuracy.linearity_db(HALF_POWER_DB), peak.field / DB_PER_NEPER)
    per_db = peak.field / DB_PER_NEPER * float(np.linalg.norm(moves[:2])) / math.sqrt(2)
    budget = Budget.of(
        scatter=float(np.linalg.norm(moves * [low.scatter, high.scatter, peak.scatter])),
        echoes=scaled(accuracy.stray_field(), float(np.linalg.norm(moves))),
        linearity=scaled(linearity, moves[2]),
        drift=scaled(accuracy.drift, per_db),
        angle=scaled(_degrees(accuracy.angle), math.sqrt(2)),
        distance=scaled(accuracy.distance_beamwidth, width),
    )
    return Figure("hpbw_deg", "Half-power beamwidth", width, budget)


def level_budget(level_db: float, accuracy: Accuracy) -> Budget:
    """Of a level against the peak. The lower it is, the more the range's strays weigh."""
    strays = DB_PER_NEPER * math.hypot(10 ** (-level_db / 20), 1)
    return Budget.of(
        echoes=scaled(accuracy.stray_field(), strays),
        linearity=accuracy.linearity_db(level_db),
        drift=accuracy.drift,
        cable_flex=accuracy.cable_flex,
    )


def cross_polar(co: Cut, cross: Cut, accuracy: Accuracy) -> Result:
    """The highest cross-polar level of a cut, against the co-polar peak."""
    level = float(cross.level_db.max() - co.level_db.max())
    source = scaled(unknown_phase(accuracy.cross_polarization), DB_PER_NEPER * 10 ** (-level / 20))
    budget = level_budget(level, accuracy.at(co.frequency)) + Budget.of(source=source)
    label = "Highest cross-polar level"
    return Result("", (Figure("cross_polar_db", label, level, budget, co.frequency),))


def _ratio(
    key: str,
    label: str,
    spot: Spot | None,
    peak: Spot,
    accuracy: Accuracy,
    sign: int = 1,
    near: bool = False,
) -> Figure:
    """A lobe `near` the main beam feels the wavefront's curvature."""
    if spot is None:
        return Figure(key, label, None)
    level = float(field_db(spot.field / peak.field))
    scatter = DB_PER_NEPER * math.hypot(spot.scatter / max(spot.field, 1e-15), peak.scatter)
    budget = Budget.of(scatter=scatter) + level_budget(level, accuracy)
    if near:
        budget += Budget.of(distance=accuracy.distance_sidelobe)
    return Figure(key, label, sign * level, budget)


def _nulls(lobes: Lobes, sides: list[list[Spot]], accuracy: Accuracy) -> tuple[Figure, Figure]:
    """The width between the first nulls, and the lowest reading in the shallower of them."""
    nulls = [lobes.null_before(side[0]) for side in sides if side]
    shallower = max(nulls, key=lambda spot: spot.field, default=None)
    depth = _ratio("first_null_db", "First null, as sampled", shallower, lobes.peak, accuracy)
    key, label = "null_beamwidth_deg", "Width between first nulls"
    if len(nulls) < 2:
        return Figure(key, label, None), depth
    budget = Budget.of(
        sampling=math.degrees(math.hypot(nulls[0].wander, nulls[1].wander)),
        angle=scaled(_degrees(accuracy.angle), math.sqrt(2)),
    )
    return Figure(key, label, math.degrees(nulls[1].angle - nulls[0].angle), budget), depth


def _doubts(
    cut: Cut, lobes: Lobes, edges: list[Spot | None], weak: dict[str, Spot | None]
) -> list[str]:
    warnings = []
    low, high = edges
    if not cut.closed and lobes.top in (0, cut.angle.size - 1):
        warnings.append("The highest level is at an end of the cut. Widen it to find the peak.")
    if low is None or high is None:
        warnings.append("The level does not fall 3 dB on both sides, so there is no beamwidth.")
    elif (steps := (high.angle - low.angle) / _step(lobes, low, high)) < _LEAST_SAMPLES_IN_BEAM:
        warnings.append(
            f"The beam is only {steps:.1f} steps wide, so its peak, width and sidelobes are rough. "
            f"Use a step of {show_angle((high.angle - low.angle) / 5)} or less."
        )
    for name, spot in weak.items():
        if spot and spot.field < 3 * spot.scatter:
            warnings.append(f"The {name} is lost in the scatter of the readings: it is a bound.")
    if cut.closure_db > 0.5:
        warnings.append(
            f"Two readings of one direction differ by {show(cut.closure_db, 'dB')}. "
            "Look for drift, a flexing cable or a slipping axis."
        )
    return warnings


def _step(lobes: Lobes, low: Spot, high: Spot) -> float:
    return float(np.diff(lobes.angle[low.index : high.index + 1]).max())


def _direction(spot: Spot | None) -> float | None:
    return None if spot is None else round(math.degrees(wrap_angle(spot.angle)), 9) + 0.0


def _degrees(angle: float | None) -> Real | None:
    return scaled(angle, 180 / math.pi)
