"""What the gain methods have in common: their keys, their figures and their chart."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from boresight.core import fields
from boresight.core.charts import LineChart
from boresight.core.display import show
from boresight.core.document import KeyProblem
from boresight.core.errors import InputError, suggestion
from boresight.core.numeric import SPEED_OF_LIGHT, FloatArray
from boresight.core.result import Figure, Result, Spectrum
from boresight.core.uncertainty import Uncertain, propagate
from boresight.measurements import sweeps
from boresight.measurements.gain.link import Links, Port, Term
from boresight.measurements.gain.proximity import MODEL_SHARE, Mouth, proximity_db
from boresight.measurements.limits import Judged
from boresight.measurements.network import Network, nearest_index

Gains = dict[str, tuple[Term, Term]]
"""The realized gain and the mismatch loss of each antenna that a method reports, by its name."""


class GainMethod(Judged):
    """Both ports must be calibrated at the antennas' connectors."""

    frequency: fields.Frequency | None = None
    """The one frequency to reduce. Without it, all that the sweeps share are."""
    quote_at: fields.Frequency | None = None
    """Where a band's headline figures are quoted. Defaults to its middle."""
    matches: dict[str, sweeps.Match] = Field(default_factory=dict)
    """By antenna: a one-port sweep or a VSWR, in place of the link's own reflection."""
    apertures: dict[str, Mouth] = Field(default_factory=dict)
    """By antenna, to correct for a short distance. One left out is taken to be small."""

    title: ClassVar[str]
    antennas: ClassVar[tuple[str, ...]] = ("antenna", "source")

    @model_validator(mode="after")
    def _names_its_antennas(self) -> Self:
        for table in ("matches", "apertures"):
            for name in getattr(self, table).keys() - set(self.antennas):
                cure = suggestion(name, self.antennas)
                raise KeyProblem(f"{table}.{name}", f"there is no such antenna. {cure}")
        return self

    @abstractmethod
    def gains(self, links: Links) -> Gains:
        """The method's own algebra."""

    def path_loss(self, links: Links, distance: Uncertain, *levels: Term) -> Term:
        """For links whose `levels` are against the power that was sent."""
        if max(links.nominal(level).max() for level in levels) > 0:
            raise InputError(
                "more is received than was sent. Give the link as a negative level, and "
                "calibrate any amplifier out."
            )
        return links.path_loss(distance)

    def mismatch(self, links: Links, name: str, *ports: Port) -> Term:
        """From `matches`, or else from the ports of the links on which the antenna stood."""
        stated = self.stated_matches().get(name)
        swept = [port for port in ports if isinstance(port[0], Network)]
        return links.mismatch(name, swept if stated is None else [(stated, 1)])

    def stated_matches(self) -> Mapping[str, Network | Uncertain]:
        return self.matches

    def proximity(self, links: Links, distance: Uncertain | None, first: str, second: str) -> Term:
        """What a link lost by being short. One doubt about the model serves for every link."""
        if not self.apertures:
            return lambda x: 0.0
        if distance is None:
            raise KeyProblem("distance", "a correction by apertures needs it. Add it.")
        mouths = self.apertures.get(first), self.apertures.get(second)
        correction = proximity_db(*mouths, distance.value, links.frequency)
        share = links.given("distance", 1.0, MODEL_SHARE)
        return lambda x: share(x) * correction

    def spectrum(self) -> Spectrum:
        """The gains at each frequency, the first antenna's first."""
        return self._solve()[0]

    def measure(self) -> Result:
        band, warnings = self._solve()
        figures = band.at(nearest_index(band.frequency, self.quote_at))
        notes = ("Gain excludes the antenna's mismatch; realized gain includes it.",)
        warnings += self._too_near(band)
        result = Result(self.title, self.headline(figures), (), tuple(warnings), notes)
        if band.frequency.size == 1:
            return result
        traces = [
            band.trace(f.key, f.label.lower(), "dashed" if "realized" in f.key else "line")
            for f in band.figures
            if f.unit == "dBi"
        ]
        chart = LineChart("Gain", band.axis_label, "Gain (dBi)", tuple(traces))
        return replace(result, charts=(chart,), spectrum=band)

    def headline(self, figures: tuple[Figure, ...]) -> tuple[Figure, ...]:
        return figures

    def _solve(self) -> tuple[Spectrum, list[str]]:
        frequency, warnings = self._frequencies()
        links = Links(frequency, self.accuracy)
        gains = self.gains(links)
        short = (
            links.given("distance", 0.0, self.accuracy.term("distance", frequency))
            if self.at_finite_range
            else lambda x: 0.0
        )
        labels: dict[str, str] = {}
        for name in gains:
            prefix, of = ("", "") if name == "antenna" else (f"{name}_", f" of {name}")
            labels |= {
                f"{prefix}gain_dbi": f"Gain{of}",
                f"{prefix}realized_gain_dbi": f"Realized gain{of}",
                f"{prefix}mismatch_loss_db": f"Mismatch loss{of}",
            }

        def model(x: Mapping[str, Any]) -> dict[str, Any]:
            values = []
            for name, (realized, mismatch) in gains.items():
                gain, loss = realized(x) + short(x), mismatch(x)
                values += [gain + loss, gain, loss * (np.nan if name in links.uncorrected else 1)]
            return dict(zip(labels, values, strict=True))

        estimates = propagate(model, links.inputs)
        figures = Figure.each(labels, estimates)
        return Spectrum(frequency, figures), list(dict.fromkeys(warnings + links.warnings))

    @property
    def at_finite_range(self) -> bool:
        """Whether the error of a finite range is still in the gains."""
        return not self.apertures

    def _frequencies(self) -> tuple[FloatArray, list[str]]:
        given = [value for _, value in self] + list(self.matches.values())
        swept = [value for value in given if isinstance(value, Network)]
        sweeps.same_reference(*swept)
        if self.frequency is not None:
            return np.array([self.frequency]), []
        if not swept:
            raise KeyProblem("frequency", "typed levels need it. Add it.")
        low, high = max(s.frequency[0] for s in swept), min(s.frequency[-1] for s in swept)
        # On the coarsest grid, it is the finer sweeps that are interpolated.
        coarsest = min(
            swept, key=lambda s: np.ptp(s.frequency.searchsorted([low, high * (1 + 1e-9)]))
        )
        shared = coarsest.frequency[
            np.abs(coarsest.frequency.clip(low, high) / coarsest.frequency - 1) < 1e-9
        ]
        if low > high * (1 + 1e-9) or not shared.size:
            raise InputError("the sweeps share no frequency. Measure them over one band.")
        if all(np.ptp(s.frequency) <= (high - low) * (1 + 1e-6) for s in swept):
            return shared, []
        band = f"{show(low, 'Hz')} to {show(high, 'Hz')}"
        return shared, [
            f"The sweeps cover different bands. Only {band}, which they share, is used."
        ]

    def _too_near(self, band: Spectrum) -> list[str]:
        """An aperture of 60 % efficiency with this gain has a far field too."""
        distance: Uncertain | None = getattr(self, "distance", None)
        if distance is None or not self.at_finite_range or self.accuracy.distance is not None:
            return []
        gain = 10 ** (np.max([f.value for f in band.figures if f.unit == "dBi"], axis=0) / 10)  # type: ignore[arg-type]
        far = float(
            np.max(np.maximum(2 * gain / (0.6 * np.pi**2), 2) * SPEED_OF_LIGHT / band.frequency)
        )
        if distance.value >= far:
            return []
        return [
            f"For this much gain the far field begins near {show(far, 'm')}, so the distance is "
            "too short and the gain reads low. Give apertures to correct it, or use extrapolation."
        ]
