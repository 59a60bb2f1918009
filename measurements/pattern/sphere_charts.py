"""Pictures of a pattern over the sphere."""

import numpy as np

from boresight.core.charts import Chart, LineChart, MapChart, SurfaceChart, Trace
from boresight.core.numeric import field_db, power_db, wrap_angle
from boresight.measurements.pattern.cuts import cut_charts
from boresight.measurements.pattern.interpolation import Interpolator, unit_vectors
from boresight.measurements.pattern.planes import Plane, co_and_cross

_DEPTH_DB, _FLOOR_DB = 40.0, -60.0
_LEVELS = {
    "directivity": "Directivity (dBi)",
    "gain": "Gain (dBi)",
    "realized gain": "Realized gain (dBi)",
}


def sphere_charts(between: Interpolator, planes: tuple[Plane, Plane]) -> tuple[Chart, ...]:
    """The solid, the contour map, the principal cuts and, if there are phases, their components."""
    cuts = {plane.name: plane.cut for plane in planes if plane.cut}
    quantity = _LEVELS.get(between.pattern.scale, _LEVELS["gain"])
    charts = (*_overviews(between), *(cut_charts(cuts, quantity) if cuts else ()))
    if between.pattern.e_theta is None or not between.pattern.phased or not cuts:
        return charts
    traces = []
    for plane in planes:
        order = np.argsort(angle := wrap_angle(plane.angle))
        parts = field_db(co_and_cross(between, plane.theta, plane.phi)) - power_db(
            between.peak.power
        )
        co, cross = np.where(between.trusted(plane.theta, plane.phi), parts, np.nan)[:, order]
        traces.append(Trace(np.degrees(angle[order]), co, f"{plane.name}, co-polar"))
        if (cross > _FLOOR_DB).any():
            traces.append(Trace(traces[-1].x, cross, f"{plane.name}, cross-polar", "dashed"))
    level = "Level below peak (dB)"
    return (
        *charts,
        LineChart("Co- and cross-polar", "Angle (°)", level, tuple(traces), (_FLOOR_DB, 2)),
    )


def _overviews(between: Interpolator) -> tuple[Chart, Chart]:
    grid, peak = between.grid, between.peak
    rings = int(np.clip(grid.theta.size, 61, 181))
    theta = np.linspace(grid.theta[0], grid.theta[-1], rings)
    start, stop = (0.0, 2 * np.pi) if grid.closed else (grid.phi[0], grid.phi[-1])
    phi = np.linspace(start, stop, min(2 * rings - 1, 181))
    label = _LEVELS.get(between.pattern.scale, "Level below peak (dB)")
    top = float(power_db(peak.power)) if between.pattern.scale in _LEVELS else 0.0
    level = power_db(between.power(theta[:, None], phi) / peak.power) + top
    doubtful = ~between.trusted(theta[:, None], phi)
    span = (top - _DEPTH_DB, top)
    shown = np.where(doubtful, span[0], np.clip(level, *span))
    points = unit_vectors(theta[:, None], phi)[0] * ((shown - span[0]) / _DEPTH_DB)[..., None]
    x, y, z = np.moveaxis(points, -1, 0)
    mark = Trace(np.degrees([peak.phi]), np.degrees([peak.theta]), "peak", "points")
    return (
        SurfaceChart("Pattern in three dimensions", x, y, z, shown, label, span),
        MapChart(
            "Contour map",
            "φ (°)",
            "θ (°)",
            label,
            np.degrees(phi),
            np.degrees(theta),
            level,
            span,
            (mark,),
            (top - 20, top - 10, top - 3),
            doubtful=doubtful if doubtful.any() else None,
        ),
    )
