"""Criteria on the source antenna and on the ground beneath the path."""

import math

from boresight.core.display import show
from boresight.core.document import KeyProblem
from boresight.core.numeric import SPEED_OF_LIGHT
from boresight.core.result import Figure, Result, Verdict
from boresight.planner.antenna import Antenna
from boresight.ranges import ground
from boresight.ranges.kinds import Range

EVEN_ILLUMINATION = 0.37  # d·D/(λR) at which a tapered source is 0.25 dB down at the rim
FIRST_NULL = 1.5  # a tapered source's first null, in λ/d radians
TAPER_LIMIT_DB = 0.25


def source_window(antenna: Antenna, site: Range) -> Result:
    """The source must light the aperture evenly and, if elevated, keep its beam off the ground."""
    low, high = antenna.edges
    largest = EVEN_ILLUMINATION * SPEED_OF_LIGHT / high * site.length / max(antenna.aperture)
    figures = [Figure("source_diameter_max_m", "Largest source aperture", largest, frequency=high)]
    verdicts = []
    source = site.source_diameter
    if source is not None:
        advice = f"Use a source of at most {show(largest, 'm')}, or lengthen the range."
        verdicts.append(
            Verdict(
                "Source lights the aperture evenly", source, "at most", largest, "m", advice, high
            )
        )
    if site.kind == "elevated":
        height = antenna_height(site)
        smallest = FIRST_NULL * SPEED_OF_LIGHT / low * site.length / height
        figures.insert(
            0, Figure("source_diameter_min_m", "Smallest source aperture", smallest, frequency=low)
        )
        needed = height * smallest / largest
        advice = f"No one source suits the band. Raise the antenna to {show(needed, 'm')}"
        advice += ", or change sources within the band." if low < high else "."
        verdicts.append(
            Verdict("Height that admits a source", height, "at least", needed, "m", advice, low)
        )
        if source is not None:
            advice = f"Use a source of at least {show(smallest, 'm')}, or raise the antenna."
            verdicts.append(
                Verdict(
                    "Source beam clears the ground", source, "at least", smallest, "m", advice, low
                )
            )
    return Result("Source", tuple(figures), tuple(verdicts))


def antenna_height(site: Range) -> float:
    if site.antenna_height is None:
        raise KeyProblem("range.antenna_height", f'the {site.kind} kind needs it, like "8 m".')
    return site.antenna_height


def source_height(site: Range, frequency: float) -> float:
    """The height that is typed, or else the one that this kind of range calls for."""
    if site.source_height is not None:
        return site.source_height
    if site.kind != "ground-reflection":
        return antenna_height(site)
    return ground.first_lobe_source_height(
        SPEED_OF_LIGHT / frequency, site.length, antenna_height(site)
    )


def ground_reflection(antenna: Antenna, site: Range) -> Result:
    """The source height that puts the first lobe on the antenna, and the ground that it needs."""
    low, high = antenna.edges
    height, tall = antenna_height(site), antenna.aperture[-1]
    ideal = {
        f: ground.first_lobe_source_height(SPEED_OF_LIGHT / f, site.length, height)
        for f in (low, high)
    }
    grazing = {f: ground.grazing_angle(site.length, source_height(site, f), height) for f in ideal}
    roughness = ground.max_roughness(SPEED_OF_LIGHT / high, grazing[high], site.smoothness_factor)
    taper = ground.vertical_taper_db(tall, height)
    bounce = ground.specular_distance(site.length, source_height(site, low), height)
    figures = [
        Figure("source_height_m", "Source height", ideal[low], frequency=low),
        Figure("grazing_angle_deg", "Grazing angle", math.degrees(grazing[low]), frequency=low),
        Figure("specular_distance_m", "Bounce point from the source", bounce, frequency=low),
        Figure("vertical_taper_db", "Vertical taper", taper),
        Figure("max_roughness_m", "Tallest bump allowed", roughness, frequency=high),
    ]
    if low < high:
        figures.insert(
            1, Figure("source_height_min_m", "Lowest source height", ideal[high], frequency=high)
        )
    enough = math.pi * tall / (4 * math.acos(10 ** (-TAPER_LIMIT_DB / 20)))
    advice = f"Raise the antenna to {show(enough, 'm')}."
    verdicts = [Verdict("Vertical taper", taper, "at most", TAPER_LIMIT_DB, "dB", advice)]
    if site.source_height is not None:
        # The lobe's peak moves up as the source comes down; it should stay near the aperture.
        miss, worst = max(
            (abs(height * h / site.source_height - height), f) for f, h in ideal.items()
        )
        advice = f"Set the source at {show(ideal[worst], 'm')} for {show(worst, 'Hz')}."
        verdicts.append(
            Verdict(
                "Lobe peak off the antenna's centre", miss, "at most", tall / 4, "m", advice, worst
            )
        )
    if site.source_diameter is not None:
        advice = "The source would touch the ground. Use a smaller one, or lengthen the range."
        lowest = source_height(site, high)
        verdicts.append(
            Verdict(
                "Source clears the ground",
                lowest,
                "at least",
                site.source_diameter / 2,
                "m",
                advice,
                high,
            )
        )
    if site.roughness is not None:
        advice = f"Grade the ground to {show(roughness, 'm')}."
        verdicts.append(
            Verdict("Roughness", site.roughness, "at most", roughness, "m", advice, high)
        )
    return Result("Ground reflection", tuple(figures), tuple(verdicts))
