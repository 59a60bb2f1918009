"""Impedance, VSWR, return loss and match band from a swept reflection."""

from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np

from boresight.core import fields
from boresight.core.charts import Chart, LineChart, SmithChart, Trace
from boresight.core.display import prefixed, show
from boresight.core.numeric import ComplexArray
from boresight.core.result import Figure, Result, Spectrum, Verdict
from boresight.core.uncertainty import Budget, Varying, propagate
from boresight.measurements.formats import NetworkFile
from boresight.measurements.impedance.correction import AtTerminals, Reflection
from boresight.measurements.impedance.figures import LABELS, forms, vswr
from boresight.measurements.impedance.resonance import tuning
from boresight.measurements.network import interpolate, nearest_index

__all__ = ["Impedance", "vswr"]


class Impedance(AtTerminals):
    """The match of one port. Spot figures are quoted at `frequency`, or at the best match."""

    sweep: NetworkFile
    frequency: fields.Frequency | None = None
    return_loss: Annotated[fields.Level, fields.POSITIVE] = 10.0
    """The return loss that bounds the match band."""
    max_vswr: fields.Vswr | None = None
    """A limit for a verdict over `band`, or over the whole sweep."""
    band: tuple[fields.Frequency, fields.Frequency] | None = None

    def measure(self) -> Result:
        corrected = self.at_terminals(self.sweep)
        frequency, reflection = corrected.frequency, corrected.value
        spectrum = self._spectrum(corrected)
        best = int(np.argmin(np.abs(reflection)))
        spot = nearest_index(frequency, self.frequency, self.sweep.name) if self.frequency else best
        at_best = {figure.key: figure for figure in spectrum.at(best)}["vswr"]
        band, band_budget, warnings = self._band(spectrum, best)
        if np.abs(reflection).max() > 1.02:
            warnings.append(
                f"The reflection reaches {np.abs(reflection).max():.3f}, and a passive antenna "
                "cannot exceed 1. Check the analyzer's calibration."
            )
        step = np.gradient(frequency)[best] if frequency.size > 1 else None
        port = f", at port {self.port}" if self.sweep.ports > 1 else ""
        sampling = Budget.of(sampling=None if step is None else step / np.sqrt(12))
        figures = (
            Figure("best_match_hz", "Best match", float(frequency[best]), sampling),
            Figure("min_vswr", "Lowest VSWR", at_best.value, at_best.budget),
            Figure("match_band_hz", f"Match band ({self.return_loss:g} dB)", band, band_budget),
            _share(band, band_budget),
            *(tuning(corrected, best) if self.sweep.phased else ()),
            *spectrum.at(spot),
        )
        return Result(
            "Impedance",
            figures,
            self._verdicts(spectrum),
            tuple(warnings),
            (f"Referred to {corrected.reference:g} Ω{port}.",),
            self._charts(spectrum, reflection, best, band),
            spectrum=spectrum,
            leading=("min_vswr", "best_match_hz"),
        )

    def _spectrum(self, reflection: Reflection) -> Spectrum:
        size, phase = np.abs(reflection.value), np.exp(1j * np.angle(reflection.value))

        def model(x: Mapping[str, Any]) -> dict[str, Any]:
            along = size + x["calibration"] + x["noise"]
            across = x["calibration@phase"] + x["noise@phase"]
            return forms(along, (along + 1j * across) * phase, reflection.reference)

        errors = {"calibration": reflection.residual, "noise": reflection.noise}
        inputs = {
            name + part: Varying(0, u) for name, u in errors.items() for part in ("", "@phase")
        }
        estimates = propagate(model, inputs)
        known = [key for key in LABELS if self.sweep.phased or not key.endswith("_ohm")]
        figures = tuple(Figure.of(key, LABELS[key], estimates) for key in known)
        return Spectrum(reflection.frequency, figures)

    def _band(
        self, spectrum: Spectrum, best: int
    ) -> tuple[tuple[float, ...], Budget | None, list[str]]:
        """The unbroken stretch around the best match in which the return loss is enough."""
        frequency, size = spectrum.frequency, spectrum["reflection"]
        limit = 10 ** (-self.return_loss / 20)
        inside = size <= limit
        if not inside[best]:
            never = (
                f"The return loss never reaches {self.return_loss:g} dB: there is no match band."
            )
            return (), None, [never]
        edges, slopes, warnings = [], [], []
        for direction, side in ((-1, "lower"), (1, "upper")):
            last = best
            while 0 <= last + direction < size.size and inside[last + direction]:
                last += direction
            if 0 <= (beyond := last + direction) < size.size:
                slopes.append((frequency[beyond] - frequency[last]) / (size[beyond] - size[last]))
                edges.append(float(frequency[last] + slopes[-1] * (limit - size[last])))
            else:
                slopes.append(np.nan)
                edges.append(float(frequency[last]))
                warnings.append(
                    f"The match band runs to the {side} end of the sweep, and may be wider."
                )
        if (others := int(inside[0]) + np.count_nonzero(inside[1:] & ~inside[:-1]) - 1) > 0:
            warnings.append(f"The match is as good in {others} other stretch(es) of the sweep.")
        error = self.accuracy.reflection
        budget = Budget.of(calibration=None if error is None else error * np.array(slopes))
        return tuple(edges), budget, warnings

    def _verdicts(self, spectrum: Spectrum) -> tuple[Verdict, ...]:
        if self.max_vswr is None:
            return ()
        frequency, size = spectrum.frequency, spectrum["reflection"]
        low, high = sorted(self.band or frequency[[0, -1]])
        judged = np.concatenate([[low], frequency[(frequency > low) & (frequency < high)], [high]])
        sizes = interpolate(judged, frequency, size, self.sweep.name)
        worst = int(np.argmax(sizes))
        ratio = float(np.nan_to_num(vswr(sizes)[worst], nan=np.inf))
        error = self.accuracy.reflection
        u = None if error is None else error * (ratio + 1) ** 2 / 2
        advice = "Improve the antenna's match there, or narrow its band."
        return (
            Verdict("VSWR", ratio, "at most", self.max_vswr, "", advice, float(judged[worst]), u),
        )

    def _charts(
        self, spectrum: Spectrum, reflection: ComplexArray, best: int, band: tuple[float, ...]
    ) -> tuple[Chart, ...]:
        frequency = spectrum.frequency
        size = prefixed(frequency[-1], "Hz")[0]
        x, x_label = frequency / size, spectrum.axis_label
        limit = Trace(x[[0, -1]], np.full(2, -self.return_loss), style="limit")
        matched = ((band[0] / size, band[1] / size, "match band"),) if band else ()
        ratio = spectrum["vswr"]
        top = min(np.nanmax(ratio, initial=1.5) * 1.05, max(6, 2 * np.nan_to_num(ratio[best])))
        level = Trace(x, -spectrum["return_loss_db"])
        sizes = (
            LineChart("Reflection", x_label, "|Γ| (dB)", (level, limit), spans=matched),
            LineChart("VSWR", x_label, "VSWR", (Trace(x, ratio),), (1, top)),
        )
        if not self.sweep.phased:
            return sizes
        parts = (
            Trace(x, spectrum["resistance_ohm"], "resistance"),
            Trace(x, spectrum["reactance_ohm"], "reactance", "dashed"),
        )
        reach = 6 * self.sweep.reference_of(self.port)
        wild = np.nanmax(np.abs([part.y for part in parts]), initial=0) > reach
        marks = {i: show(frequency[i], "Hz") for i in (0, frequency.size - 1)}
        marks[best] = f"{show(frequency[best], 'Hz')}, best match"
        smith = SmithChart(
            "Smith chart", reflection, tuple((reflection[i], t) for i, t in marks.items())
        )
        ohms = LineChart(
            "Impedance", x_label, "Impedance (Ω)", parts, (-reach, reach) if wild else None
        )
        return sizes[0], smith, sizes[1], ohms


def _share(band: tuple[float, ...], edges: Budget | None) -> Figure:
    """The match band over its middle frequency. A change of level moves both edges outward."""
    key, label = "bandwidth_percent", "Bandwidth"
    if not band or edges is None:
        return Figure(key, label, None)
    terms = {name: float(np.nansum(term)) for name, term in edges.terms.items()}
    budget = Budget(terms, edges.not_stated).times(200 / sum(band))
    return Figure(key, label, 200 * (band[1] - band[0]) / sum(band), budget)
