"""What every procedure that follows a source in the sky does."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime

import numpy as np

from boresight.core.display import show, show_angle
from boresight.core.document import KeyProblem
from boresight.core.errors import InputError
from boresight.core.numeric import FloatArray
from boresight.core.result import Figure, Result, Verdict
from boresight.measurements.radiometry.scan import across_sky
from boresight.planner.campaign import Campaign
from boresight.planner.observing.station import Station
from boresight.planner.observing.windows import Need, Visit, mount, next_visit, show_moment
from boresight.planner.procedures.noise.listening import RadiometerUser, wait_for
from boresight.planner.procedures.noise.tipping import SET_UP, UNDER_THE_SKY
from boresight.planner.readings import Reading
from boresight.planner.steps import Step, Tags
from boresight.ranges.sky import positions
from boresight.ranges.sky.observatory import Elevation
from boresight.ranges.sky.source import Source

LEAST_SIGNAL_TO_NOISE = 20.0


class Tracker(RadiometerUser):
    """It waits for its source to be within reach, and follows it on an azimuth-elevation mount."""

    min_elevation: Elevation | None = None
    """Defaults to the observatory's horizon."""

    @abstractmethod
    def need(self, station: Station) -> Need:
        """What to follow, how widely and for how long."""

    @abstractmethod
    def observe(self, station: Station, visit: Visit) -> Iterator[Step]:
        """The steps, once the source is there."""

    @abstractmethod
    def prospects(self, station: Station, visit: Visit) -> Result:
        """How good the measurement will be."""

    def visit(self, station: Station, after: float) -> Visit:
        found = next_visit(station.campaign, station.located_site(), self.need(station), after)
        return found.thinned(station.beamwidth)

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        return self.steps_from(campaign, campaign.start.timestamp())

    def steps_from(self, campaign: Campaign, begins: float) -> Iterator[Step]:
        station = self.station(campaign)
        visit = self.visit(station, begins)
        yield from wait_for(visit.begins, begins, f"for {self.need(station).title}")
        yield from self.begin(campaign)
        yield from self.observe(station, visit)

    def assess(self, campaign: Campaign) -> Result:
        station = self.station(campaign)
        need, doubts = self.need(station), tuple(self.warnings(campaign))
        try:
            visit = self.visit(station, campaign.start.timestamp())
        except KeyProblem as error:
            if error.key != "source":
                raise
            advice = error.problem[0].upper() + error.problem[1:]
            verdict = Verdict(
                f"Time to follow {need.title}", 0, "at least", need.duration, "s", advice
            )
            return Result("", verdicts=(verdict,), warnings=(advice,))
        figures = (
            Figure("first_window", f"First window on {need.title}", show_moment(visit.begins)),
            Figure("source_elevation_deg", "Its elevation then", math.degrees(visit.elevation[0])),
        )
        plain = Result("", figures, warnings=doubts, notes=station.assumptions)
        return plain + self.prospects(station, visit)

    def warnings(self, campaign: Campaign) -> Iterator[str]:
        beam = self.station(campaign).beamwidth
        for name, axis in zip(("azimuth", "elevation"), mount(campaign), strict=True):
            if axis.tolerance > beam / 8:
                yield (
                    f"The beam is {show_angle(beam)} wide, and the {name} may stop "
                    f"{show_angle(axis.tolerance)} from its aim. Narrow axes.{name}.tolerance."
                )

    def seconds(self, station: Station, stops: int, travel: float) -> float:
        """Generously, for so many readings and so many radians on the sky between them all."""
        azimuth, elevation = mount(station.campaign)
        if not (azimuth.motorized and elevation.motorized):
            raise InputError("following a source needs motors on both azimuth and elevation.")
        ranged = 2 if station.campaign.radiometer.attenuator_step else 1
        each = ranged * self.dwell + max(azimuth.settle, elevation.settle) + 0.5
        slews = (2 * math.pi + 3 * travel) / min(azimuth.speed, elevation.speed)
        return SET_UP / 2 + stops * each + slews

    def face_the_sky(self, campaign: Campaign, target: Tags) -> Iterator[Step]:
        """`target` tells a rehearsal what the campaign knows of the source."""
        blank = dict.fromkeys(("name", "flux", "width", "declination", "longitude"), "")
        said = {f"target_{key}": value for key, value in {**blank, **target}.items()}
        return self.connect_antenna(campaign, UNDER_THE_SKY, {"scene": "open sky", **said})


def described(station: Station, source: Source) -> Tags:
    """What is typed of a source, and the Sun's flux if it is known for the day."""
    said: dict[str, str | float] = {"name": source.name}
    flux = station.for_planning(source).flux if station.site.solar_flux else source.flux
    if flux:
        said["flux"] = flux.value
    if source.diameter:
        said["width"] = source.diameter.value
    if source.right_ascension is not None and source.declination is not None:
        said |= {"right_ascension": source.right_ascension, "declination": source.declination}
    return said


def midway(readings: Sequence[Reading], dwell: float) -> tuple[datetime, float]:
    """The mean time and elevation of some readings."""
    time = float(np.mean([reading.time.timestamp() for reading in readings])) + dwell / 2
    elevation = float(np.mean([reading.position["elevation"] for reading in readings]))
    return datetime.fromtimestamp(time, UTC), elevation


def offsets(
    station: Station, body: positions.Body, readings: Sequence[Reading], dwell: float
) -> tuple[FloatArray, FloatArray]:
    """On the sky, from where the source was in the middle of each reading to the read-back."""
    times = [reading.time.timestamp() + dwell / 2 for reading in readings]
    azimuth, elevation = positions.apparent(body, station.site, times)
    at = np.array([[r.position["azimuth"], r.position["elevation"]] for r in readings]).T
    return across_sky(at[0] - azimuth, elevation, at[1] - elevation), at[1] - elevation


def audible(station: Station, rise: float, cold: float, seconds: float) -> Result:
    """The rise on a source, and whether it stands out of the noise of so many seconds."""
    noise = math.hypot(station.noise(cold, seconds), station.noise(cold + rise, seconds))
    advice = "Take more samples or cycles, widen the bandwidth, or use a stronger source."
    verdict = Verdict(
        "Signal to noise", rise / noise, "at least", LEAST_SIGNAL_TO_NOISE, "", advice
    )
    figure = Figure("expected_rise_k", "Rise of antenna temperature", rise)
    warnings: tuple[str, ...] = ()
    system = cold + (station.radiometer.receiver_temperature or 0.0)
    if rise > 10 * system and not station.radiometer.attenuator_step:
        warnings = (
            f"A rise of {show(rise, 'K')} may well saturate the detector. "
            "Give [radiometer] a linear_range and an attenuator_step.",
        )
    return Result("", (figure,), (verdict,), warnings)
