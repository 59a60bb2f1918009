"""`[range]`: the kinds of range and their dimensions."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self, TypeAlias, get_args

from pydantic import Field, PlainValidator, ValidationInfo, model_validator

from boresight.core import fields, units
from boresight.core.document import KeyProblem, Section
from boresight.core.errors import suggestion
from boresight.core.numeric import SPEED_OF_LIGHT
from boresight.ranges.absorber import TypedLining
from boresight.ranges.focusing import feed_defocus
from boresight.ranges.ground import (
    POLARIZATIONS,
    Ground,
    Polarization,
    TypedGround,
    first_lobe_source_height,
    grazing_angle,
)

Band: TypeAlias = tuple[float, float]

Acute = Annotated[
    fields.Angle,
    fields.such_that(lambda angle: 0 < angle < math.pi / 2, "this lies between 0 and 90 deg."),
]


class Range(Section):
    """What every kind has. Heights are of an aperture's centre, above the ground or the floor."""

    kind: str
    name: str = ""
    length: fields.Length
    """From the source's aperture to the test antenna's, measured level."""
    antenna_height: fields.Length | None = None
    source_height: fields.Length | None = None
    source_diameter: fields.Length | None = None
    source_sidelobes: fields.LevelBelow = -25.0
    """The source's pattern outside its main beam."""

    @property
    def distance(self) -> float:
        """The radius of the wavefront at the test antenna."""
        return self.length

    def source_size(self, width: float, band: Band) -> float:
        """`source_diameter`, or else a small source that lights `width` evenly."""
        wavelength = SPEED_OF_LIGHT / band[1]
        even = 0.1 * wavelength * self.distance / width
        return self.source_diameter or min(even, max(width, 2 * wavelength))


class OpenRange(Range):
    """A range over open ground."""

    ground: TypedGround = Ground()
    """very-dry, medium-dry (the default), wet, fresh-water, sea-water, metal, or constants."""
    roughness: fields.Length | None = None
    """Height of the ground's bumps, peak to peak."""
    smoothness_factor: Annotated[fields.Number, fields.POSITIVE] = 16.0
    """Rayleigh's M: 8 is the classical limit and 32 is very smooth."""
    polarization: Literal["horizontal", "vertical", "both"] = "both"

    @model_validator(mode="after")
    def _has_a_height(self) -> Self:
        if self.antenna_height is None and (self.kind != "focused" or self.source_height):
            raise KeyProblem("antenna_height", f'the {self.kind} kind needs it, like "8 m".')
        return self

    @property
    def polarizations(self) -> tuple[Polarization, ...]:
        return POLARIZATIONS if self.polarization == "both" else (self.polarization,)

    def heights(self, frequency: float) -> tuple[float, float]:
        """The source's and the test antenna's. Zeros if the range is taken to be in free space."""
        height = self.antenna_height or 0.0
        return self.source_height or height, height

    def aim(self, frequency: float) -> float:
        """Radians below the horizontal at which the test antenna looks along the range."""
        source, antenna = self.heights(frequency)
        return math.atan2(antenna - source, self.length)


class Fence(Section):
    """A metal screen across the range, which shades the ground ray."""

    distance: fields.Length
    """From the source tower."""
    height: fields.Length


class Towers(OpenRange):
    """A range that keeps the source's beam off the ground."""

    fences: Annotated[tuple[Fence, ...], fields.ONE_OR_MORE] = ()

    @model_validator(mode="after")
    def _fences_stand_between(self) -> Self:
        if any(fence.distance >= self.length for fence in self.fences):
            raise KeyProblem("fences", "a fence stands between the towers. Lower its distance.")
        return self

    @property
    def clear_angle(self) -> float:
        """Radians from the source's axis within which its first null must lie.

        The null is to fall no lower than the foot of the test tower.
        """
        return (self.antenna_height or math.inf) / self.length

    def source_size(self, width: float, band: Band) -> float:
        """By default, just large enough to miss the ground, if that lights `width` evenly."""
        if self.source_diameter or not self.antenna_height:
            return super().source_size(width, band)
        clear = 1.6 * SPEED_OF_LIGHT / band[0] / self.clear_angle
        return min(clear, 0.35 * SPEED_OF_LIGHT / band[1] * self.distance / width)


class Elevated(Towers):
    """Both antennas on towers."""

    kind: Literal["elevated"] = "elevated"


class Slant(Towers):
    """A source near the ground that looks up at an antenna on a tall tower."""

    kind: Literal["slant"] = "slant"
    source_height: fields.Length = 1.5

    @property
    def distance(self) -> float:
        return math.hypot(self.length, (self.antenna_height or 0) - self.source_height)

    @property
    def clear_angle(self) -> float:
        """The null is to fall no lower than the point where the ground ray bounces."""
        grazing = grazing_angle(self.length, self.source_height, self.antenna_height or 0)
        return math.sin(min(grazing + self.aim(1.0), math.pi / 2))


class GroundReflection(OpenRange):
    """A low source, whose direct and ground rays add at the test antenna."""

    kind: Literal["ground-reflection"] = "ground-reflection"
    graded_zones: Annotated[int, Field(ge=1)] = 20
    """How many Fresnel zones of the ground are to be level and clear."""

    def heights(self, frequency: float) -> tuple[float, float]:
        """Unless its height is typed, the source is moved to suit each frequency."""
        return self.source_height or self.ideal_height(frequency), super().heights(frequency)[1]

    def half_waves(self, frequency: float) -> int:
        """By how many the ground ray must be longer than the direct one, to add to it.

        The ground turns a wave over, except a vertical one that is steeper than Brewster's angle.
        """
        height = self.antenna_height or math.inf
        source = 2 * first_lobe_source_height(SPEED_OF_LIGHT / frequency, self.length, height)
        grazing = grazing_angle(self.length, source, height)
        upright = self.polarization == "vertical"
        return (
            2 if upright and self.ground.reflection(frequency, grazing, "vertical").real > 0 else 1
        )

    def ideal_height(self, frequency: float) -> float:
        """The source's, which puts the first lobe above the ground on the antenna."""
        wavelength, height = SPEED_OF_LIGHT / frequency, self.antenna_height or math.inf
        return self.half_waves(frequency) * first_lobe_source_height(
            wavelength, self.length, height
        )

    def aim(self, frequency: float) -> float:
        """At the foot of the source tower, midway between the source and its image."""
        return math.atan2(self.heights(frequency)[1], self.length)

    def source_size(self, width: float, band: Band) -> float:
        clear = self.heights(band[1])[0]
        return self.source_diameter or min(super().source_size(width, band), clear)


class Focused(Towers):
    """A dish with its feed moved out, so that its far-field pattern forms at a short distance.

    `length` runs to the dish's vertex.
    """

    kind: Literal["focused"] = "focused"
    defocus: Annotated[fields.Offset, fields.NOT_NEGATIVE] | None = None
    """How far the feed is moved away from the dish, if not by the plan's `defocus_m`."""
    max_gain_loss: fields.Loss = 0.25
    """What may be left of the gain error once the dish is focused."""

    def feed_shift(self, focal_length: float, diameter: float) -> float:
        """As typed, or else by the formula."""
        planned = feed_defocus(focal_length, diameter, self.length)
        return planned if self.defocus is None else self.defocus


class Indoor(Range):
    """A range in a room."""

    quiet_zone: fields.Length | None = None
    """Its diameter. Defaults to the antenna's largest dimension."""
    max_reflectivity: fields.LevelBelow = -30.0
    """The strongest echo that one wall may send into the quiet zone."""
    clearance_wavelengths: Annotated[fields.Number, fields.NOT_NEGATIVE] = 2.0
    """From the quiet zone to the absorber's tips."""


class Chamber(Indoor):
    """A rectangular room. Without `room`, the plan proposes one."""

    kind: Literal["chamber"] = "chamber"
    room: tuple[fields.Length, fields.Length, fields.Length] | None = None
    """Length, width and height, between the metal walls."""
    absorber: TypedLining | None = None
    """A thickness, the name of a maker's table, or a table of walls."""
    back_distance: fields.Length | None = None
    """From the quiet zone's centre to the metal behind it; else 60 % of the spare length."""
    offset: fields.Offset = 0.0
    """Of the range's axis from the room's, toward the left as seen from the source."""

    @model_validator(mode="after")
    def _is_lined(self) -> Self:
        if self.room and not self.absorber:
            raise KeyProblem("absorber", 'give a thickness like "0.45 m", or a CSV file\'s name.')
        if self.absorber and not self.room:
            raise KeyProblem("room", 'give its length, width and height: ["8 m", "4 m", "4 m"].')
        return self


class TaperedChamber(Indoor):
    """A horn-shaped room with the source in its apex, opening into a cube."""

    kind: Literal["tapered-chamber"] = "tapered-chamber"
    width: fields.Length
    """Of the cube, between the metal walls. The quiet zone is at its centre."""
    absorber: fields.Length
    """The thickness of the pyramids on the back wall. The other walls take half of it."""
    clearance_wavelengths: Annotated[fields.Number, fields.NOT_NEGATIVE] = 1.0

    @property
    def apex_angle(self) -> float:
        return 2 * math.atan2(self.width / 2, self.length - self.width / 2)


class Compact(Indoor):
    """A reflector that makes a plane wave. `length` runs from its vertex to the quiet zone."""

    kind: Literal["compact"] = "compact"
    reflector: fields.Length
    """Its width, with the edge treatment."""
    focal_length: fields.Length
    edge: fields.Length
    """The length of the serrations, or of the rolled edge."""
    surface_error: fields.Length | None = None
    """The reflector's rms departure from a paraboloid."""
    edge_wavelengths: Annotated[fields.Number, fields.POSITIVE] = 5.0
    """The least length of `edge`. Makers quote from 3 to 5."""
    reflector_wavelengths: Annotated[fields.Number, fields.POSITIVE] = 25.0
    """The least width of the reflector. Makers quote from 20 to 30."""
    edge_diffraction: fields.LevelBelow = -45.0
    """The level of the edge's rays in the quiet zone. Take it from the maker."""
    absorber: fields.Length | None = None
    """The thickness of the pyramids behind the quiet zone."""

    @property
    def distance(self) -> float:
        return math.inf

    def source_size(self, width: float, band: Band) -> float:
        """A feed about a wavelength across, whose beam is far wider than the quiet zone."""
        return self.source_diameter or SPEED_OF_LIGHT / band[1]


class Scanner(Range):
    """A near-field range. The probe stands where another range has its source."""

    probe_width: Annotated[fields.Offset, fields.NOT_NEGATIVE] = 0.0
    speed: Annotated[float, fields.setting(units.SPEED), fields.POSITIVE] = 0.1
    """Of the linear axes."""
    turn_speed: Annotated[float, fields.setting(units.ANGULAR_SPEED), fields.POSITIVE] = (
        math.radians(6)
    )
    dwell: fields.Duration = 0.2
    """Spent at each point, to settle and to sweep."""
    absorber: fields.Length | None = None
    """The thickness of the pyramids that the antenna's beam meets."""


class PlanarScanner(Scanner):
    """`length` runs from the antenna's aperture to the scan plane."""

    kind: Literal["planar-scanner"] = "planar-scanner"
    travel: (
        Annotated[tuple[fields.Length, ...], Field(min_length=1, max_length=2), fields.ONE_OR_MORE]
        | None
    ) = None
    """How far the probe can move: one length, or a width and a height."""
    step: fields.Length | None = None
    valid_angle: Acute = math.radians(60)
    """How far from the axis the pattern is wanted."""


class CylindricalScanner(Scanner):
    """`length` runs from the axis of rotation to the probe."""

    kind: Literal["cylindrical-scanner"] = "cylindrical-scanner"
    travel: fields.Length | None = None
    """How far the probe can move up and down."""
    step: fields.Length | None = None
    angle_step: fields.AngleStep | None = None
    valid_angle: Acute = math.radians(45)
    """How far above and below the horizon the pattern is wanted."""
    radius: fields.Length | None = None
    """Of the smallest cylinder about the axis that holds the antenna, if it is not centred."""


class SphericalScanner(Scanner):
    """`length` runs from the centre of rotation to the probe."""

    kind: Literal["spherical-scanner"] = "spherical-scanner"
    angle_step: fields.AngleStep | None = None
    radius: fields.Length | None = None
    """Of the smallest sphere about that centre that holds the antenna, if it is not centred."""


_Kinds: TypeAlias = (
    Elevated
    | Slant
    | GroundReflection
    | Focused
    | Chamber
    | TaperedChamber
    | Compact
    | PlanarScanner
    | CylindricalScanner
    | SphericalScanner
)
KINDS: dict[str, type[Range]] = {k.model_fields["kind"].default: k for k in get_args(_Kinds)}


def _of_its_kind(table: Any, info: ValidationInfo) -> Range:
    if isinstance(table, Range):
        return table
    keys = table if isinstance(table, Mapping) else {}
    kind = str(keys.get("kind", "chamber"))
    if kind not in KINDS:
        raise KeyProblem("kind", f'"{kind}" is not known. {suggestion(kind, KINDS)}')
    for key in keys:
        owners = [name for name, other in KINDS.items() if key in other.model_fields]
        if owners and kind not in owners:
            problem = f"the {kind} kind has no such key. Remove it, or set kind to "
            raise KeyProblem(key, f"{problem}{' or '.join(owners)}.")
    return KINDS[kind].model_validate(table, context=info.context)


AnyRange = Annotated[Range, PlainValidator(_of_its_kind, json_schema_input_type=_Kinds)]
