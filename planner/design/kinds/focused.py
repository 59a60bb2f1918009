"""A dish measured in its Fresnel region, with its feed moved out."""

import math
from collections.abc import Iterator
from functools import cached_property, partial
from itertools import product

import numpy as np

from boresight.core.charts import Drawing, LineChart, Trace
from boresight.core.display import show
from boresight.core.document import KeyProblem
from boresight.core.numeric import SPEED_OF_LIGHT
from boresight.core.result import Figure, Result, Verdict
from boresight.planner.design import distance
from boresight.planner.design.brief import Brief, Family
from boresight.planner.design.kinds.towers import TowersDesign, level_keys
from boresight.ranges import focusing
from boresight.ranges.drawing.outdoors import draw_dish
from boresight.ranges.kinds import Focused
from boresight.ranges.link import path_loss_db
from boresight.ranges.wavefront import FocusedWave, Wavefront

_NEAREST = 1 / 20  # of D²/λ, where the method is said to stop holding
_FOCUS_DB = 0.1


class FocusedDesign(TowersDesign[Focused]):
    @property
    def focal_length(self) -> float:
        if self.antenna.focal_length is None:
            raise KeyProblem("antenna.focal_length", 'a focused range needs it, like "4 m".')
        return self.antenna.focal_length

    def _by_formula(self, length: float) -> float:
        return focusing.feed_defocus(self.focal_length, self.antenna.shape.size, length)

    @cached_property
    def shift(self) -> float:
        return self.range.feed_shift(self.focal_length, self.antenna.shape.size)

    def _error(self, shift: float, length: float, frequency: float | None = None) -> float:
        wavelength = SPEED_OF_LIGHT / (frequency or self.antenna.edges[1])
        shape = self.antenna.shape
        return focusing.focused_gain_error(shape, self.focal_length, shift, wavelength, length)

    def waves(self, frequency: float) -> tuple[Wavefront, ...]:
        return (
            FocusedWave(self.beam(frequency), self.range.length, self.focal_length, self.shift),
        )

    def curvature_db(self, frequency: float) -> float:
        return self._error(0.0, self.range.length, frequency)

    def transfer_db(self, frequency: float) -> float:
        loss = path_loss_db(SPEED_OF_LIGHT / frequency, self.range.length)
        return self._error(self.shift, self.range.length, frequency) - loss

    def criteria(self) -> Result:
        high, error = self.antenna.edges[1], self._error(self.shift, self.range.length)
        figures = (
            Figure(
                "defocus_m",
                "Move the feed away from the dish by",
                self._by_formula(self.range.length),
            ),
            Figure("focused_gain_error_db", "Gain error when focused", error, frequency=high),
            Figure("gain_correction_db", "Add to the measured gain", -error, frequency=high),
        )
        advice = "Lengthen the range, or set range.defocus to the shift that loses least."
        limit = self.range.max_gain_loss
        verdict = Verdict("Gain lost when focused", -error, "at most", limit, "dB", advice, high)
        leading = ("defocus_m",)
        focus = Result("", figures, () if self.by_targets else (verdict,), leading=leading)
        return (
            focus + distance.proximity(self) + distance.largest_source(self) + self.above_ground()
        )

    def details(self) -> Result:
        result = Result("") if self.obstacle_to_prediction() else self._focus()
        if self.range.antenna_height:
            result += self.ground_geometry() + self.fencing()
        return result + distance.curvature(self)

    def _focus(self) -> Result:
        shape, length, high = self.antenna.shape, self.range.length, self.antenna.edges[1]
        wavelength = self.wavelengths[1]
        best = focusing.best_defocus(shape, self.focal_length, wavelength, length)
        near, far = focusing.depth_of_focus(
            shape, self.focal_length, self.shift, wavelength, length, _FOCUS_DB
        )
        figures = (
            Figure("best_defocus_m", "Shift that loses least", best, frequency=high),
            Figure(
                "best_gain_error_db",
                "Gain error with that shift",
                self._error(best, length),
                None,
                high,
            ),
            Figure("focus_near_m", f"In focus to {_FOCUS_DB} dB from", near, frequency=high),
            Figure("focus_far_m", f"In focus to {_FOCUS_DB} dB up to", far, frequency=high),
            Figure("depth_of_focus_m", "Depth of focus", far - near, frequency=high),
        )
        warnings = []
        if length < (nearest := _NEAREST * shape.size**2 / wavelength):
            warnings.append(
                f"Nearer than D²/20λ, which is {show(nearest, 'm')}, moving the feed also changes "
                "the illumination, and that is not predicted."
            )
        depth = shape.size**2 / (16 * self.focal_length)
        misplaced = 20 * math.log10(1 + depth / 2 / length)
        note = (
            f"Put the gain standard {show(depth / 2, 'm')} in front of the dish's vertex, at its "
            f"mean depth. At the rim it would cost {misplaced:.2f} dB."
        )
        typed = f"The errors are for the {show(self.shift, 'm')} of range.defocus."
        notes = (note,) if self.range.defocus is None else (typed, note)
        return Result("", figures, (), tuple(warnings), notes, (self._chart(),))

    def _chart(self) -> LineChart:
        length = self.range.length
        lengths = np.geomspace(length / 2, length * 4, 43)
        refocused = np.array([self._error(self._by_formula(d), d) for d in lengths])
        fixed = np.array([self._error(self.shift, d) for d in lengths])
        here = self._error(self.shift, length)
        traces = (
            Trace(lengths, refocused, "focused at each distance"),
            Trace(lengths, fixed, "feed left where it is", "dashed"),
            Trace(np.array([length]), np.array([here]), "this range", "points"),
        )
        title = f"Gain error against distance at {show(self.antenna.edges[1], 'Hz')}"
        floor = 1.2 * min(here, float(refocused.min()), -1.0)
        return LineChart(title, "Distance (m)", "Error (dB)", traces, (floor, 0.05), log_x=True)

    def drawings(self) -> tuple[Drawing, ...]:
        dish = draw_dish(self.antenna.shape.size, self.focal_length, self.shift)
        return (*super().drawings(), dish)

    @staticmethod
    def families(brief: Brief) -> Iterator[Family]:
        if all(antenna.focal_length for antenna in brief.antennas):
            for sizes, fenced in product((1, 1.5, 2, 3, 4, 6), (False, True)):
                keys = partial(level_keys, sizes * brief.size, fenced)
                yield Family(brief.nearest(_NEAREST), keys, 20)
