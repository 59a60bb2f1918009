"""The flux that reaches an antenna from a source, after the air, its size and its polarization."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime

from boresight.core.display import show_angle
from boresight.core.document import KeyProblem
from boresight.core.result import Figure
from boresight.core.uncertainty import Uncertain
from boresight.measurements.radiometry.extent import Extent
from boresight.ranges.sky import discs, positions, stars
from boresight.ranges.sky.observatory import Observatory, galaxy_temperature
from boresight.ranges.sky.source import Source, elevation_of


@dataclass
class Signal:
    """The inputs from which `received` works out a source's flux at the antenna."""

    inputs: dict[str, Uncertain] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    extent: Extent | None = None
    polarized: float = 0.0
    faded: float = 1.0
    conditions: tuple[Figure, ...] = ()
    """Those of the frequency, the elevation and the time that are known."""
    by_brightness: bool = False
    """Whether the flux was worked out from the diameter, and so shares its error."""

    def received(self, x: Mapping[str, float]) -> tuple[float, dict[str, float]]:
        """The flux of a point in empty space that would give as much, and the corrections."""
        size = x.get("source.size_factor", 1.0)
        if "beamwidth" in x and self.extent and "source.size_factor" not in x:
            shrunk = x["beamwidth"] * self.extent.width / x["source.diameter"]
            size = self.extent.size_factor(shrunk) * x["beam_shape"]
        aligned = x.get("source.polarization", 0.0)
        if "source.polarization_angle" in x:
            aligned = self.polarized * math.cos(2 * x["source.polarization_angle"])
        loss, flux = x["source.atmosphere_loss"], x["source.flux"]
        if self.by_brightness and self.extent:
            flux *= (x["source.diameter"] / self.extent.width) ** 2
        figures = {"flux_jy": flux / stars.JANSKY, "atmosphere_loss_db": loss, "size_factor": size}
        if self.polarized:
            figures["polarization_factor"] = 1 + aligned
        if self.faded != 1:
            figures["fading_db"] = -10 * math.log10(self.faded)
        lost = loss + x.get("pointing_loss", 0.0)
        point = flux * (1 + aligned) / size + x.get("galactic_background", 0.0)
        return point * 10 ** (-lost / 10), figures


SIGNAL_LABELS = {
    "flux_jy": "Flux density on the day",
    "fading_db": "Fading since the scale's epoch",
    "atmosphere_loss_db": "Loss in the atmosphere",
    "size_factor": "Size factor",
    "polarization_factor": "Polarization factor",
}


@dataclass(frozen=True)
class Sighting:
    """A source as one antenna saw it. What is not known is None."""

    source: Source
    frequency: float
    site: Observatory
    time: datetime | None = None
    elevation: float | None = None
    beamwidth: Uncertain | None = None

    def signal(self) -> Signal:
        source, signal = self.source, Signal()
        elevation = self.elevation
        if source.located:
            computed = elevation_of(source.body, source.title, self.site, self.time)
            elevation = elevation or computed
        time = f"{self.time.astimezone(UTC):%Y-%m-%d %H:%M} UTC" if self.time else None
        known = (
            Figure("frequency_hz", "Frequency", self.frequency),
            Figure("elevation_deg", "Elevation", elevation and math.degrees(elevation)),
            Figure("time", "Time", time),
        )
        signal.conditions = tuple(figure for figure in known if figure.value is not None)
        signal.extent, width_u = source.extent(self.frequency, self.time, elevation)
        signal.inputs["source.flux"] = self._flux(signal)
        signal.inputs["source.atmosphere_loss"] = path_loss(
            source.atmosphere_loss, self.site, self.frequency, elevation, signal.warnings
        )
        if signal.extent:
            signal.inputs["source.diameter"] = Uncertain(signal.extent.width, width_u)
        signal.warnings += self._size(signal)
        signal.warnings += self._polarization(signal)
        if self.beamwidth and source.located and positions.in_milky_way(source.body):
            signal.inputs["galactic_background"] = self._uneven_background(self.beamwidth.value)
        return signal

    def _uneven_background(self, beamwidth: float) -> Uncertain:
        """The flux by which the Milky Way behind a source differs from that beside it."""
        kelvin = galaxy_temperature(self.frequency) * min(math.degrees(beamwidth), 1.0)
        return Uncertain(0.0, discs.disc_flux(kelvin, 1.2 * beamwidth, self.frequency))

    def _flux(self, signal: Signal) -> Uncertain:
        source, time = self.source, self.time
        if source.flux is not None:
            return source.flux
        kelvin = source.brightness_temperature
        if kelvin is None and source.name == "Moon":
            if time is None:
                raise KeyProblem("time", "the Moon's phase and distance depend on it. Add it.")
            kelvin = discs.lunar_temperature(
                self.frequency, positions.lunar_phase(time.timestamp())
            )
        if kelvin is not None:
            if signal.extent is None or signal.extent.kind != "disc":
                raise KeyProblem("source.diameter", "brightness_temperature needs it. Add it.")
            signal.by_brightness = True
            per_kelvin = discs.disc_flux(1.0, signal.extent.width, self.frequency)
            return Uncertain(kelvin.value * per_kelvin, kelvin.u and kelvin.u * per_kelvin)
        if source.name == "Sun":
            return discs.solar_flux(self.site.solar_flux, self.frequency)
        if source.name not in stars.PLACES:
            raise source.unknown("flux")
        year = 1970 + time.timestamp() / (365.2425 * 86400) if time else None
        star = stars.star_flux(source.name, self.frequency, year, source.flux_scale)
        signal.faded = star.faded
        signal.notes.append(f"The flux of {source.name} is on the scale {star.scale}.")
        signal.warnings += star.warnings
        return star.flux

    def _size(self, signal: Signal) -> Iterator[str]:
        extent, title = signal.extent, self.source.title
        if self.source.size_factor is not None:
            signal.inputs["source.size_factor"] = self.source.size_factor
        elif extent is None:
            signal.notes.append("No diameter or size_factor was given: the source is a point.")
        elif self.beamwidth is None:
            yield (
                f"Without beamwidth, {title} is taken as a point, so the result is low unless the "
                f"beam is wider than {show_angle(6 * extent.width)}. Add beamwidth."
            )
        else:
            signal.inputs["beamwidth"] = self.beamwidth
            error = extent.size_factor_error(self.beamwidth.value)
            signal.inputs["beam_shape"] = Uncertain(1.0, error)
            if extent.size_factor(self.beamwidth.value) > Extent("disc", 1.0).size_factor(1.0):
                yield (
                    f"The beam is narrower than {title}, so the size factor depends on the beam's "
                    "shape and on how even the source is. Use a smaller source."
                )

    def _polarization(self, signal: Signal) -> Iterator[str]:
        source = self.source
        share = source.polarization
        signal.polarized = (
            stars.polarization(source.name, self.frequency) if share is None else share
        )
        if signal.polarized and source.polarization_angle is not None:
            signal.inputs["source.polarization_angle"] = source.polarization_angle
        elif signal.polarized:
            signal.inputs["source.polarization"] = Uncertain(0.0, signal.polarized / math.sqrt(2))
            yield (
                f"About {signal.polarized:.0%} of the flux of {source.title} is polarized, at an "
                "angle that was not given. Average two readings with the feed turned by 90°, "
                'and type source.polarization_angle = "45 deg"; likewise for a circular feed.'
            )


def path_loss(
    typed: Uncertain | None,
    site: Observatory,
    frequency: float,
    elevation: float | None,
    warnings: list[str],
) -> Uncertain:
    """The loss in the air, as typed or else from the model. Doubts are added to `warnings`."""
    if elevation is not None and elevation < math.radians(10):
        warnings.append(
            f"At an elevation of {show_angle(elevation)} the ground enters the beam, and the air's "
            "loss and refraction are unsure. Measure above 10°."
        )
    if typed is not None:
        return typed
    if elevation is None:
        warnings.append(
            "The air's loss is left out, so the result is low. Give elevation; or time and the "
            "[observatory]'s place; or atmosphere_loss itself."
        )
        return Uncertain(0.0)
    loss = site.loss_db(frequency, elevation)
    if loss.value > 3:
        warnings.append(
            f"The air takes {loss.value:.1f} dB here, which a model for clear mean weather cannot "
            "give closely. Measure it with a tipping curve, and type atmosphere_loss."
        )
    return loss
