"""A small antenna's efficiency, from its reflection in the open and under a metal cap."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from boresight.core import fields
from boresight.core.charts import LineChart, SmithChart
from boresight.core.display import show
from boresight.core.document import KeyProblem
from boresight.core.numeric import SPEED_OF_LIGHT, ComplexArray
from boresight.core.result import Figure, Result, Spectrum
from boresight.core.uncertainty import Varying, propagate
from boresight.measurements import sweeps
from boresight.measurements.formats import NetworkFile
from boresight.measurements.impedance.correction import AtTerminals, Reflection
from boresight.measurements.impedance.figures import impedance
from boresight.measurements.network import nearest_index

_LABELS = {"efficiency": "Radiation efficiency", "total_efficiency": "Total efficiency"}
_FIRST_MODE = 2.744 / (2 * np.pi)  # a spherical cavity's radius in wavelengths


class WheelerCap(AtTerminals):
    """The cap stops the radiation and leaves the losses. Figures are quoted at the best match."""

    free_space: NetworkFile
    capped: Annotated[tuple[NetworkFile, ...], fields.ONE_OR_MORE, Field(min_length=1)]
    """One sweep; or three or more with a sliding wall, which need no circuit model."""
    model: Literal["series", "parallel"] | None = None
    """The kind of resonance. Defaults to series if the reactance rises with frequency."""
    cap_radius: fields.Length | None = None
    frequency: fields.Frequency | None = None

    def measure(self) -> Result:
        if len(self.capped) == 2:
            raise KeyProblem("capped", "give one sweep, or three or more with a sliding wall.")
        self.free_space.needs_phase()
        sweeps.same_reference(self.free_space, *self.capped)
        frequency = self.free_space.frequency
        capped = (
            replace(s, frequency=frequency, s=sweeps.resampled(s, frequency), noise=None)
            for s in self.capped
        )
        read = [self.at_terminals(sweep) for sweep in (self.free_space, *capped)]
        spot = int(np.argmin(np.abs(read[0].value)))
        if self.frequency:
            spot = nearest_index(frequency, self.frequency, self.free_space.name)
        kind = "sliding wall" if len(read) > 2 else self.model or _resonance(read[0], spot)

        def model(x: Mapping[str, Any]) -> dict[str, Any]:
            free, *capped = (
                r.value + x[f"calibration@{n}"] + 1j * x[f"calibration@{n}j"]
                for n, r in enumerate(read)
            )
            accepted = 1 - np.abs(free) ** 2
            if kind == "sliding wall":
                efficiency = _sliding(free, np.array(capped)) / accepted
            else:
                sign = 1 if kind == "series" else -1
                efficiency = (
                    1 - impedance(sign * capped[0], 1).real / impedance(sign * free, 1).real
                )
            return dict(zip(_LABELS, (efficiency, efficiency * accepted), strict=True))

        inputs = {
            f"calibration@{n}{part}": Varying(0, r.residual)
            for n, r in enumerate(read)
            for part in ("", "j")
        }
        with np.errstate(divide="ignore", invalid="ignore"):
            found = propagate(model, inputs)
        band = Spectrum(frequency, Figure.each(_LABELS, found))
        traces = (
            band.trace("efficiency", "radiation"),
            band.trace("total_efficiency", "total", "dashed"),
        )
        others = tuple((r.value, "capped") for r in read[1:])
        return Result(
            "Efficiency by Wheeler cap",
            band.at(spot),
            warnings=tuple(self._doubts(band, spot)),
            notes=(
                f"Model: {kind}. The cap is taken to be lossless, and to leave the currents alone.",
            ),
            charts=(
                LineChart("Efficiency", band.axis_label, "Efficiency", traces, (0, 1.05)),
                SmithChart("Smith chart", read[0].value, label="free space", others=others),
            ),
            spectrum=band,
        )

    def _doubts(self, band: Spectrum, spot: int) -> list[str]:
        doubts = []
        if not 0 <= band["efficiency"][spot] <= 1:
            doubts.append(
                "The efficiency is outside 0 to 1. Check the model, that the files are not "
                "swapped, and that the reference plane is at the antenna's terminals."
            )
        if (
            self.cap_radius
            and (mode := _FIRST_MODE * SPEED_OF_LIGHT / self.cap_radius) < 1.1 * band.frequency[-1]
        ):
            doubts.append(
                f"The cap itself resonates from about {show(mode, 'Hz')}, where the efficiency "
                "shows false dips. A radius of a sixth of a wavelength is best."
            )
        return doubts


def _resonance(free: Reflection, spot: int) -> str:
    if free.value.size < 2:
        raise KeyProblem("model", 'one frequency cannot show it. Say "series" or "parallel".')
    reactance = impedance(free.value[max(spot - 2, 0) : spot + 3], 1).imag
    return "series" if reactance[-1] > reactance[0] else "parallel"


def _sliding(free: ComplexArray, capped: ComplexArray) -> Any:
    """|S21|² of the antenna as a two-port, from the circle on which the capped reflections lie."""
    points = (capped - free).T
    basis = np.stack([2 * points.real, 2 * points.imag, np.ones(points.shape)], axis=-1)
    x, y, product = (np.linalg.pinv(basis) @ np.abs(points[..., None]) ** 2)[..., 0].T
    # The least and greatest distances to the circle have this product, and sum to its diameter.
    return product / np.sqrt(product + x**2 + y**2)
