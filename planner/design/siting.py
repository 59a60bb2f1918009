"""Whether a range fits its site, and what the things that stand there will do to it."""

import math
from collections.abc import Iterator
from operator import attrgetter

from boresight.core.charts import Callout, Drawing, Outline
from boresight.core.display import show
from boresight.core.result import Figure, Result, Table, Verdict
from boresight.planner.design.kinds.outdoors import OpenDesign
from boresight.planner.design.study import Study
from boresight.ranges.drawing import sketch
from boresight.ranges.drawing.outdoors import draw_site
from boresight.ranges.kinds import GroundReflection
from boresight.ranges.obstacles import Intrusion
from boresight.ranges.site import Site

_DRAWN_ECHOES, _NAMED = 3, 10  # the loudest


def fit_verdicts(study: Study) -> Iterator[Verdict]:
    """The site's limits, its boundary and its keep-out areas."""
    site = study.site
    if site is None:
        return
    extent = study.design.extent()
    for side in ("length", "width", "height"):
        if limit := getattr(site, f"max_{side}"):
            advice = "The site has no room for it. Remove [range] to search for one that fits."
            yield Verdict(f"Overall {side}", getattr(extent, side), "at most", limit, "m", advice)
    barred = [one for one in site.survey.obstacles if one.obstacle.kind == "keep-out"]
    if site.survey.boundary is None and not barred:
        return
    import shapely

    works = shapely.union_all([shapely.Polygon(outline) for outline in study.design.works()])
    advice = "Move the source, or turn the range by site.bearing."
    if site.survey.boundary is not None:
        outside = works.difference(shapely.Polygon(site.survey.boundary)).area
        yield Verdict("Works beyond the boundary", round(outside, 6), "at most", 0, "m²", advice)
    for area in barred:
        inside = works.intersection(shapely.Polygon(area.corners)).area
        yield Verdict(f"Works in {area.name}", round(inside, 6), "at most", 0, "m²", advice)


def clearance_verdicts(study: Study) -> Iterator[Verdict]:
    """For each obstacle that intrudes, or else the nearest, where the Fresnel zones are widest."""
    low, site = study.design.antenna.edges[0], study.design.range
    if study.site is None:
        return
    advice = "It stands in the Fresnel zones of the direct ray. Move it, or raise the antennas."
    rules = [("Zones", attrgetter("direct_zone"), study.site.clear_zones, advice)]
    if isinstance(site, GroundReflection):
        advice = "It stands on the ground that is to be graded. Move it, or move the range."
        rules.append(("Ground zones", attrgetter("ground_zone"), site.graded_zones, advice))
    for zones, order, least, advice in rules:
        for rank, one in enumerate(sorted(study.intrusions(low), key=order)):
            if rank == 0 or order(one) < least:
                label = f"{zones} clear of {one.echo.name}"
                yield Verdict(label, _zone(order(one)), "at least", least, "", advice, low)


def _zone(order: float) -> int:
    """How many whole zones lie within `order`."""
    return math.floor(order)


def surroundings(study: Study) -> Result:
    site, (low, high) = study.site, study.design.antenna.edges
    if site is None or (site.survey.boundary is None and not site.survey.obstacles):
        return Result("")
    found = study.intrusions(low)
    loudest = [
        max(pair, key=lambda one: one.echo.level_db)
        for pair in zip(found, study.intrusions(high), strict=True)
    ]
    loudest.sort(key=lambda one: -one.echo.level_db)
    result = Result(
        "", charts=(_plan(study, site, loudest),), warnings=tuple(_overflown(study, site))
    )
    if not found:
        return result
    levels = {one.echo.name: one.echo for one in loudest}
    columns = {
        "name": "Obstacle",
        "direct_zone": "Direct ray's zone",
        "ground_zone": "Ground zone",
        "echo_db": "Likely echo",
        "azimuth_deg": "Seen at azimuth",
    }
    rows = tuple(
        (
            one.echo.name,
            _zone(one.direct_zone) + 1,
            _zone(one.ground_zone) + 1,
            round(levels[one.echo.name].level_db),
            round(math.degrees(levels[one.echo.name].azimuth), 1),
        )
        for one in found
    )
    label = f"Strongest obstacle's echo ({loudest[0].echo.name})"
    figure = Figure("obstacle_echo_db", label, loudest[0].echo.level_db)
    note = "Obstacles' echoes are estimates for smooth upright walls. Probe the field to know them."
    table = Table(f"Obstacles, with their Fresnel zones at {show(low, 'Hz')}", columns, rows)
    return result + Result("", (figure,), notes=(note,), tables=(table,))


def _overflown(study: Study, site: Site) -> Iterator[str]:
    import shapely

    beam = shapely.LineString([(0, 0), (study.design.range.length, 0)])
    for area in site.survey.obstacles if not study.design.indoors else ():
        if area.obstacle.kind == "keep-out" and beam.intersects(shapely.Polygon(area.corners)):
            yield f"The beam passes over {area.name}. Check that it may."


def _plan(study: Study, site: Site, loudest: list[Intrusion]) -> Drawing:
    design = study.design
    if isinstance(design, OpenDesign):
        works = design.field().on_site([one.origin for one in loudest[:_DRAWN_ECHOES]])
    else:
        room = design.extent().corners
        works = [Outline(sketch.points(room), "zone"), Callout(sketch.points(room)[3], "the room")]
    notes = {one.echo.name: f", {one.echo.level_db:.0f} dB" for one in loudest[:_NAMED]}
    if not loudest:
        notes = {one.name: "" for one in site.survey.obstacles[:_NAMED]}
    return draw_site(site.survey, works, notes)
