"""Criteria on a range's length."""

import math

import numpy as np

from boresight.core.charts import LineChart, Trace
from boresight.core.display import show
from boresight.core.document import KeyProblem
from boresight.core.numeric import SPEED_OF_LIGHT
from boresight.core.result import Figure, Result, Verdict
from boresight.planner.antenna import Antenna
from boresight.ranges import regions
from boresight.ranges.aperture import near_gain_error
from boresight.ranges.focusing import feed_defocus, focused_gain_error
from boresight.ranges.kinds import Range

COUPLING_WAVELENGTHS = 10  # the induction field is then 36 dB below the radiated one
AXIAL_DEPTHS = 10  # the level then changes by under 1 dB from front to back
FOCUSED_ERROR_DB = 0.25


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
    return Result("Field regions", figures, leading=("far_field_distance_m", "near_gain_error_db"))


def curvature(antenna: Antenna, site: Range) -> Result:
    """The wavefront's curvature at the actual length, and the gain that it costs."""
    high = antenna.edges[1]
    wavelength, shape = SPEED_OF_LIGHT / high, antenna.shape
    far = regions.far_field_distance(shape.size, wavelength)
    phase = math.degrees(regions.edge_phase(shape.size, wavelength, site.length))
    advice = (
        f"Lengthen the range to {show(far, 'm')}, or stay below "
        f"{show(high * site.length / far, 'Hz')}. A dish can be focused instead."
    )
    distances = np.geomspace(min(far / 4, site.length), max(far * 4, site.length), 60)
    errors = np.array([near_gain_error(shape, wavelength, d) for d in distances])
    error = _worst_near_error(antenna, site)
    here = Trace(
        np.array([site.length]),
        np.array([near_gain_error(shape, wavelength, site.length)]),
        "this range",
        "points",
    )
    chart = LineChart(
        f"Gain error against distance at {show(high, 'Hz')}",
        "Distance (m)",
        "Gain error (dB)",
        (Trace(distances, errors), here),
        log_x=True,
        spans=((far, distances[-1], "far field"),),
    )
    return Result(
        "Curvature",
        (Figure("edge_phase_deg", "Phase lag at the edge", phase, frequency=high), error),
        (Verdict("Far-field distance", site.length, "at least", far, "m", advice, high),),
        notes=(_illumination(antenna),),
        charts=(chart,),
    )


def focusing(antenna: Antenna, site: Range) -> Result:
    """Moving a dish's feed so that its far-field pattern forms at the range's length."""
    if antenna.focal_length is None:
        raise KeyProblem("antenna.focal_length", 'a focused range needs it, like "4 m".')
    high, shape = antenna.edges[1], antenna.shape
    wavelength = SPEED_OF_LIGHT / high
    shift = feed_defocus(antenna.focal_length, shape.size, site.length)
    error = focused_gain_error(shape, antenna.focal_length, shift, wavelength, site.length)
    phase = math.degrees(regions.edge_phase(shape.size, wavelength, site.length))
    figures = (
        Figure("edge_phase_deg", "Phase lag at the edge, unfocused", phase, frequency=high),
        _worst_near_error(antenna, site),
        Figure("defocus_m", "Move the feed away from the dish by", shift),
        Figure("focused_gain_error_db", "Gain error when focused", error, frequency=high),
    )
    advice = "Lengthen the range, or add the focused gain error back to the measured gain."
    verdict = Verdict(
        "Gain lost when focused", -error, "at most", FOCUSED_ERROR_DB, "dB", advice, high
    )
    return Result("Focusing", figures, (verdict,), notes=(_illumination(antenna),))


def proximity(antenna: Antenna, site: Range) -> Result:
    """Inductive coupling, and the change of level along a deep antenna."""
    low = antenna.edges[0]
    needs = [("Inductive coupling (10λ)", COUPLING_WAVELENGTHS * SPEED_OF_LIGHT / low, low)]
    if antenna.depth:
        needs.append(("Axial taper (10 depths)", AXIAL_DEPTHS * antenna.depth, 0.0))
    verdicts = tuple(
        Verdict(
            label,
            site.length,
            "at least",
            least,
            "m",
            f"Lengthen the range to {show(least, 'm')}.",
            frequency or None,
        )
        for label, least, frequency in needs
    )
    return Result("Proximity", verdicts=verdicts)


def _worst_near_error(antenna: Antenna, site: Range) -> Figure:
    # Deep in the Fresnel region the error oscillates, so the band's top need not be the worst.
    error, frequency = min(
        (near_gain_error(antenna.shape, SPEED_OF_LIGHT / f, site.length), float(f))
        for f in np.unique(np.linspace(*antenna.edges, 33))
    )
    return Figure("near_gain_error_db", "Gain error at this length", error, frequency=frequency)


def _illumination(antenna: Antenna) -> str:
    if not antenna.edge_taper:
        return "The illumination is taken as uniform; antenna.edge_taper states another."
    return f"The illumination is a parabola on a {antenna.edge_taper:g} dB pedestal."
