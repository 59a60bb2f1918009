"""Criteria on a far-field range's length, and on the source that lights its antenna."""

import math

import numpy as np

from boresight.core.charts import LineChart, Trace
from boresight.core.display import show
from boresight.core.numeric import SPEED_OF_LIGHT
from boresight.core.result import Figure, Result, Verdict
from boresight.planner.antenna import Antenna
from boresight.planner.design.base import Design
from boresight.ranges import regions
from boresight.ranges.aperture import near_gain_error
from boresight.ranges.distortion import distorted
from boresight.ranges.kinds import Range
from boresight.ranges.regions import AXIAL_DEPTHS, COUPLING_WAVELENGTHS
from boresight.ranges.source import SourceBeam
from boresight.ranges.wavefront import SphericalWave

EVEN_ILLUMINATION = 0.37  # d·D/(λR) at which a tapered source is 0.25 dB down at the rim
RERADIATION_DB = -45.0


def field_regions(antenna: Antenna) -> Result:
    """What any range must respect, whatever its kind."""
    low, high = antenna.edges
    size = antenna.shape.size
    far = regions.far_field_distance(size, SPEED_OF_LIGHT / high)
    reactive, worst = max(
        (regions.reactive_distance(size, SPEED_OF_LIGHT / f), f) for f in (low, high)
    )
    shortest = max(
        far, COUPLING_WAVELENGTHS * SPEED_OF_LIGHT / low, AXIAL_DEPTHS * (antenna.depth or 0)
    )
    figures = (
        Figure("reactive_distance_m", "Reactive near field ends", reactive, frequency=worst),
        Figure("far_field_distance_m", "Far field begins (2D²/λ)", far, frequency=high),
        Figure("minimum_distance_m", "Shortest far-field range", shortest),
    )
    binding = "far_field_distance_m" if far == shortest else "minimum_distance_m"
    return Result("Field regions", figures, leading=(binding,))


def far_field(design: Design[Range]) -> Result:
    """Every criterion that a range with a distant source shares."""
    high, length = design.antenna.edges[1], design.range.distance
    far = regions.far_field_distance(design.antenna.shape.size, design.wavelengths[1])
    advice = (
        f"Lengthen the range to {show(far, 'm')}, or stay below "
        f"{show(high * length / far, 'Hz')}. A dish can be focused instead."
    )
    verdict = Verdict("Far-field distance", length, "at least", far, "m", advice, high)
    curvature = Result("", verdicts=() if design.by_targets else (verdict,))
    return curvature + proximity(design) + largest_source(design)


def proximity(design: Design[Range]) -> Result:
    """Inductive coupling, and the change of level along a deep antenna."""
    antenna, length = design.antenna, design.range.distance
    needs: list[tuple[str, float, float | None]] = [
        ("Inductive coupling (10λ)", COUPLING_WAVELENGTHS * design.wavelengths[0], antenna.edges[0])
    ]
    figures = []
    if antenna.depth:
        needs.append(("Axial taper (10 depths)", AXIAL_DEPTHS * antenna.depth, None))
        if antenna.depth < 2 * length:
            taper = 20 * math.log10((2 * length + antenna.depth) / (2 * length - antenna.depth))
            figures.append(Figure("axial_taper_db", "Level change from front to back", taper))
    verdicts = (
        Verdict(label, length, "at least", least, "m", f"Lengthen it to {show(least, 'm')}.", at)
        for label, least, at in needs
    )
    return Result("", tuple(figures), tuple(verdicts))


def widest_source(design: Design[Range]) -> float:
    width = max(design.antenna.aperture)
    return EVEN_ILLUMINATION * design.wavelengths[1] * design.range.distance / width


def largest_source(design: Design[Range]) -> Result:
    """The source must light the aperture evenly, and send little of its echo back again."""
    high, largest = design.antenna.edges[1], widest_source(design)
    echo = design.reradiation(high)
    figures = (
        Figure("source_diameter_max_m", "Largest source aperture", largest, frequency=high),
        Figure("reradiation_db", "Echo between the two antennas", echo, frequency=high),
    )
    if design.range.source_diameter is None:
        note = (
            f"The source is taken to be {show(design.source, 'm')} across; "
            "range.source_diameter states another."
        )
        return Result("", figures, notes=(note,))
    quiet = design.source * 10 ** ((RERADIATION_DB - echo) / 40)
    advice = "Use a source of at most {}, or lengthen the range."
    even, weak = (advice.format(show(size, "m")) for size in (largest, quiet))
    verdicts = (
        Verdict(
            "Source lights the aperture evenly", design.source, "at most", largest, "m", even, high
        ),
        Verdict("Re-radiation", echo, "at most", RERADIATION_DB, "dB", weak, high),
    )
    return Result("", figures, verdicts)


def curvature(design: Design[Range]) -> Result:
    """The wavefront's curvature at the actual length, and the gain that it alone costs."""
    antenna, length = design.antenna, design.range.distance
    shape, high = antenna.shape, antenna.edges[1]
    phase = math.degrees(regions.edge_phase(shape.size, design.wavelengths[1], length))
    # Deep in the Fresnel region the error oscillates, so the band's top need not be the worst.
    tried = np.unique(np.linspace(*antenna.edges, 33)).tolist() if phase > 90 else [high]
    error, worst = min((design.curvature_db(f), f) for f in tried)
    figures = (
        Figure("edge_phase_deg", "Phase lag at the edge", phase, frequency=high),
        Figure("near_gain_error_db", "Gain error from curvature", error, frequency=worst),
    )
    return Result("", figures)


def error_chart(antenna: Antenna, length: float | None = None) -> LineChart:
    """What curvature alone does to the gain and to the first sidelobe."""
    shape, high = antenna.shape, antenna.edges[1]
    wavelength = SPEED_OF_LIGHT / high
    far = regions.far_field_distance(shape.size, wavelength)
    distances = np.geomspace(far / 4, far * 8, 21)
    point = SourceBeam(0.0, wavelength)
    upward = (shape.height or 0) > shape.width
    cuts = [distorted(shape, SphericalWave(point, d), upward) for d in distances]
    gain = [near_gain_error(shape, wavelength, d) for d in distances]
    traces = [Trace(distances, np.array(gain), "gain")]
    if cuts[0].lobes:
        lobe = np.array([cut.lobes[0].error_db for cut in cuts])
        traces.append(Trace(distances, lobe, "first sidelobe"))
    if length:
        here = near_gain_error(shape, wavelength, length)
        traces.append(Trace(np.array([length]), np.array([here]), "this range", "points"))
    return LineChart(
        f"Error from curvature at {show(high, 'Hz')}",
        "Distance (m)",
        "Error (dB)",
        tuple(traces),
        log_x=True,
        spans=((far, max(distances[-1], length or 0), "far field"),),
    )
