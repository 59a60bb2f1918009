"""Radiometric efficiency with the zenith's brightness taken from the sky model."""

import math

from boresight.core.display import show
from boresight.core.result import Figure, Result
from boresight.core.uncertainty import Budget
from boresight.measurements.radiometry import RadiometricEfficiency
from boresight.ranges.sky.observatory import Observatory


class EfficiencyUnderSky(RadiometricEfficiency):
    """Two calibration loads, and the antenna looking at a cold scene that fills its pattern."""

    observatory: Observatory | None = None
    """The weather, for a scene that is not otherwise known."""

    def reduce(self) -> Result:
        if self.scene.ways or self.observatory is None or self.frequency is None:
            return super().reduce()
        zenith = self.observatory.sky_temperature(self.frequency, math.pi / 2)
        known = self.model_copy(
            update={"scene": self.scene.model_copy(update={"temperature": zenith})}
        )
        figure = Figure(
            "scene_temperature_k",
            "Brightness of the zenith",
            zenith.value,
            Budget.of(model=zenith.u),
        )
        note = (
            f"The sky model gives {show(zenith.value, 'K')}, for a clear zenith off the Milky Way."
        )
        return known.reduce() + Result("", (figure,), notes=(note,))
