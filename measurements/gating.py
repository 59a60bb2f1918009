"""Time gating: keeping the direct signal of a swept link and dropping its echoes."""

import math
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np

from boresight.core import fields
from boresight.core.charts import LineChart, Trace
from boresight.core.display import show
from boresight.core.document import KeyProblem, Section
from boresight.core.numeric import ComplexArray, FloatArray, field_db, power_db
from boresight.core.result import Figure, Result, Spectrum
from boresight.core.uncertainty import Budget
from boresight.measurements.formats import NetworkFile
from boresight.measurements.limits import Judged
from boresight.measurements.network import Network, nearest_index
from boresight.measurements.sweeps import transmission

# A Kaiser window for 60 dB, whose skirt is half the span wide, reaches this far over the span.
_REACH, _KAISER = 3.63, 5.65
_RIPPLE_DB = 0.01
_MOST_POLES = 24


@dataclass(frozen=True, eq=False)
class Gated:
    """`edges` marks the frequencies that rest in part on a prediction beyond the band."""

    traces: ComplexArray
    centre: float
    edges: np.ndarray


class Gate(Section):
    """Flat over the middle half of `span`, 6 dB down at its ends, and shut a quarter beyond."""

    span: Annotated[fields.Duration, fields.POSITIVE]
    centre: fields.Duration | None = None
    """The direct signal's delay. Defaults to that of the strongest."""

    def check(self, frequency: FloatArray) -> None:
        """Refuse a sweep that this gate cannot work on."""
        steps = np.diff(frequency)
        if frequency.size < 16 or np.ptp(steps) > 1e-3 * steps.mean():
            raise KeyProblem("gate", "it needs 16 or more evenly spaced frequencies. Sweep so.")
        if self.span < (least := _REACH / np.ptp(frequency)):
            problem = f"this band resolves no gate under {show(least, 's')}. Widen one of them."
            raise KeyProblem("gate.span", problem)
        if 1.5 * self.span > 1 / steps.mean():
            raise KeyProblem(
                "gate.span",
                f"at this frequency step, delays repeat every {show(1 / steps.mean(), 's')}, so "
                "the gate would shut nothing out. Shorten it, or sweep more points.",
            )

    def warning(self) -> str:
        return (
            f"Within {show(1 / self.span, 'Hz')} of either end of the band, gated values rest on a "
            "prediction of the sweep beyond it. Sweep that much wider to be sure of them."
        )

    def apply(self, frequency: FloatArray, traces: ComplexArray) -> Gated:
        """Gate `traces[..., frequency]`, all about one delay.

        Gating smooths along frequency, and would sag at the ends for want of neighbours. So each
        trace is first carried on past both ends by linear prediction.
        """
        self.check(frequency)
        rows, step = traces.reshape(-1, frequency.size), float(np.diff(frequency).mean())
        centre = self.centre
        if centre is None:
            strongest = rows[np.argmax(np.linalg.norm(rows, axis=1))]
            delay, response = impulse_response(frequency, strongest)
            centre = float(delay[np.argmax(response)])
        reach = math.ceil(_REACH / (self.span * step))
        offset = np.arange(-reach, reach + 1) * step
        kernel = np.sinc(offset * self.span) * np.kaiser(offset.size, _KAISER)
        kernel = kernel / kernel.sum() * np.exp(-2j * np.pi * offset * centre)
        wide = np.fft.fft(_extended(rows, reach))
        gated = np.fft.ifft(wide * np.fft.fft(kernel, wide.shape[1]))[:, 2 * reach :]
        edges = np.minimum(frequency - frequency[0], frequency[-1] - frequency) < 1 / self.span
        return Gated(gated.reshape(traces.shape), centre, edges)

    def network(self, sweep: Network) -> Network:
        """With its transmissions gated, and its reflections as they were."""
        sweep.needs_phase()
        s = sweep.s.copy()
        for to, source in ((1, 0), (0, 1)):
            if sweep.ports > 1 and not np.isnan(s[:, to, source]).any():
                s[:, to, source] = self.apply(sweep.frequency, s[:, to, source]).traces
        return replace(sweep, s=s)


def impulse_response(frequency: FloatArray, trace: ComplexArray) -> tuple[FloatArray, FloatArray]:
    """Delays up to the inverse of the frequency step, and the magnitude that arrives at each."""
    window, count = np.kaiser(trace.size, 8), 8 * trace.size
    response = np.abs(np.fft.ifft(trace * window, count)) * count / window.sum()
    return np.arange(count) / (count * np.diff(frequency).mean()), response


def _extended(rows: ComplexArray, reach: int) -> ComplexArray:
    """Each row with `reach` more values at both ends, by Burg's predictor, which cannot blow up."""
    forward, backward = rows[:, 1:], rows[:, :-1]
    taps = np.zeros((len(rows), 0), dtype=np.complex128)
    floor = 1e-14 * (np.abs(rows) ** 2).sum(axis=1) + 1e-300
    for _ in range(min(_MOST_POLES, rows.shape[1] // 3)):
        energy = (np.abs(forward) ** 2 + np.abs(backward) ** 2).sum(axis=1) + floor
        k = (-2 * (forward * backward.conj()).sum(axis=1) / energy)[:, None]
        taps = np.hstack([taps + k * taps[:, ::-1].conj(), k])
        forward, backward = (forward + k * backward)[:, 1:], (backward + k.conj() * forward)[:, :-1]
    wide, order = np.pad(rows, ((0, 0), (reach, reach))), taps.shape[1]
    for view, weights in ((wide, taps[:, ::-1]), (wide[:, ::-1], taps[:, ::-1].conj())):
        for index in range(wide.shape[1] - reach, wide.shape[1]):
            view[:, index] = -(weights * view[:, index - order : index]).sum(axis=1)
    return wide


class TimeGate(Judged):
    """A link's transmission with its echoes gated out."""

    link: NetworkFile
    gate: Gate
    frequency: fields.Frequency | None = None
    """Where headline figures are quoted. Defaults to mid-band."""

    def measure(self) -> Result:
        frequency, raw = self.link.frequency, self.link.parameter(*transmission(self.link))
        gated = self.gate.apply(frequency, raw)
        level = field_db(gated.traces)
        budget = Budget.of(gate=_RIPPLE_DB, linearity=self.accuracy.linearity_db(level))
        spectrum = Spectrum(
            frequency,
            (
                Figure("level_db", "Gated level", level, budget),
                Figure("ungated_level_db", "Level before gating", field_db(raw)),
            ),
        )
        removed = power_db(np.sum(np.abs(raw - gated.traces) ** 2) / np.sum(np.abs(raw) ** 2))
        figures = (
            *spectrum.at(nearest_index(frequency, self.frequency, self.link.name)),
            Figure("gate_centre_s", "Centre of the gate", gated.centre),
            Figure("removed_db", "Share of the power gated out", float(removed)),
        )
        return Result(
            "Time gate",
            figures,
            warnings=(self.gate.warning(),),
            charts=self._charts(spectrum, raw, gated),
            spectrum=spectrum,
            products=(self.gate.network(self.link),),
        )

    def _charts(self, spectrum: Spectrum, raw: ComplexArray, gated: Gated) -> tuple[LineChart, ...]:
        before = spectrum.trace("ungated_level_db", "before", "dashed")
        inner = before.x[~gated.edges]
        edges = ((before.x[0], inner[0], "predicted in part"), (inner[-1], before.x[-1], ""))
        delay, response = impulse_response(spectrum.frequency, raw)
        centre, half = 1e9 * (gated.centre % (delay[-1] + delay[1])), 0.5e9 * self.gate.span
        level = field_db(response)
        return (
            LineChart(
                "Transmission",
                spectrum.axis_label,
                "Level (dB)",
                (spectrum.trace("level_db", "gated"), before),
                spans=edges,
            ),
            LineChart(
                "Impulse response",
                "Delay (ns)",
                "Level (dB)",
                (Trace(1e9 * delay, level),),
                (level.max() - 80, level.max() + 5),
                spans=((centre - half, centre + half, "gate"),),
            ),
        )
