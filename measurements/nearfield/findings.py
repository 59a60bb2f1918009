"""The figures of one transformed scan, each with its budget."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from boresight.core.charts import MapChart
from boresight.core.display import show
from boresight.core.numeric import power_db
from boresight.core.result import Figure, Result, Table
from boresight.core.uncertainty import Budget
from boresight.measurements.nearfield import checks
from boresight.measurements.nearfield.budget import ScannerErrors, budgets, combined
from boresight.measurements.nearfield.field import FarField
from boresight.measurements.nearfield.grids import figure_axes
from boresight.measurements.nearfield.scan import Scan, total_power
from boresight.measurements.pattern import Interpolator, SpherePatterns
from boresight.measurements.pattern.grid import Grid
from boresight.measurements.reduction import Accuracy
from boresight.measurements.sphere import Pattern

_COLUMNS = {
    "theta_deg": "θ",
    "phi_deg": "φ",
    "relative_level_db": "Below the peak",
    "directivity_dbi": "Directivity",
    "valid": "Valid",
}


class Findings:
    """A far field's peak, mean power and budgets. `altered` holds it as each error leaves it."""

    def __init__(
        self,
        field: FarField,
        altered: Mapping[str, FarField],
        directions: Sequence[tuple[float, float]],
        accuracy: Accuracy,
        errors: ScannerErrors,
    ) -> None:
        self.field, self.accuracy = field, accuracy
        self._asked = np.reshape(directions, (-1, 2)).T
        theta, phi = self._asked
        self._listed = np.array([np.abs(theta), (phi + np.pi * (theta < 0)) % (2 * np.pi)])
        pattern = field.pattern(*figure_axes(field))
        self._doubts = (
            *field.doubts(),
            *checks.truncation(field),
            *checks.validity(field, pattern, self._listed),
        )
        nowhere = pattern.valid is not None and not pattern.power[pattern.valid].any()
        self._pattern = replace(pattern, valid=None) if nowhere else pattern
        between = Interpolator(self._pattern)
        self.peak = between.peak.theta, between.peak.phi
        self.mean_power = field.mean_power or between.grid.mean
        wanted = np.column_stack([self.peak, self._listed])
        self.peak_power, *self._powers = map(float, total_power(field.at(*wanted)))
        self.budgets = budgets(field, altered, wanted, self.mean_power, accuracy, errors)

    def scaled(self, pattern: Pattern, gain_dbi: float | None = None) -> Pattern:
        """One of this field's patterns as directivity, or as gain if the peak's is known."""
        ratio = 1 / self.mean_power if gain_dbi is None else 10 ** (gain_dbi / 10) / self.peak_power
        e_theta, e_phi = (np.sqrt(ratio) * np.asarray(e) for e in (pattern.e_theta, pattern.e_phi))
        return replace(
            pattern,
            power=pattern.power * ratio,
            e_theta=e_theta,
            e_phi=e_phi,
            scale="directivity" if gain_dbi is None else "gain",
        )

    def result(self, drawn: bool) -> Result:
        """The figures and pictures that any pattern has, and those of a near-field scan."""
        pattern = self.scaled(self._pattern)
        accuracy = self.accuracy.model_copy(update={"reflectivity": self.budgets.stray_db})
        general = SpherePatterns(patterns=(pattern,), accuracy=accuracy).at(pattern, drawn)
        directivity = Figure(
            "directivity_dbi",
            "Directivity",
            float(power_db(self.peak_power / self.mean_power)),
            combined(self.budgets.directivity, Budget.of(truncation=self._unseen_db())),
        )
        edge = checks.edge_level(self.field.scan)
        behind = () if self.field.highest_theta == math.pi else ("front_to_back_db",)
        left_out = ("directivity_dbi", *behind)
        figures = (
            directivity,
            *(f for f in general.figures if not f.key.endswith(left_out)),
            Figure("valid_angle_deg", "Valid to", math.degrees(self.field.valid_angle)),
            *([] if edge is None else [Figure("edge_level_db", "Level at the scan's edge", edge)]),
            Figure("stray_level_db", "Level of all stray fields", self.budgets.stray_db),
        )
        own = Result("", figures, (), self._doubts, general.notes, general.charts)
        return own + self._levels()

    def _unseen_db(self) -> float:
        """The power outside the valid region lies between none and all at the level of its rim."""
        pattern = self._pattern
        if pattern.valid is None:
            return 0.0
        inside = Grid(replace(pattern, power=np.where(pattern.valid, pattern.power, np.nan)))
        bounds = power_db(np.array([inside.mean, inside.mean + inside.unseen]) / self.mean_power)
        return float(np.abs(bounds).max() / math.sqrt(3))

    def _levels(self) -> Result:
        if not self._powers:
            return Result("")
        relative = power_db(np.array(self._powers) / self.peak_power)
        absolute = power_db(np.array(self._powers) / self.mean_power)
        valid = self.field.valid(*self._listed) & ~np.isnan(relative)
        columns = (*np.degrees(self._asked), relative, absolute, valid)
        rows = tuple(zip(*(column.tolist() for column in columns), strict=True))
        levels = tuple(relative.tolist())
        figure = Figure("relative_level_db", "Listed levels", levels, self.budgets.levels)
        return Result("", (figure,), tables=(Table("Listed directions", _COLUMNS, rows),))


def level_map(title: str, scan: Scan, peak: float | None = None) -> MapChart:
    """Both polarizations together, against the scan's own peak or another."""
    first, second = scan.surface
    level = power_db(scan.power / (peak or scan.power.max()))
    top = math.ceil(level.max())
    x, y = first.shown(scan.u), second.shown(scan.v)
    flat = not (first.angular or second.angular)
    label = "Level below the measured peak (dB)"
    return MapChart(
        title, first.label, second.label, label, x, y, level.T, (top - 50, top), equal_axes=flat
    )


def propagated(field: FarField, distance: float) -> Result:
    """The electric field at another distance, against that where the probe was."""
    there, here = field.near(distance), float(field.near(field.distance).power.max())
    where = show(distance, "m")
    level = float(power_db(there.power.max() / here))
    figure = Figure("propagated_peak_db", f"Peak field at {where}, against the scan's", level)
    return Result("", (figure,), charts=(level_map(f"Near field at {where}", there, here),))
