"""Polarization from a turning antenna: one pattern, both ports of a dual one, or three antennas."""

import math
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar, Literal

import numpy as np

from boresight.core import fields
from boresight.core.charts import Chart, LineChart, PolarChart, Trace
from boresight.core.display import show
from boresight.core.document import KeyProblem
from boresight.core.numeric import DB_PER_NEPER, field_db, power_db
from boresight.core.result import Figure, Result
from boresight.core.uncertainty import Budget
from boresight.measurements.components import Components, circular, linear
from boresight.measurements.limits import Judged
from boresight.measurements.pattern.band import across_band, headline_index
from boresight.measurements.polarization.probe import Ellipse
from boresight.measurements.polarization.roll import RollFit, RollsFile
from boresight.measurements.polarization.state import State, range_errors, state_charts

_Fits = Mapping[str, RollFit]
_ROUGH = 0.05  # of the peak field


class RollMethod(Judged):
    """Each of the keys `rolls` names a table of `angle_deg`, `level_db` and perhaps `phase_deg`."""

    frequency: fields.Frequency | None = None
    """Where headline figures are quoted, if the tables hold several."""

    rolls: ClassVar[tuple[str, ...]]

    @abstractmethod
    def at(self, fits: _Fits, frequency: float | None) -> Result:
        """The result at one frequency."""

    def measure(self) -> Result:
        frequencies = [roll.frequency for roll in getattr(self, self.rolls[0])]
        for key in self.rolls:
            if [roll.frequency for roll in getattr(self, key)] != frequencies:
                raise KeyProblem(key, f"its frequencies differ from {self.rolls[0]}'s. Match them.")
        results = []
        for index, frequency in enumerate(frequencies):
            fits = {key: getattr(self, key)[index].fit() for key in self.rolls}
            result = self.at(fits, frequency) + Result(
                "", warnings=_rough(fits), charts=(_polar(fits),)
            )
            figures = tuple(replace(figure, frequency=frequency) for figure in result.figures)
            results.append(replace(result, figures=figures))
        result = across_band(results, frequencies, headline_index(frequencies, self.frequency))
        if (band := result.spectrum) is None:
            return result
        ratios = [f for f in band.figures if f.key.endswith("axial_ratio_db")]
        traces = tuple(band.trace(figure.key, figure.label.lower()) for figure in ratios)
        chart = LineChart("Axial ratio", band.axis_label, "Axial ratio (dB)", traces)
        return replace(result, charts=(*result.charts, chart))


class AgainstSource(RollMethod):
    source: Ellipse | None = None
    """The turning antenna's own polarization, to be corrected for. Without it, it is linear."""

    def state(self, fit: RollFit, frequency: float | None, sense: str | None) -> State:
        """Without phase, correcting for the source takes the antenna's `sense`."""
        accuracy, handed = self.accuracy.at(frequency), fit.roll.phased or sense is not None
        source = self.source if handed else None
        errors = range_errors(accuracy, source_known=self.source is not None)
        if self.source and not handed:
            errors += Budget.of(source=10 ** (-self.source.axial_ratio.value / 20))

        def model(x: Mapping[str, Any]) -> Components:
            read = fit.components("", x, left=sense != "right")
            return source.corrected(*read, source.varied("source", x)) if source else read

        inputs = fit.inputs("", accuracy) | (source.inputs("source") if source else {})
        return replace(State.of(model, inputs, errors), handed=handed)


class PolarizationPattern(AgainstSource):
    """The angle runs from the test antenna's x axis toward its y axis; it radiates along +z."""

    sweep: RollsFile
    sense: Literal["right", "left"] | None = None
    """If it is known and the sweep has no phase."""

    rolls: ClassVar[tuple[str, ...]] = ("sweep",)

    def at(self, fits: _Fits, frequency: float | None) -> Result:
        state = self.state(fits["sweep"], frequency, self.sense)
        result = state.result("Polarization pattern")
        if self.sense and state.sense not in (self.sense, "linear", "unknown"):
            result += Result(
                "", warnings=(f"The readings show a {state.sense}-hand wave, not {self.sense}.",)
            )
        return result


class DualCircular(AgainstSource):
    """A polarization pattern of each port, with the other one terminated."""

    right_port: RollsFile
    left_port: RollsFile

    rolls: ClassVar[tuple[str, ...]] = ("right_port", "left_port")

    def at(self, fits: _Fits, frequency: float | None) -> Result:
        states = {s: self.state(fits[f"{s}_port"], frequency, s) for s in ("right", "left")}
        figures = [
            replace(figure, key=f"{sense}_{figure.key}", label=f"{figure.label}, {sense} port")
            for sense, state in states.items()
            for figure in (*state.figures(), state.cross_circular())
        ]
        right, left = states.values()
        shared = max(float(1 + right.point @ left.point) / 2, 1e-10)
        errors = Budget.pooled([state.either for state in states.values()])
        isolation = -float(power_db(shared)), errors.times(DB_PER_NEPER * math.sqrt(1 / shared - 1))
        figures.append(Figure("polarization_isolation_db", "Isolation by polarization", *isolation))
        warnings = tuple(
            f"The {sense}-hand port's wave is {state.sense}-hand. Check which port is which."
            for sense, state in states.items()
            if state.sense in states and state.sense != sense
        )
        leading = ("right_axial_ratio_db", "left_axial_ratio_db")
        return Result(
            "Dual-circular antenna",
            tuple(figures),
            (),
            warnings,
            (),
            state_charts(states),
            leading=leading,
        )


class ThreeAntennaPolarization(RollMethod):
    """Three antennas in pairs, none circular and none known. Phase is needed.

    With their x axes together, the second of a pair turns from the first's x toward its y.
    """

    ab: RollsFile
    ac: RollsFile
    bc: RollsFile
    rough_tilt: fields.Angle = 0.0
    """That of a, within 45°. Turning all three by 90° would give the same readings."""

    rolls: ClassVar[tuple[str, ...]] = ("ab", "ac", "bc")

    def at(self, fits: _Fits, frequency: float | None) -> Result:
        for key, fit in fits.items():
            if not fit.roll.phased:
                raise KeyProblem(key, "it has no phase, which this method needs. Add phase_deg.")
        accuracy = self.accuracy.at(frequency)
        inputs = {k: v for key, fit in fits.items() for k, v in fit.inputs(key, accuracy).items()}
        # Each antenna takes half of each of three pairs' errors.
        errors = range_errors(accuracy, source_known=True).times(math.sqrt(3) / 2)
        states = {
            name: State.of(partial(self._solve, fits, name), inputs, errors) for name in "abc"
        }
        figures = tuple(
            replace(figure, key=f"{name}_{figure.key}")
            for name, state in states.items()
            for figure in state.figures(f" of {name}")
        )
        round_ = [name for name, state in states.items() if state.axial_ratio_db < 1]
        warnings = tuple(
            f"Antenna {name} is nearly circular, which leaves the other two poorly fixed."
            for name in round_
        )
        return Result(
            "Polarization by three antennas", figures, (), warnings, (), state_charts(states)
        )

    def _solve(self, fits: _Fits, name: str, x: Mapping[str, Any]) -> Components:
        """A pair's left-over-right ratio is the product of its two antennas' own."""
        parts = {key: circular(*fit.components(key, x)) for key, fit in fits.items()}
        ab, ac, bc = ((left + 1e-12) / (right + 1e-12) for right, left in parts.values())
        a = np.sqrt(ab * ac / bc)
        a *= 1 if (a * np.exp(2j * self.rough_tilt)).real >= 0 else -1
        return linear(1, {"a": a, "b": ab / a, "c": ac / a}[name])


def _rough(fits: _Fits) -> tuple[str, ...]:
    return tuple(
        f"The readings of {key} scatter about an ellipse by {show(100 * fit.scatter, '%')} of the "
        "peak. Look for echoes, a flexing cable, or an axis that is off the line of sight."
        for key, fit in fits.items()
        if fit.scatter and fit.scatter > _ROUGH
    )


def _polar(fits: _Fits) -> Chart:
    turn, traces = np.linspace(0, 2 * np.pi, 361), []
    for key, fit in fits.items():
        label = "" if len(fits) == 1 else f"{key}, "
        traces.append(Trace(turn, power_db(fit.curve(turn)), f"{label}fitted"))
        traces.append(
            Trace(fit.roll.angle, field_db(fit.roll.signal), f"{label}measured", "points")
        )
    depth = float(np.clip(10 * np.ceil(0.3 - min(trace.y.min() for trace in traces) / 10), 10, 50))
    return PolarChart("Polarization pattern", "Level below peak (dB)", tuple(traces), (-depth, 0))
