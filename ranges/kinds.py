"""`[range]`: the kinds of range and their dimensions."""

from typing import Annotated, Literal

from boresight.core import fields
from boresight.core.document import Section


class Range(Section):
    """`length` runs from the source's aperture to the test antenna's; heights are above ground."""

    kind: Literal["chamber", "elevated", "ground-reflection", "focused"] = "chamber"
    name: str = ""
    length: fields.Length
    antenna_height: fields.Length | None = None
    source_height: fields.Length | None = None
    source_diameter: fields.Length | None = None
    smoothness_factor: Annotated[fields.Number, fields.POSITIVE] = 16.0
    """Rayleigh's M: 8 is the classical limit and 32 is very smooth."""
    roughness: fields.Length | None = None
    """Height of the ground's bumps, peak to peak."""
