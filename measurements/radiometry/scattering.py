"""How much of an antenna's power lies within a cone, from a radiator that fills one."""

import math
from collections.abc import Iterator, Mapping
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import model_validator

from boresight.core import fields
from boresight.core.charts import LineChart, Trace
from boresight.core.display import show, show_angle
from boresight.core.document import KeyProblem
from boresight.core.numeric import FloatArray, wrap_angle
from boresight.core.result import Figure, Result, Table
from boresight.core.uncertainty import Estimate, Uncertain, propagate
from boresight.measurements.cut import Cut
from boresight.measurements.formats import CutsFile
from boresight.measurements.radiometry.radiator import RadiatorReduction
from boresight.measurements.radiometry.radiometer import MeasuredShare, Share

Cones = Annotated[tuple[fields.AngleStep, ...], fields.ONE_OR_MORE]


def power_within(cuts: tuple[Cut, ...], half_angle: FloatArray) -> FloatArray:
    """∫ F sin θ dθ from the peak to each half angle: the mean over both sides of every cut."""
    theta = np.linspace(0, half_angle.max(), 4001)
    sides = []
    for cut in cuts:
        angle = cut.angle - cut.angle[np.argmax(cut.level_db)]
        level = 10 ** ((cut.level_db - cut.level_db.max()) / 10)
        if cut.closed:
            sides += [
                np.interp(s * theta, wrap_angle(angle), level, period=2 * np.pi) for s in (1, -1)
            ]
        else:
            reaches = ((1, angle[-1]), (-1, -angle[0]))
            sides += [
                np.interp(s * theta, angle, level) for s, end in reaches if end >= theta[-1] - 1e-9
            ]
    if not sides:
        raise KeyProblem(
            "pattern",
            f"it does not reach {show_angle(theta[-1])} from its peak, which the radiator or a "
            "cone does. Measure a wider cut.",
        )
    ring = np.mean(sides, axis=0) * np.sin(theta)
    total = np.concatenate([[0.0], np.cumsum(ring[1:] + ring[:-1]) * theta[1] / 2])
    return np.asarray(np.interp(half_angle, theta, total))


class RadiatorEfficiency(RadiatorReduction):
    """A hot radiator or a black disc that fills the main lobe, or stands close to the aperture."""

    zone: Literal["far", "aperture"] = "far"
    """Close to the aperture, a radiator twice as wide takes all but the back lobes."""
    aperture: fields.Length | None = None
    """The antenna's diameter, to check that."""
    efficiency: MeasuredShare | None = None
    """Radiation efficiency. With it, loss and scattering can be told apart."""
    diffracted: MeasuredShare | None = None
    """A black disc's share of the power that is diffracted past it to the ground."""
    sky_temperature: fields.MeasuredTemperature | None = None
    """What that share would have seen without the disc. Defaults to the disc's background."""
    pattern: CutsFile | None = None
    cones: Cones = ()
    """Half angles, outside which the scattering is wanted. They need `pattern`."""
    pattern_error: Share | None = None
    """The relative uncertainty of a ratio of the pattern's integrals."""

    @model_validator(mode="after")
    def _has_what_it_needs(self) -> Self:
        if (self.cones or self.diffracted) and self.efficiency is None:
            raise KeyProblem(
                "efficiency", "cones and diffracted need it. Measure it by radiometric-efficiency."
            )
        if bool(self.cones) != (self.pattern is not None):
            raise KeyProblem("cones", "give both this and pattern, or neither.")
        if self.cones and (self.zone != "far" or max(self.cones) > math.pi):
            raise KeyProblem("cones", 'these are half angles up to 180°, and need zone = "far".')
        return self

    def reduce(self) -> Result:
        inputs, half = self.inputs(), self.radiator.angle.value / 2
        ratios = np.empty(0)
        if self.pattern is not None:
            within = power_within(self.pattern, np.array([half, *self.cones]))
            ratios = within[1:] / within[0]
            inputs["pattern_error"] = Uncertain(1.0, self.pattern_error)
        estimates = propagate(lambda x: self._model(x, ratios), inputs)
        where = "the back lobes" if self.zone == "aperture" else f"outside {show_angle(half)}"
        labels = {
            "equivalent_efficiency": "Equivalent efficiency η(1 − β)",
            self._beta: f"Scattering β, {where}",
            "temperature_rise_k": "Rise of antenna temperature",
        }
        figures = Figure.each(labels, estimates)
        result = Result(
            "Efficiency on a radiator", figures, warnings=tuple(self._doubts(estimates))
        )
        if self.efficiency is None:
            return result + Result("", notes=("Give efficiency to have the scattering β too.",))
        return result + self._by_cone(estimates)

    @property
    def _beta(self) -> str:
        return "back_lobe_coefficient" if self.zone == "aperture" else "scattering_coefficient"

    def _model(self, x: Mapping[str, float], ratios: FloatArray) -> dict[str, float]:
        hot, hidden, rise = x["radiator.temperature"], x["radiator.background"], self.rise(x)
        # What is diffracted to the ground comes back as warm as the disc, in place of the sky.
        stray = (hot - x.get("sky_temperature", hidden)) * x.get("diffracted", 0.0)
        equivalent = (rise - stray * x.get("efficiency", 1.0)) / (hot - hidden)
        out = {"equivalent_efficiency": equivalent, "temperature_rise_k": rise}
        if "efficiency" in x:
            inside = equivalent / x["efficiency"]
            out[self._beta] = 1 - inside
            out |= {f"cone {n}": 1 - inside * r * x["pattern_error"] for n, r in enumerate(ratios)}
        return out

    def _by_cone(self, estimates: Mapping[str, Estimate]) -> Result:
        if not self.cones:
            return Result("")
        found = [estimates[f"cone {n}"] for n in range(len(self.cones))]
        order = np.argsort(self.cones)
        angle, beta = np.degrees(self.cones), np.array([one.value for one in found])
        u = np.array([one.budget.u or 0.0 for one in found])
        rows = tuple((angle[n], beta[n], found[n].budget.u) for n in order)
        columns = {"half_angle_deg": "Half angle", "scattering": "β outside it", "u": "Uncertainty"}
        trace = Trace(angle[order], beta[order], band=2 * u[order])
        label = f"Scattering β, outside {show_angle(self.cones[0])}"
        return Result(
            "",
            (Figure("cone_scattering_coefficient", label, found[0].value, found[0].budget),),
            charts=(LineChart("Scattering", "Half angle (°)", "Share outside the cone", (trace,)),)
            * (len(rows) > 1),
            tables=(Table("Scattering outside each cone", columns, rows),),
        )

    def _doubts(self, estimates: Mapping[str, Estimate]) -> Iterator[str]:
        betas = [e.value for k, e in estimates.items() if k == self._beta or k.startswith("cone")]
        if estimates["equivalent_efficiency"].value > 1 or min(betas, default=0.0) < 0:
            yield (
                "More power was found than the antenna has, which is an efficiency above 1. The "
                "radiator is hotter than typed, efficiency is too low, or the calibration drifted."
            )
        width = self.radiator.diameter.value
        if self.zone == "aperture" and self.aperture and width < 2 * self.aperture * (1 - 1e-9):
            yield (
                "The radiator is too narrow to take all of the forward power, so the back lobes "
                f"read high. Use one at least {show(2 * self.aperture, 'm')} wide."
            )
        if self.radiator.contrast < 1000 and self.diffracted is None and self.zone == "far":
            yield (
                "So cool a disc is good only to about 10 %: it diffracts some power to the ground. "
                "Give diffracted, or use a hot radiator."
            )
