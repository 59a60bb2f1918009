"""An absorber's reflectivity against a metal plate, as on an arch."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from boresight.core import fields
from boresight.core.display import show, show_angle
from boresight.core.document import KeyProblem, Section
from boresight.core.errors import InputError
from boresight.core.numeric import DB_PER_NEPER, ComplexArray, FloatArray, field_db
from boresight.core.result import Result
from boresight.core.uncertainty import Budget
from boresight.measurements.formats import NetworkFile
from boresight.measurements.network import Network
from boresight.ranges.ground import Polarization
from boresight.ranges.qualification import judging, needs
from boresight.ranges.qualification.judging import Finding, Qualification


class Sample(Section):
    """Sweeps of S21 between two horns, or of S11 with one, with nothing moved between them."""

    plate: NetworkFile
    absorber: NetworkFile
    """With the absorber laid on the plate."""
    empty: NetworkFile | None = None
    """With the plate taken away. It is subtracted, which removes the horns' coupling."""
    name: str = ""
    polarization: Polarization | None = None
    incidence: fields.Angle | None = None


class AbsorberReflectivity(Qualification):
    """The echo of the absorber over that of the bare plate."""

    sample: Annotated[tuple[Sample, ...], fields.ONE_OR_MORE, Field(min_length=1)]
    limit: fields.LevelBelow = -30.0
    gate: Annotated[fields.Duration, fields.POSITIVE] | None = None
    """Keep only the echoes that come within half of this from the plate's."""

    def reduce(self) -> Result:
        names = [
            judging.place_of(
                s.name, s.polarization, (s.incidence and show_angle(s.incidence)) or None
            )
            for s in self.sample
        ]
        findings = list(map(self._finding, judging.distinct(names, "sample"), self.sample))
        key, label = "absorber_reflectivity_db", "Reflectivity"
        bare = [f.place for f, s in zip(findings, self.sample, strict=True) if s.empty is None]
        warnings = tuple(
            f"{place}: without an empty sweep or a gate, the horns' coupling counts as echo."
            for place in bare
            if self.gate is None
        )
        found = Result(
            "",
            (judging.worst_figure(key, label, findings), *judging.where_worst(findings)),
            warnings=warnings,
            charts=judging.band_chart("Absorber reflectivity", "Below the plate (dB)", findings),
            spectrum=judging.envelope(key, label, findings),
        )
        method = (
            "absorber reflectivity: its echo over a metal plate's, each less the empty arch's"
            + (f", within a gate of {show(self.gate, 's')}." if self.gate else ".")
        )
        return self.judged("Absorber reflectivity", method, findings) + found

    def _finding(self, place: str, sample: Sample) -> Finding:
        frequency = sample.plate.frequency
        background = 0 if sample.empty is None else _echo(sample.empty, frequency)
        plate, covered = (_echo(n, frequency) - background for n in (sample.plate, sample.absorber))
        if not plate.all():
            raise InputError("it equals the empty sweep. Put the plate in.", sample.plate.name)
        noise = _noise(sample, covered / plate, np.abs(plate))
        if self.gate:
            plate, covered = _gated(frequency, plate, covered, self.gate)
        ratio = np.maximum(np.abs(covered / plate), 1e-15)
        budget = Budget.of(
            noise=DB_PER_NEPER * np.minimum(noise / ratio, 1),
            linearity=self.accuracy.linearity_db(field_db(ratio)),
            drift=self.accuracy.drift,
        )
        wanted = (needs.above_noise(field_db(2 * noise), self.limit),)
        advice = "Use thicker absorber, or check this piece for damp and damage."
        value = field_db(ratio)
        return Finding("Reflectivity", place, frequency, value, self.limit, budget, wanted, advice)


def _echo(sweep: Network, frequency: FloatArray) -> ComplexArray:
    if sweep.frequency.shape != frequency.shape or not np.allclose(sweep.frequency, frequency):
        raise InputError("its frequencies differ from the plate's. Use one sweep.", sweep.name)
    return sweep.parameter(min(sweep.ports, 2), 1)


def _noise(sample: Sample, ratio: ComplexArray, plate: FloatArray) -> FloatArray:
    """In each part of the ratio: from repeated sweeps, or else from its roughness."""
    if sample.absorber.noise is not None:
        own = sample.absorber.noise[:, -1, 0]
        return np.asarray(np.sqrt(np.mean(own**2) * (1 + (sample.empty is not None))) / plate)
    rough = np.abs(np.diff(ratio, 4))
    spread = np.median(rough) / math.sqrt(70 * 2 * math.log(2)) if rough.size > 16 else 0.0
    return np.full(ratio.shape, spread)


def _gated(
    frequency: FloatArray, plate: ComplexArray, covered: ComplexArray, gate: float
) -> tuple[ComplexArray, ComplexArray]:
    """Both sweeps through one gate, so that its errors at the band's ends nearly cancel."""
    steps, count = np.diff(frequency), 8 * frequency.size
    if steps.size < 16 or np.ptp(steps) > 0.02 * steps.mean():
        raise KeyProblem("gate", "it needs a linear sweep of over 16 points. Remove it.")
    shortest, period = 6 / float(np.ptp(frequency)), 1 / float(steps.mean())
    if not shortest <= gate < period:
        raise KeyProblem(
            "gate",
            f"this sweep can be gated from {show(shortest, 's')} to {show(period, 's')}. "
            "Choose between them, or sweep a wider band in finer steps.",
        )
    echoes = np.fft.ifft(np.array([plate, covered]) * np.kaiser(frequency.size, 3), count)
    peak = np.argmax(np.abs(echoes[0] - echoes[1]))
    late = np.abs((np.arange(count) - peak + count // 2) % count - count // 2) * period / count
    window = np.sin(np.pi / 2 * np.clip(2 - 4 * late / gate + 1, 0, 2) / 2) ** 2
    kept = np.fft.fft(echoes * window)[:, : frequency.size]
    return kept[0], kept[1]
