"""`[source]`: something in the sky, with its place, its size and its flux."""

from datetime import datetime
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ConfigDict, model_validator

from boresight.core import fields
from boresight.core.display import show_angle
from boresight.core.document import KeyProblem, Section
from boresight.core.errors import InputError, suggestion
from boresight.measurements.radiometry.extent import Extent
from boresight.measurements.radiometry.radiator import MeasuredWidth
from boresight.measurements.radiometry.radiometer import Share
from boresight.ranges.sky import discs, positions, stars
from boresight.ranges.sky.observatory import Latitude, MeasuredFlux, Observatory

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

    model_config = ConfigDict(json_schema_extra={"type": ["object", "string"]})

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
