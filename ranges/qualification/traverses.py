"""One pass of a probe through the zone, and what its ripple says."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from boresight.core import fields
from boresight.core.document import Section
from boresight.core.numeric import FloatArray, field_db
from boresight.core.result import Figure
from boresight.core.uncertainty import Budget
from boresight.ranges.ground import Polarization
from boresight.ranges.qualification import judging
from boresight.ranges.qualification.ripple import NOISE_CREST, Ripple, phase_slope, strongest_wave
from boresight.ranges.qualification.samples import LineFile, Samples, Signal

Direction: TypeAlias = Literal["transverse", "longitudinal", "vertical"]

_FAST_CYCLES = 3  # of ripple along a traverse: more than a quartic can follow
_NEAREST_SOURCE = 2  # lengths of the traverse


class Traverse(Section):
    """One pass of the probe, held at one aspect and polarization."""

    file: LineFile
    """Columns `position_m` and `level_db`, and perhaps `phase_deg` and `frequency_hz`."""
    direction: Direction = "transverse"
    polarization: Polarization | None = None
    aspect: fields.Angle | None = None
    """How far the probe is turned from the source."""
    boresight_level: Signal | None = None
    """The reading with the probe aimed at the source. Without it, a traverse at aspect 0 serves."""
    name: str = ""
    """Tells parallel lines apart. Traverses that differ only in aspect are judged together."""

    @property
    def place(self) -> str:
        return judging.place_of(self.name, f"{self.direction} line", self.polarization)


@dataclass(frozen=True, eq=False)
class Crossing:
    """A traverse worked out. `stray` and `boresight` are voltages at each frequency.

    It is `swamped` where the stray is the stronger wave, so that the ripple is the direct one.
    """

    traverse: Traverse
    samples: Samples
    split: Ripple
    boresight: FloatArray
    swamped: np.ndarray
    ahead: Samples
    """The same line with the probe aimed at the source, or else `samples` itself."""

    @property
    def position(self) -> FloatArray:
        return self.samples.places[:, 0]

    @property
    def stray(self) -> FloatArray:
        return np.where(self.swamped, self.split.trend.mean(axis=0), self.split.swing)

    @property
    def reflectivity_db(self) -> FloatArray:
        return field_db(self.stray / self.boresight)

    @property
    def level_db(self) -> FloatArray:
        return field_db(self.split.trend.mean(axis=0) / self.boresight)

    def ripple_db(self, at: int) -> float:
        return float(np.ptp(field_db(self.samples.values[:, at] / self.split.trend[:, at])))


def from_elsewhere(samples: Samples, ahead: Samples) -> np.ndarray:
    """The frequencies at which the phase does not run as the direct wave's does."""
    if not samples.phased:
        return np.zeros(samples.frequency.shape, bool)
    ours, direct = (phase_slope(s.places[:, 0], s.values) for s in (samples, ahead))
    return np.asarray(np.abs(ours - direct) * np.ptp(samples.places) > 2 * np.pi)


def arrival(trace: Crossing, at: int) -> Figure:
    """The angle from the source's direction at which the strongest stray arrives."""
    samples, x = trace.samples, trace.position - trace.position.mean()
    k, along = 2 * np.pi / samples.wavelength[at], trace.traverse.direction == "longitudinal"
    field = samples.values[:, at]
    if samples.phased:
        along_it = trace.ahead.places[:, 0] - trace.position.mean()
        bend, slope, _ = np.polyfit(along_it, np.unwrap(np.angle(trace.ahead.values[:, at])), 2)
        # A close source needs a quartic, which would swallow a stray that ripples slowly.
        for degree in (4, 2):
            direct = np.exp(1j * x * (slope + bend * x))[:, None] * np.vander(x, degree + 1)
            residue = field - direct @ np.linalg.lstsq(direct, field)[0]
            across = strongest_wave(x, residue, k, bend) / k
            cycles = abs(across * k - slope) * np.ptp(x) / (2 * np.pi)
            if cycles > _FAST_CYCLES and residue.std() > trace.stray[at] / 2:
                break
        ahead = across * np.sign(slope)
    else:
        ripple = trace.split.ripple[:, at].astype(np.complex128)
        # Across a curved direct wave, the ripple quickens from one end to the other.
        reach, bend = (2 * k, 0) if along else (k, k / (2 * _NEAREST_SOURCE * np.ptp(x)))
        across = abs(strongest_wave(x, ripple, reach, bend)) / k
        ahead = 1 - across

    def degrees(shift: float) -> float:
        cosine = np.clip((ahead if along else across) + shift, -1, 1)
        return math.degrees(math.acos(cosine) if along else math.asin(cosine))

    # The peak is found to about a tenth of the traverse's beamwidth, λ/L.
    blur = 0.1 * samples.wavelength[at] / np.ptp(x)
    seen = trace.stray[at] > 2 * NOISE_CREST * trace.split.noise[at] + 1e-6 * trace.boresight[at]
    return Figure(
        "arrival_angle_deg",
        "Arrival angle of the strongest stray",
        degrees(0) if seen else None,
        Budget.of(resolution=(degrees(blur) - degrees(-blur)) / 2),
        float(samples.frequency[at]),
    )
