"""The keys that a near-field method takes alike in a campaign and in a file to reduce."""

import math
from typing import Annotated, Literal

from pydantic import Field

from boresight.core import fields
from boresight.core.document import Section
from boresight.measurements.nearfield.back_projection import BackProjection
from boresight.measurements.nearfield.budget import ScannerErrors
from boresight.measurements.nearfield.grids import PatternGrid
from boresight.measurements.nearfield.probe_models import AnyProbe

Polar = Annotated[
    fields.Angle,
    fields.such_that(
        lambda theta: abs(theta) <= math.pi + 1e-9, "θ lies within 180 deg of the z axis."
    ),
]


class TransformOptions(Section):
    """How a scan is transformed, and what is wanted of it."""

    probe: AnyProbe | None = None
    """A file of its pattern, with +z toward the antenna and +x along its polarization; or
    "dipole", "WR-90", { waveguide = [width, height] } or { dipole = length }."""
    time_sign: Literal["plus", "minus"] = "plus"
    """The sign in the receiver's exp(±jωt). With "plus", phase falls as a path grows longer."""
    directions: tuple[tuple[Polar, fields.Angle], ...] = ()
    """Pairs of θ and φ at which to give the level."""
    fade_edges: bool = False
    """Fade the last few samples to zero. It lessens the ripple that truncation causes, and
    narrows the region that is truly valid."""
    grid: PatternGrid = PatternGrid()
    propagate_to: fields.Length | None = None
    """Another distance or radius at which to give the near field."""
    back_projection: BackProjection | None = None
    """Shows the field in the aperture. A planar scan does so without being asked."""
    errors: ScannerErrors = ScannerErrors()


class ModeOptions(Section):
    """Which cylindrical or spherical modes are kept."""

    antenna_radius: fields.Length | None = None
    """Of the smallest cylinder or sphere, about the scan's own axis or centre, that holds the
    antenna. Modes that so small an antenna cannot radiate are dropped as echoes."""
    modes: Annotated[int, Field(ge=1)] | None = None
    """The highest mode to keep, in place of what `antenna_radius` gives."""


class EchoFilter(Section):
    """A small sphere round an antenna that was mounted away from the centre."""

    centre: tuple[fields.Offset, fields.Offset, fields.Offset]
    radius: fields.Length
