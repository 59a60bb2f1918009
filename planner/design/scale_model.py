"""`[scale_model]`: measuring a smaller copy at a higher frequency."""

from typing import Annotated

from boresight.core import fields
from boresight.core.display import show
from boresight.core.document import Section
from boresight.core.numeric import SPEED_OF_LIGHT
from boresight.core.result import Figure, Result
from boresight.planner.antenna import Antenna
from boresight.ranges.regions import far_field_distance

SILVER = 6.3e7  # S/m, the best of the metals


class ScaleModel(Section):
    """Lengths are divided by `factor`; frequency and conductivity are multiplied by it."""

    factor: Annotated[fields.Number, fields.POSITIVE]

    def of(self, antenna: Antenna) -> Antenna:
        """The model of `antenna`."""
        n = self.factor
        return antenna.model_copy(
            update={
                "aperture": tuple(side / n for side in antenna.aperture),
                "depth": antenna.depth and antenna.depth / n,
                "focal_length": antenna.focal_length and antenna.focal_length / n,
                "frequency": antenna.frequency and antenna.frequency * n,
                "band": antenna.band and (antenna.band[0] * n, antenna.band[1] * n),
                "conductivity": antenna.conductivity and antenna.conductivity * n,
            }
        )

    def requirements(self, antenna: Antenna) -> Result:
        model = self.of(antenna)
        size, high = model.shape.size, model.edges[1]
        far = far_field_distance(size, SPEED_OF_LIGHT / high)
        figures = [
            Figure("model_frequency_hz", "Model's frequency", model.centre),
            Figure("model_aperture_m", "Model's largest dimension", size),
            Figure("model_far_field_distance_m", "Model's far field begins", far, frequency=high),
        ]
        if model.band:
            figures.insert(1, Figure("model_band_hz", "Model's band", model.band))
        warnings = []
        if model.conductivity is None:
            warnings.append(
                f"Conductivity must be {self.factor:g} times the original's. "
                "Give antenna.conductivity to learn whether a metal has that."
            )
        else:
            figures.append(
                Figure("model_conductivity_s_per_m", "Model's conductivity", model.conductivity)
            )
            if model.conductivity > SILVER:
                warnings.append(
                    f"No metal has a conductivity of {show(model.conductivity, 'S/m')}; silver has "
                    f"{show(SILVER, 'S/m')}. The model's pattern will hold, but its efficiency and "
                    "gain will read low."
                )
        note = (
            "The model keeps the original's permittivity and permeability. "
            "A [range] is judged for the model."
        )
        return Result("Scale model", tuple(figures), (), tuple(warnings), (note,))
