"""Quiet-zone tests of chambers for handsets. Each ends in a term of an uncertainty budget."""

import math
from collections.abc import Iterator
from itertools import product
from typing import Annotated, Literal, TypeAlias

import numpy as np
from pydantic import Field

from boresight.core import fields, units
from boresight.core.charts import LineChart, Trace
from boresight.core.document import KeyProblem, Section
from boresight.core.files import DataFile
from boresight.core.numeric import DB_PER_NEPER, FloatArray, field_db, power_db
from boresight.core.result import Figure, Result
from boresight.core.tables import read_table
from boresight.core.uncertainty import Budget
from boresight.ranges.ground import Polarization
from boresight.ranges.qualification import judging, needs
from boresight.ranges.qualification.judging import Finding, LevelQualification
from boresight.ranges.qualification.samples import (
    Samples,
    from_db,
    gather,
    samples_by,
    voltages,
)

Turning: TypeAlias = Literal["phi", "theta"]
Probe: TypeAlias = Literal["dipole", "loop"]

RIPPLE_POSITIONS = {"phi": 6, "theta": 7}
QUALITY_POSITIONS = 7


class Turn(Section):
    """One full turn of a probe whose own pattern is a circle."""

    file: Annotated[Samples, samples_by("angle", units.ANGLE)]
    """Columns `angle_deg` and `level_db`, and perhaps `frequency_hz`."""
    axis: Turning
    probe: Probe
    radial: Annotated[fields.Offset, fields.NOT_NEGATIVE] = 0.0
    """From the axis of rotation to the probe."""
    axial: fields.Offset = 0.0
    """Along that axis, from the zone's centre."""
    bearing: fields.Angle = 0.0
    """The angle at which the probe is nearest the measuring antenna."""

    @property
    def position(self) -> str:
        out = f"{self.radial:g} m out at {math.degrees(self.bearing):g}°" if self.radial else None
        return judging.place_of(out, f"{self.axial:+g} m along" if self.axial else None) or "centre"


class OtaRipple(LevelQualification):
    """The ripple test, after the CTIA test plan: a dipole and a loop turned in the zone."""

    distance: fields.Length
    """From the zone's centre to the measuring antenna."""
    turn: Annotated[tuple[Turn, ...], fields.ONE_OR_MORE, Field(min_length=1)]
    frequency: fields.Frequency | None = None
    limit: fields.Loss = 0.5
    """The share of your uncertainty budget that the chamber may take."""
    max_step: fields.AngleStep = math.radians(2)
    probe_asymmetry: fields.Loss = 0.1
    """How far the probes' patterns may be from a circle, either way."""

    def reduce(self) -> Result:
        names = [judging.place_of(f"{t.axis} axis", t.probe, t.position) for t in self.turn]
        corrected = [self._corrected(turn) for turn in self.turn]
        places = judging.distinct(names, "turn")
        findings = list(map(self._finding, places, self.turn, corrected))
        worst, at = judging.worst_of(findings)
        samples, power = corrected[findings.index(worst)]
        level = power_db(power[:, at])
        figures = (
            judging.worst_figure("ripple_uncertainty_db", "Ripple, as a budget's term", findings),
            Figure("ripple_db", "Ripple there, peak to peak", float(np.ptp(level))),
            *judging.where_worst(findings),
        )
        trace = Trace(np.degrees(samples.places[:, 0]), level, worst.place)
        chart = LineChart("Worst turn", "Angle (°)", "Level about the mean (dB)", (trace,))
        method = (
            "over-the-air ripple test. Each turn is corrected for the probe's changing distance; "
            "the term is 10·log(1 + s), where s is the surface standard deviation of the power."
        )
        spectrum = judging.envelope("ripple_uncertainty_db", "Ripple term", findings)
        found = Result("", figures, charts=(chart,), spectrum=spectrum)
        return self.judged("Over-the-air ripple", method, findings) + found

    def _corrected(self, turn: Turn) -> tuple[Samples, FloatArray]:
        """The turn, and its power over its mean, as if the probe had kept its distance."""
        if turn.radial >= self.distance:
            raise KeyProblem("distance", "the probe would reach the antenna. Check each radial.")
        samples = turn.file.tuned(self.frequency).complete(fewest=4)
        nearer = 2 * self.distance * turn.radial * np.cos(samples.places - turn.bearing)
        power = np.abs(samples.values) ** 2 * (
            self.distance**2 + turn.radial**2 + turn.axial**2 - nearer
        )
        return samples, power / power.mean(axis=0)

    def _finding(self, place: str, turn: Turn, corrected: tuple[Samples, FloatArray]) -> Finding:
        samples, power = corrected
        angle = np.sort(samples.places[:, 0] % math.tau)
        # Turning in θ passes through the poles, which stand for little of the sphere.
        weight = np.sin(samples.places) if turn.axis == "theta" else 1.0
        spread = np.sqrt(np.sum(((power - 1) * weight) ** 2, axis=0) / (len(power) - 1))
        budget = Budget.of(
            probe_asymmetry=self.probe_asymmetry / math.sqrt(3), drift=self.accuracy.drift
        )
        there = {t.position for t in self.turn if (t.axis, t.probe) == (turn.axis, turn.probe)}
        gap = float(np.diff(angle, append=angle[0] + math.tau).max())
        wanted = (
            needs.all_there(len(there), RIPPLE_POSITIONS[turn.axis]),
            needs.fine_enough(math.degrees(gap), math.degrees(self.max_step), "°"),
            *needs.clear_of(self.noise_floor, field_db(samples.values).min(axis=0)),
        )
        advice = "Look first at the positioner and the cable, which turn with the probe."
        value = power_db(1 + spread)
        return Finding(
            "Ripple", place, samples.frequency, value, self.limit, budget, wanted, advice
        )


def orientations(max_tilt: float = math.pi) -> Iterator[tuple[float, float]]:
    """Tilt and roll in steps of 45°, with each pole once."""
    for tilt, roll in product(range(0, 181, 45), range(0, 360, 45)):
        if math.radians(tilt) <= max_tilt + 1e-9 and (tilt % 180 or not roll):
            yield math.radians(tilt), math.radians(roll)


def _read_attitudes(file: DataFile) -> Samples:
    table = read_table(file)
    angles = [table.column(stem, units.ANGLE) for stem in ("tilt", "roll")]
    stem = next((stem for stem in ("eirp", "trp") if table.has(stem)), None)
    level = from_db(table, stem) if stem else voltages(table)[0]
    return gather(table, [table.numbers("position"), *angles], level)


class Attitudes(Section):
    file: Annotated[Samples, fields.from_file(Samples, _read_attitudes)]
    """Columns `position` (1 to 7), `tilt_deg`, `roll_deg`, and `level_db`, `eirp_dbm` or
    `trp_dbm`; perhaps `frequency_hz`."""
    polarization: Polarization | None = None


class QuietZoneQuality(LevelQualification):
    """After 3GPP: the scatter of one antenna's level over seven places and many orientations."""

    readings: Annotated[tuple[Attitudes, ...], fields.ONE_OR_MORE, Field(min_length=1)]
    frequency: fields.Frequency | None = None
    limit: fields.Loss = 0.6
    """The share of your uncertainty budget that the quiet zone may take."""
    max_tilt: Annotated[fields.Angle, fields.NOT_NEGATIVE] = math.pi
    """Less than 180° where the pedestal is in the way."""

    def reduce(self) -> Result:
        sets = [entry.file.tuned(self.frequency) for entry in self.readings]
        if any(not np.array_equal(s.frequency, sets[0].frequency) for s in sets):
            raise KeyProblem("readings", "the files differ in their frequencies. Use the same.")
        places = judging.distinct([entry.polarization or "" for entry in self.readings], "file")
        findings = [self._finding(place, [s]) for place, s in zip(places, sets, strict=True)]
        whole = [self._finding("all readings", sets)] if len(sets) > 1 else findings
        at = judging.worst_of(whole)[1]
        mean = np.nanmean(np.concatenate([field_db(s.values[:, at]) for s in sets]))
        traces = tuple(
            Trace(s.places[:, 0] + 0.15 * n, field_db(s.values[:, at]) - mean, place, "points")
            for n, (place, s) in enumerate(zip(places, sets, strict=True))
        )
        found = Result(
            "",
            (
                judging.worst_figure("quality_db", "Quality of the quiet zone", whole),
                judging.where_worst(whole)[0],
            ),
            charts=(LineChart("Levels by position", "Position", "About the mean (dB)", traces),),
            spectrum=judging.envelope("quality_db", "Quality of the quiet zone", whole),
        )
        method = (
            "quality of the quiet zone: the standard deviation, in dB, of a directive antenna's "
            "level over positions, orientations and polarizations."
        )
        judged = findings if whole is findings else [*findings, *whole]
        return self.judged("Quiet-zone quality", method, judged) + found

    def _finding(self, place: str, sets: list[Samples]) -> Finding:
        level = np.concatenate([field_db(samples.values) for samples in sets])
        count = (~np.isnan(level)).sum(axis=0)
        if count.min() < 2:
            raise KeyProblem("readings", "a scatter needs two readings or more. Measure more.")
        spread = np.nanstd(level, axis=0, ddof=1)
        wanted = np.array(
            [(n + 1, *o) for n in range(QUALITY_POSITIONS) for o in orientations(self.max_tilt)]
        )
        present = np.concatenate([_matches(wanted, samples) for samples in sets])
        absent = ""
        for position, tilt, roll in np.tile(wanted, (len(sets), 1))[~present.all(axis=1)][:1]:
            absent = (
                f"number {position:g}, tilt {math.degrees(tilt):g}°, roll {math.degrees(roll):g}°"
            )
        noise = None
        if self.noise_floor is not None:
            noise = (
                DB_PER_NEPER * 10 ** ((self.noise_floor - np.nanmin(level, axis=0)) / 20) / 2**0.5
            )
        budget = Budget.of(
            sampling=spread / np.sqrt(2 * (count - 1)), noise=noise, drift=self.accuracy.drift
        )
        needed = (
            needs.all_there(present.sum(axis=0).astype(float), len(present), absent),
            *needs.clear_of(self.noise_floor, np.nanmin(level, axis=0)),
        )
        advice = "Shrink the zone or lengthen the range, and check what the positioner hides."
        return Finding(
            "Quality", place, sets[0].frequency, spread, self.limit, budget, needed, advice
        )


def _matches(wanted: FloatArray, samples: Samples) -> np.ndarray:
    """Whether each wanted position and orientation has a reading, at each frequency."""
    apart = wanted[:, None, :] - samples.places
    at_pole = np.abs(np.sin(wanted[:, 1:2])) < 0.01
    rolled = at_pole | (np.abs(np.sin(apart[..., 2] / 2)) < 0.01)
    same = (np.abs(apart[..., :2]) < 0.02).all(axis=-1) & rolled
    return np.asarray(same @ ~np.isnan(samples.values))
