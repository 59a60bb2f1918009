"""What the near-field ranges share."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import TypeVar

from boresight.core.display import show, show_angle, show_duration
from boresight.core.numeric import SPEED_OF_LIGHT
from boresight.core.result import Figure, Result, Verdict
from boresight.planner.design.base import Design
from boresight.planner.design.brief import Brief, Keys, metres
from boresight.planner.design.kinds.indoors import PYRAMIDS_NOTE
from boresight.ranges import scanning
from boresight.ranges.absorber import pyramid_db
from boresight.ranges.distortion import Distortion, truncated, undistorted
from boresight.ranges.extent import Extent
from boresight.ranges.kinds import Scanner
from boresight.ranges.link import path_loss_db
from boresight.ranges.scanning import LEAST_WAVELENGTHS
from boresight.ranges.strays import Stray

R = TypeVar("R", bound=Scanner, covariant=True)

WIDER = (1.0, 1.5, 2.5, 4.0)  # scans to try, as margins past the antenna over the least


@dataclass(frozen=True)
class Line:
    """A straight run of the probe, `distance` in front of an antenna `side` long."""

    side: float
    distance: float
    travel: float
    wanted: float
    angle: float


class ScannerDesign(Design[R]):
    @abstractmethod
    def raster(self) -> tuple[int, int, float, float]:
        """Points in a row and rows in the scan, and the seconds of motion for a step in each."""

    @property
    def seconds(self) -> float:
        """For both of the probe's polarizations, turning back at each row's end."""
        points, rows, along, between = self.raster()
        return 2 * (
            rows * (points * self.range.dwell + (points - 1) * along) + (rows - 1) * between
        )

    def strays(self, frequency: float) -> list[Stray] | None:
        """At worst, the beam's whole echo from the absorber counts."""
        if self.range.absorber is None:
            return None
        level = float(pyramid_db(self.range.absorber * frequency / SPEED_OF_LIGHT))
        return [Stray("room", level, math.pi / 2)]

    def obstacle_to_prediction(self) -> str | None:
        failed = next((v for v in self.criteria().verdicts if not v.passed), None)
        if failed and not failed.label.startswith("Scan"):
            return "the probe is too near or its step too coarse"
        return None

    def transfer_db(self, frequency: float) -> float:
        """Near an aperture, a probe takes no more than its own area's share of the power."""
        wavelength = SPEED_OF_LIGHT / frequency
        share = 20 * math.log10(self.antenna.shape.directivity(wavelength))
        return -max(path_loss_db(wavelength, self.range.length), share)

    def reradiation(self, frequency: float) -> float:
        """It is not predicted: it depends on the probe's flange and its absorber."""
        return -math.inf

    def details(self) -> Result:
        points, rows, *_ = self.raster()
        figures = (
            Figure("scan_points", "Points, for each polarization", points * rows),
            Figure("scan_time_s", "Scan time", round(self.seconds)),
        )
        notes = [
            f"Stopping at each point, both polarizations take {show_duration(self.seconds)}. A "
            "campaign's schedule goes by its own axes and sweeps instead.",
            "The probe's pattern and position, and its echo from the antenna, are not predicted.",
        ]
        notes += [PYRAMIDS_NOTE] if self.range.absorber else []
        return Result("", figures, notes=tuple(notes), leading=("scan_time_s",))

    def _separation(self, gap: float) -> Verdict:
        least = LEAST_WAVELENGTHS * self.wavelengths[0]
        advice = f"Make length {show(self.range.length + least - gap, 'm')}."
        return Verdict(
            "Probe 3λ from the antenna", gap, "at least", least, "m", advice, self.antenna.edges[0]
        )

    def _line(self, side: float, travel: float | None, angle: float) -> Line:
        distance, probe = self.range.length, self.range.probe_width
        wanted = scanning.scan_length(side, distance, angle, probe)
        travel = travel or wanted
        return Line(
            side, distance, travel, wanted, scanning.valid_angle(side, distance, travel, probe)
        )

    def _linear(self, lines: dict[str, Line], typed_travel: bool, step: float | None) -> Result:
        high, largest = self.antenna.edges[1], scanning.largest_step(self.wavelengths[1])
        figures = [
            Figure(f"scan_{name}_m", f"Scan {name} needed", line.wanted)
            for name, line in lines.items()
        ]
        angle = math.degrees(min(line.angle for line in lines.values()))
        figures += [
            Figure("scan_step_m", "Largest step", largest, frequency=high),
            Figure("valid_angle_deg", "Pattern valid to", angle),
        ]
        verdicts = []
        for name, line in lines.items() if typed_travel else ():
            advice = f"It is valid to {show_angle(line.angle)}. Scan farther, or lower valid_angle."
            verdicts.append(
                Verdict(f"Scan {name}", line.travel, "at least", line.wanted, "m", advice)
            )
        if step:
            advice = f"A coarser step aliases. Make it {show(largest, 'm')}."
            verdicts.append(Verdict("Step", step, "at most", largest, "m", advice, high))
        return Result("", tuple(figures), tuple(verdicts))

    def _samples(self, line: Line, step: float | None) -> tuple[int, float]:
        """Along a line, and the seconds from one to the next."""
        step = step or scanning.largest_step(self.wavelengths[1])
        return math.ceil(line.travel / step - 1e-9) + 1, step / self.range.speed

    def _room(self, length: float, width: float, height: float) -> Extent:
        margin = 2 * ((self.range.absorber or 0) + 2 * self.wavelengths[0])
        return Extent(
            length + margin,
            width + margin,
            height + margin,
            (margin + length - self.range.length) / 2,
        )

    def _cut(self, upward: bool, line: Line | None, frequency: float) -> Distortion:
        shape = self.antenna.shape.turned if upward else self.antenna.shape
        wavelength = SPEED_OF_LIGHT / frequency
        if line is None:
            return undistorted(shape, wavelength)
        return truncated(shape, wavelength, line.distance, line.travel).within(line.angle)


def scanner_keys(brief: Brief, length: float, thickness: float) -> Keys:
    return {
        "length": metres(length),
        "absorber": metres(thickness),
        "dwell": f"{brief.dwell:.10g} s",
    }


def travel_key(brief: Brief, end: int, distance: float) -> str:
    side = brief.most(lambda antenna: antenna.aperture[end])
    return metres(scanning.scan_length(side, distance, brief.valid_angle))


def angle_key(brief: Brief) -> Keys:
    return {"valid_angle": f"{math.degrees(brief.valid_angle):.10g} deg"}
