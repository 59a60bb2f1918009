"""The sources of one day, ranked by how well each would measure the antenna's gain."""

import math
from dataclasses import dataclass

import numpy as np

from boresight.core.charts import Chart, LineChart, PolarChart, Trace
from boresight.core.display import show_angle
from boresight.core.document import KeyProblem
from boresight.core.numeric import DB_PER_NEPER, FloatArray, power_db
from boresight.core.result import Figure, Result, Table
from boresight.core.uncertainty import propagate
from boresight.measurements.radiometry.detector import values_of
from boresight.planner.observing.station import Station
from boresight.planner.observing.windows import CLEARANCES, show_moment
from boresight.ranges.sky import positions
from boresight.ranges.sky.source import NAMES, Source

_TICK = 300.0
_INTEGRATION = 10.0  # seconds on the source, and as many beside it
_USUAL_STABILITY = 1e-3
_COLUMNS = {
    "source": "Source",
    "uncertainty_db": "Uncertainty",
    "rise_k": "Rise",
    "highest_deg": "Highest",
    "highest_at": "At (UTC)",
    "hours": "Hours",
    "remark": "Remark",
}


@dataclass(frozen=True, eq=False)
class Prospect:
    """A source's day. `uncertainty_db` is None if it cannot be used, and `remark` says why."""

    name: str
    azimuth: FloatArray
    elevation: FloatArray
    best_time: float
    hours: float
    remark: str = ""
    uncertainty_db: float | None = None
    rise: float | None = None

    def row(self) -> tuple[float | str | None, ...]:
        figures = (self.uncertainty_db, self.rise)
        highest = round(math.degrees(self.elevation.max()), 1)
        at = show_moment(self.best_time)[11:16]
        return (self.name, *figures, highest, at, round(self.hours, 1), self.remark)


def rank(station: Station) -> Result:
    """For the day from the campaign's start."""
    start = station.campaign.start.timestamp()
    times = start + np.arange(0, 86400 + _TICK, _TICK)
    tracks = {
        name: positions.apparent(Source(name=name).body, station.site, times) for name in NAMES
    }
    prospects = sorted(
        (_prospect(station, name, times, tracks) for name in NAMES),
        key=lambda one: one.uncertainty_db or math.inf,
    )
    best = prospects[0]
    zenith = math.pi / 2
    figures = (
        Figure("best_source", "Best source for gain", best.name if best.uncertainty_db else None),
        Figure("best_source_uncertainty_db", "Its standard uncertainty", best.uncertainty_db),
        Figure(
            "zenith_loss_db",
            "Air's loss at the zenith",
            station.site.loss_db(station.frequency, zenith).value,
        ),
        Figure(
            "zenith_temperature_k",
            "Brightness of the zenith",
            station.site.sky_temperature(station.frequency, zenith).value,
        ),
    )
    notes = (
        "A source's uncertainty is that of its flux, its size, the air, and the radiometer's noise "
        f"and drift, for {_INTEGRATION:g} s at its highest. The calibration adds to it.",
        *station.assumptions,
    )
    table = Table("Sources in the sky", _COLUMNS, tuple(one.row() for one in prospects))
    charts = _tracks(prospects, times, station.site.horizon)
    return Result("", figures, notes=notes, charts=charts, tables=(table,))


def _prospect(
    station: Station, name: str, times: FloatArray, tracks: dict[str, tuple[FloatArray, FloatArray]]
) -> Prospect:
    azimuth, elevation = tracks[name]
    axis = station.campaign.axes.get("elevation")
    low, high = axis.limits if axis else (0.0, math.pi / 2)
    lowest = max(station.site.horizon, low)
    usable, remark = (elevation >= lowest) & (elevation <= high), ""
    if not usable.any():
        remark = (
            "below the horizon" if elevation.max() <= 0 else f"stays under {show_angle(lowest)}"
        )
    for other in CLEARANCES.keys() - {name}:
        apart = positions.separation(tracks[name], tracks[other])
        usable &= (apart >= CLEARANCES[other]) | (tracks[other][1] < 0)
        remark = remark or ("" if usable.any() else f"too near the {other}")
    top = int(np.argmax(np.where(usable, elevation, elevation - 10)))
    day = (name, azimuth, elevation, float(times[top]), usable[1:].sum() * _TICK / 3600)
    if remark:
        return Prospect(*day, remark)
    try:
        signal = station.signal(Source(name=name), times[top], elevation[top])
    except KeyProblem:
        return Prospect(*day, "no flux model at this frequency")
    rise, cold = station.rise(signal), station.cold_sky(elevation[top])
    flux = propagate(lambda x: {"db": power_db(signal.received(x)[0] * 1e26)}, signal.inputs)["db"]
    drift = (station.radiometer.gain_stability or _USUAL_STABILITY) * station.radiometer.exposed(
        cold
    )
    blur = math.hypot(*(station.noise(t, _INTEGRATION) for t in (cold, cold + rise)), drift) / rise
    figures = signal.received(values_of(signal.inputs))[1]
    remarks = {
        "quiet Sun assumed": name == "Sun" and not station.site.solar_flux,
        "wider than the beam": figures["size_factor"] > 1.39,
        "polarized": signal.polarized > 0,
        "faint": blur > 0.05,
    }
    return Prospect(
        *day,
        "; ".join(text for text, holds in remarks.items() if holds),
        math.hypot(float(flux.budget.u or 0.0), blur * DB_PER_NEPER / 2),
        rise,
    )


def _tracks(prospects: list[Prospect], times: FloatArray, horizon: float) -> tuple[Chart, ...]:
    hours = (times - times[0]) / 3600
    risen = [one for one in prospects if one.elevation.max() > 0]
    heights = [np.where(one.elevation > 0, np.degrees(one.elevation), np.nan) for one in risen]
    limit = Trace(hours[[0, -1]], np.full(2, math.degrees(horizon)), "lowest usable", "limit")
    return (
        LineChart(
            "Elevation of the sources",
            f"Hours from {show_moment(times[0])}",
            "Elevation (°)",
            (*(Trace(hours, h, one.name) for one, h in zip(risen, heights, strict=True)), limit),
            (0, 90),
        ),
        PolarChart(
            "Tracks, by azimuth east of north",
            "Angle from the zenith (°)",
            tuple(
                Trace(one.azimuth, 90 - h, one.name) for one, h in zip(risen, heights, strict=True)
            ),
            (0, 90),
        ),
    )
