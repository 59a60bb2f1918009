"""`[scale_model]`: measuring a smaller copy at a higher frequency."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import model_validator

from boresight.core import fields
from boresight.core.display import show
from boresight.core.document import KeyProblem, Section
from boresight.core.numeric import FREE_SPACE_IMPEDANCE, SPEED_OF_LIGHT
from boresight.core.result import Figure, Result, Verdict
from boresight.planner.antenna import Antenna
from boresight.ranges.kinds import Compact, Focused, Indoor, Range, Scanner
from boresight.ranges.regions import COUPLING_WAVELENGTHS, far_field_distance

SILVER, COPPER = 6.3e7, 5.8e7  # S/m; silver is the best of the metals
_RUZE = math.sqrt(0.1 * math.log(10) / 10) / (4 * math.pi)  # rms wavelengths that cost 0.1 dB

_Bound = tuple[str, Literal["at least", "at most"], float]


class ScaleModel(Section):
    """Lengths are divided by `factor`; frequency and conductivity are multiplied by it."""

    factor: Annotated[fields.Number, fields.POSITIVE]
    conductivity: fields.Conductivity = COPPER
    """Of the metal that the model will be made of."""
    efficiency: (
        Annotated[
            fields.Number,
            fields.such_that(lambda value: 0 < value <= 1, "this lies between 0 and 1."),
        ]
        | None
    ) = None
    """The full-size antenna's, counting only the loss in its metal."""
    tolerance: fields.Length | None = None
    """The full-size antenna's. Defaults to the surface error that costs a reflector 0.1 dB."""
    workshop_tolerance: fields.Length | None = None
    """The finest to which the model can be made."""
    max_size: fields.Length | None = None
    """The largest model that the positioner takes."""
    instrument_band: tuple[fields.Frequency, fields.Frequency] | None = None

    @model_validator(mode="after")
    def _band_ascends(self) -> Self:
        if self.instrument_band and self.instrument_band[0] > self.instrument_band[1]:
            raise KeyProblem("instrument_band", "put the lower frequency first.")
        return self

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

    def requirements(self, antenna: Antenna, site: Range | None = None) -> Result:
        model = self.of(antenna)
        size, high = model.shape.size, model.edges[1]
        far = far_field_distance(size, SPEED_OF_LIGHT / high)
        figures = [
            Figure("model_frequency_hz", "Model's frequency", model.centre),
            Figure("model_aperture_m", "Model's largest dimension", size),
            Figure("model_far_field_distance_m", "Model's far field begins", far, frequency=high),
            Figure(
                "model_tolerance_m", "Model's tolerance", self._tolerance(antenna) / self.factor
            ),
        ]
        if model.band:
            figures.insert(1, Figure("model_band_hz", "Model's band", model.band))
        note = (
            "The model keeps the original's permittivity and permeability. "
            "A [range] is judged for the model."
        )
        shape = Result("Scale model", tuple(figures), notes=(note,))
        return shape + self._metal(model) + self._span(antenna, site)

    def _tolerance(self, antenna: Antenna) -> float:
        return self.tolerance or _RUZE * SPEED_OF_LIGHT / antenna.edges[1]

    def _metal(self, model: Antenna) -> Result:
        """Loss goes as surface resistance, which is proportional to √(f/σ)."""
        low, needed = model.edges[0], model.conductivity
        skin = math.sqrt(
            SPEED_OF_LIGHT / (math.pi * low * FREE_SPACE_IMPEDANCE * self.conductivity)
        )
        figures = [Figure("model_skin_depth_m", "Skin depth in the model", skin, frequency=low)]
        if needed is None:
            warning = (
                f"Conductivity must be {self.factor:g} times the original's. "
                "Give antenna.conductivity to learn whether a metal has that."
            )
            return Result("", tuple(figures), warnings=(warning,))
        ratio = math.sqrt(needed / self.conductivity)
        figures += [
            Figure("model_conductivity_s_per_m", "Conductivity that scaling asks for", needed),
            Figure("model_loss_ratio", "Model's metal loss over the original's", ratio),
        ]
        if self.efficiency:
            scaled = 1 / (1 + ratio * (1 / self.efficiency - 1))
            error = 10 * math.log10(scaled / self.efficiency)
            figures += [
                Figure("model_efficiency", "Model's efficiency", scaled),
                Figure("model_efficiency_error_db", "Its efficiency and gain read off by", error),
            ]
        warning = (
            f"No metal has a conductivity of {show(needed, 'S/m')}; silver has "
            f"{show(SILVER, 'S/m')}. The model's pattern will hold, but its efficiency and gain "
            "will read low."
        )
        if not self.efficiency:
            warning += " Give scale_model.efficiency to learn by how much."
        return Result("", tuple(figures), warnings=(warning,) if needed > SILVER else ())

    def _bounds(self, antenna: Antenna, site: Range | None) -> Iterator[_Bound]:
        (low, high), size = antenna.edges, antenna.shape.size
        if self.instrument_band:
            yield "the instruments' lowest frequency", "at least", self.instrument_band[0] / low
            yield "the instruments' highest frequency", "at most", self.instrument_band[1] / high
        if self.max_size:
            yield "the positioner", "at least", size / self.max_size
        if self.workshop_tolerance:
            yield "the workshop", "at most", self._tolerance(antenna) / self.workshop_tolerance
        if isinstance(site, Compact):
            yield "the quiet zone", "at least", size / (site.quiet_zone or site.reflector / 2)
        elif isinstance(site, Indoor) and site.quiet_zone:
            yield "the quiet zone", "at least", size / site.quiet_zone
        if site and not isinstance(site, Compact | Focused | Scanner):
            far = far_field_distance(size, SPEED_OF_LIGHT / high)
            least = max(far, COUPLING_WAVELENGTHS * SPEED_OF_LIGHT / low)
            yield "the range's length", "at least", least / site.distance

    def _span(self, antenna: Antenna, site: Range | None) -> Result:
        """The factors that fit the range, the instruments and the workshop."""
        bounds = list(self._bounds(antenna, site))
        if not bounds:
            return Result("")
        least = max((n for _, way, n in bounds if way == "at least"), default=None)
        most = min((n for _, way, n in bounds if way == "at most"), default=None)
        if least and most and least > most:
            advice = (
                f"No factor fits: one limit needs {least:.3g} or more, another {most:.3g} or less."
            )
        else:
            ends = ((least, "at least"), (most, "at most"))
            advice = f"Use a factor of {' and '.join(f'{w} {n:.4g}' for n, w in ends if n)}."
        figures = (
            Figure("scale_factor_min", "Smallest factor that fits", least),
            Figure("scale_factor_max", "Largest factor that fits", most),
        )
        verdicts = tuple(
            Verdict(f"Factor suits {what}", self.factor, way, n, "", advice)
            for what, way, n in bounds
        )
        return Result("", tuple(f for f in figures if f.value), verdicts)
