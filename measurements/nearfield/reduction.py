"""What the three near-field methods share: from scans to figures, frequency by frequency."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Self, TypeVar

import numpy as np
from pydantic import model_validator

from boresight.core import fields
from boresight.core.charts import LineChart
from boresight.core.display import show
from boresight.core.document import KeyProblem
from boresight.core.errors import InputError
from boresight.core.numeric import DB_PER_NEPER, field_db, power_db
from boresight.core.progress import track
from boresight.core.result import Figure, Result
from boresight.core.uncertainty import Budget, Uncertain
from boresight.measurements.calibration import StandardGain, gain_at
from boresight.measurements.formats import NetworkFile
from boresight.measurements.nearfield import checks, corrections, findings
from boresight.measurements.nearfield.budget import altered_scans, combined
from boresight.measurements.nearfield.field import FarField
from boresight.measurements.nearfield.findings import Findings
from boresight.measurements.nearfield.options import TransformOptions
from boresight.measurements.nearfield.probe import Probe, ideal_probe
from boresight.measurements.nearfield.scan import Points, Scan
from boresight.measurements.network import Network
from boresight.measurements.pattern.band import across_band, headline_index
from boresight.measurements.reduction import Accuracy, Reduction

Data = TypeVar("Data", Scan, Points)


class NearField(TransformOptions, Reduction):
    """Subclasses add `scan`, `ties` and `standard`, which are read for their own surface."""

    if TYPE_CHECKING:
        scan: tuple[Scan, ...]
        ties: tuple[Points, ...] | None = None
        standard: tuple[Scan, ...] | None = None

    frequency: fields.Frequency | None = None
    """Of a scan that has no frequency column; otherwise where headline figures are quoted."""
    standard_gain: StandardGain | None = None
    match: NetworkFile | None = None
    """A sweep of the antenna's reflection, to take its mismatch out of the gain."""
    standard_match: NetworkFile | None = None
    accuracy: Accuracy = Accuracy()

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.frequency is None and math.isnan(self.scan[0].frequency):
            raise KeyProblem(
                "frequency",
                'this is needed, as the scan has no such column. Add it, like "10 GHz".',
            )
        if (self.standard is None) != (self.standard_gain is None):
            key = "standard_gain" if self.standard else "standard"
            raise KeyProblem(key, "gain needs both the standard's scan and its gain. Add this.")
        return self

    @property
    @abstractmethod
    def title(self) -> str:
        """The result's."""

    @abstractmethod
    def transform(self, scans: Sequence[Scan], standard: bool = False) -> list[FarField]:
        """The fields of corrected scans on one grid: the antenna's, or else the standard's."""

    def corrected(self, scan: Scan) -> tuple[Scan, dict[str, Scan], Result]:
        """The scan to transform, what it might be for each error measured, and what was done."""
        if self.ties is None:
            return scan, {}, Result("")
        ties = self.same_frequency(self.ties, scan.frequency, "ties")
        drift = corrections.drift(scan, ties)
        steady = scan.values / drift
        # The ties drift too, but for as much less as they take less time.
        left = steady + (scan.values - steady) * ties.values.size / scan.values.size
        power = np.abs(steady) ** 2
        lines = power.sum(axis=drift.shape.index(1), keepdims=True)
        drift = drift[lines > lines.max() / 100]  # elsewhere it is hardly known, and hardly matters
        figures = (
            Figure("tie_drift_db", "Drift removed, in level", float(np.ptp(field_db(drift)))),
            Figure(
                "tie_drift_deg",
                "Drift removed, in phase",
                math.degrees(np.ptp(np.angle(drift / drift[0]))),
            ),
        )
        return scan.holding(steady), {"drift": scan.holding(left)}, Result("", figures)

    def reduce(self) -> Result:
        scans = [self._dated(scan) for scan in self.scan]
        frequencies = [scan.frequency for scan in scans]
        if len(scans) == 1 and abs((self.frequency or frequencies[0]) / frequencies[0] - 1) > 1e-3:
            raise KeyProblem(
                "frequency", f"the scan is at {show(frequencies[0], 'Hz')}. Remove this key."
            )
        if len(scans) > 1 and isinstance(self.standard_gain, Uncertain):
            raise KeyProblem(
                "standard_gain",
                "one value holds at one frequency. Name a table of frequency_hz and gain_dbi.",
            )
        main = headline_index(frequencies, self.frequency)
        results, extras = [], Result("")
        for index, scan in enumerate(track(scans, "Transforming")):
            found, result = self._at(scan, index == main)
            results.append(result)
            if index == main:
                extras = self._extras(found)
        result = across_band(results, frequencies, main) + extras
        result = replace(result, products=tuple(p for r in results for p in r.products))
        if self.probe:
            result += Result("", warnings=tuple(self.probe.doubts(np.array(frequencies))))
        if band := result.spectrum:
            shown = [f for f in band.figures if f.key in ("directivity_dbi", "gain_dbi")]
            traces = tuple(band.trace(figure.key, figure.label.lower()) for figure in shown)
            result += Result(
                "", charts=(LineChart("Across the band", band.axis_label, "Peak (dBi)", traces),)
            )
        return result

    def far_fields(self) -> list[FarField]:
        """The field at each frequency, to evaluate anywhere, without figures or budgets."""
        scans = [self.corrected(self._dated(scan))[0] for scan in self.scan]
        return self.transform([scan.tapered() if self.fade_edges else scan for scan in scans])

    def probe_at(self, frequency: float) -> Probe:
        return self.probe.at(frequency) if self.probe else ideal_probe()

    def same_frequency(self, data: Sequence[Data], frequency: float, key: str) -> Data:
        """The part of another file that goes with the scan at `frequency`."""
        for part in map(self._dated, data):
            if abs(part.frequency / frequency - 1) < 1e-6:
                return part
        raise KeyProblem(
            key, f"it has nothing at {show(frequency, 'Hz')}. Measure it as the scan was measured."
        )

    def _dated(self, data: Data) -> Data:
        """With its frequency known, and its phase in the sign that is used here."""
        if math.isnan(data.frequency):
            data = replace(data, frequency=self.frequency or self.scan[0].frequency)
        return replace(data, values=data.values.conj()) if self.time_sign == "minus" else data

    def _at(self, measured: Scan, drawn: bool) -> tuple[Findings, Result]:
        scan, known, done = self.corrected(measured)
        accuracy = self.accuracy.at(scan.frequency)
        altered = altered_scans(scan, accuracy, self.errors) | known
        if self.fade_edges:  # what fading changes is then the measure of truncation
            faded = {name: other.tapered() for name, other in altered.items()}
            scan, altered = scan.tapered(), faded | {"truncation": scan}
        field, *others = self.transform([scan, *altered.values()])
        found = Findings(
            field, dict(zip(altered, others, strict=True)), self.directions, accuracy, self.errors
        )
        result = Result(self.title, leading=("directivity_dbi", "gain_dbi")) + self._gain(found)
        gain = result["gain_dbi"] if self.standard else None
        result += found.result(drawn) + done + field.details()
        figures = tuple(replace(figure, frequency=scan.frequency) for figure in result.figures)
        pattern = found.scaled(field.pattern(*self.grid.axes(field)), gain)
        return found, replace(result, figures=figures, products=(pattern,))

    def _extras(self, found: Findings) -> Result:
        """What is worked out at the headline frequency only."""
        field = found.field
        probe = self.probe_at(field.scan.frequency).name
        result = Result(
            "",
            warnings=tuple(checks.phase_sign(field, self.time_sign)),
            notes=(
                f"The probe is corrected as {probe}."
                if self.probe
                else "No probe is named, so the readings are taken as the field at a point.",
            ),
            charts=(findings.level_map("Near field as measured", field.scan),),
        )
        if self.back_projection:
            result += self.back_projection.examine(field, found.peak, found.budgets.stray_db)
        if self.propagate_to:
            result += findings.propagated(field, self.propagate_to)
        return result

    def _gain(self, found: Findings) -> Result:
        if self.standard is None or self.standard_gain is None:
            return Result("")
        frequency, accuracy = found.field.scan.frequency, found.accuracy
        scan = self.same_frequency(self.standard, frequency, "standard")
        pair = [scan.tapered(), scan] if self.fade_edges else [scan, scan.tapered()]
        field, other = self.transform(pair, standard=True)
        standard = Findings(field, {"truncation": other}, (), accuracy, self.errors)
        certified = gain_at(self.standard_gain, np.array([frequency]))
        ours, theirs = (
            _mismatch(n, frequency, accuracy) for n in (self.match, self.standard_match)
        )
        difference = float(power_db(found.peak_power / standard.peak_power))
        realized = float(np.ravel(certified.value)[0]) - theirs[0] + difference

        def budget(*mismatches: float | None) -> Budget:
            own = Budget.of(
                standard_gain=None if certified.u is None else np.ravel(certified.u)[0],
                mismatch=None if None in mismatches else math.hypot(*filter(None, mismatches)),
                drift=math.hypot(accuracy.drift or 0, accuracy.cable_flex or 0) or None,
                linearity=accuracy.linearity_db(difference),
            )
            return combined(own, found.budgets.peak, standard.budgets.peak)

        figures = [Figure("gain_dbi", "Gain", realized + ours[0], budget(ours[1], theirs[1]))]
        if self.match:
            figures.append(
                Figure("realized_gain_dbi", "Realized gain", realized, budget(theirs[1]))
            )
        doubts = (*checks.truncation(field), *field.doubts())
        unknown = "An antenna without a sweep of its reflection is taken to be matched."
        return Result(
            "",
            tuple(figures),
            warnings=tuple(f"The standard's scan: {doubt}" for doubt in doubts),
            notes=() if self.match and self.standard_match else (unknown,),
        )


def _mismatch(
    sweep: Network | None, frequency: float, accuracy: Accuracy
) -> tuple[float, float | None]:
    """The loss in dB, and its uncertainty. Of a two-port, the antenna is on port 2."""
    if sweep is None:
        return 0.0, None
    size = float(sweep.magnitude(sweep.ports, sweep.ports, np.array([frequency]))[0])
    if size >= 1:
        raise InputError(
            "its reflection reaches 1. Check the connection, and calibrate the port.",
            sweep.name,
        )
    slope = DB_PER_NEPER * size / (1 - size**2)
    return -float(power_db(1 - size**2)), accuracy.reflection and accuracy.reflection * slope
