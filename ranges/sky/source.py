"""`[source]`: something in the sky, and the flux that an antenna gets from it."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from boresight.core import fields
from boresight.core.display import show_angle
from boresight.core.document import KeyProblem, Section
from boresight.core.errors import InputError, suggestion
from boresight.core.uncertainty import Uncertain
from boresight.measurements.radiometry.extent import Extent
from boresight.measurements.radiometry.radiator import MeasuredWidth
from boresight.measurements.radiometry.radiometer import Share
from boresight.ranges.sky import discs, positions, stars
from boresight.ranges.sky.observatory import Latitude, MeasuredFlux, Observatory, galaxy_temperature

NAMES = (*stars.PLACES, "Sun", "Moon")
_ALIASES = {
    "Cas A": ("cassiopeiaa", "3c461"),
    "Cyg A": ("cygnusa", "3c405"),
    "Tau A": ("taurusa", "3c144", "crab", "crabnebula", "m1"),
    "Vir A": ("virgoa", "3c274", "m87"),
}

AtLeastOne = Annotated[
    fields.MeasuredNumber, fields.such_that(lambda value: value >= 1, "this is 1 or more.")
]


def _catalogued(typed: Any) -> Any:
    """A known source's name however it is spelt; any other name as it stands."""
    bare = "".join(filter(str.isalnum, str(typed).lower())).removeprefix("the")
    spelt = (n for n in NAMES if bare in (n.lower().replace(" ", ""), *_ALIASES.get(n, ())))
    return next(spelt, typed)


class Target(Section):
    """A source to point at, and its size."""

    name: Annotated[str, BeforeValidator(_catalogued)] = ""
    """Cas A, Cyg A, Tau A, Vir A, Sun or Moon; or any name for a source of your own."""
    right_ascension: fields.Angle | None = None
    declination: Latitude | None = None
    """J2000, for a source of your own."""
    diameter: MeasuredWidth | None = None
    """As an even disc, in place of the catalogue's size."""
    stability: Share | None = None
    """The standard deviation of its flux during a scan."""

    @model_validator(mode="before")
    @classmethod
    def _a_name_will_do(cls, table: Any) -> Any:
        return {"name": table} if isinstance(table, str) else table

    @property
    def title(self) -> str:
        return f"the {self.name}" if self.name in discs.MEAN_DIAMETER else self.name or "the source"

    @property
    def located(self) -> bool:
        return self.name in NAMES or None not in (self.right_ascension, self.declination)

    @property
    def body(self) -> positions.Star | Literal["Sun", "Moon"]:
        if self.right_ascension is not None and self.declination is not None:
            return positions.Star(self.right_ascension, self.declination)
        if self.name in discs.MEAN_DIAMETER:
            return "Sun" if self.name == "Sun" else "Moon"
        if self.name not in NAMES:
            raise self.unknown("right_ascension and declination")
        return stars.PLACES[self.name]

    def unknown(self, instead: str) -> InputError:
        known = {name.lower(): name for name in NAMES}
        cure = suggestion(self.name, known)
        for lower, name in known.items():
            cure = cure.replace(lower, name)
        what = f'"{self.name}" is not in the catalogue' if self.name else "the source has no name"
        return KeyProblem("source.name", f"{what}. {cure} Or give its {instead}.")

    def extent(
        self, frequency: float | None, time: datetime | None, elevation: float | None
    ) -> tuple[Extent | None, float | None]:
        """Its shape, if it is known, and the uncertainty of its width."""
        if self.diameter is not None:
            return Extent("disc", self.diameter.value), self.diameter.u
        if self.name not in NAMES:
            return None, None
        if frequency is None and self.name in ("Sun", "Vir A"):
            raise KeyProblem("frequency", f"the size of {self.title} depends on it. Add it.")
        if self.name in stars.PLACES:
            shape = stars.extent(self.name, frequency or 1e9)
            return shape, 0.1 * shape.width
        width, error = discs.MEAN_DIAMETER[self.name], 0.04
        if time is not None:
            width, error = positions.angular_diameter(self.name, time.timestamp(), elevation), 0.005
        if self.name == "Sun" and frequency:
            width, error = discs.solar_radio_diameter(frequency, width), 0.03
        return Extent("disc", width), error * width


def elevation_of(
    body: positions.Body, title: str, site: Observatory, time: datetime | None
) -> float | None:
    """Its apparent elevation, if the place and the time are known. It must be up."""
    if site.latitude is None or time is None:
        return None
    elevation = float(positions.apparent(body, site, time.timestamp())[1][0])
    if elevation <= 0:
        raise KeyProblem(
            "time",
            f"{title} was {show_angle(-elevation)} below the horizon then. Check that the time is "
            "in UTC, and that the longitude is positive to the east.",
        )
    return elevation


class Source(Target):
    """A source of known flux. What is left out comes from the catalogue and the sky model."""

    flux: MeasuredFlux | None = None
    """On the day, above the atmosphere, in both polarizations together."""
    brightness_temperature: fields.MeasuredTemperature | None = None
    """Of an even disc, in place of `flux`."""
    flux_scale: stars.Scale | None = None
    """Defaults to the first of these that covers the frequency."""
    atmosphere_loss: fields.MeasuredLoss | None = None
    size_factor: AtLeastOne | None = None
    polarization: Share | None = None
    """The linearly polarized share of its flux."""
    polarization_angle: fields.MeasuredAngle | None = None
    """Between its plane and the antenna's. Type 45° for a circular feed, or for the mean of two
    readings with the feed turned by 90°."""

    @model_validator(mode="after")
    def _one_flux(self) -> Self:
        if self.flux and self.brightness_temperature:
            raise KeyProblem("flux", "give either this or brightness_temperature, not both.")
        return self


@dataclass
class Signal:
    """The inputs from which `received` works out a source's flux at the antenna."""

    inputs: dict[str, Uncertain] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    extent: Extent | None = None
    polarized: float = 0.0
    faded: float = 1.0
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
