"""Pictures as data. A result says what to show, and the application decides how it looks.

Numbers are in the units that the labels name; polar angles are in radians.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from boresight.core.numeric import BoolArray, ComplexArray, FloatArray

Point: TypeAlias = tuple[float, float]


@dataclass(frozen=True)
class Chart:
    """Base of every kind of picture."""

    title: str


@dataclass(frozen=True)
class Trace:
    """One curve. `band` is a half-width to shade about it, such as an expanded uncertainty."""

    x: FloatArray
    y: FloatArray
    label: str = ""
    style: Literal["line", "dashed", "points", "limit"] = "line"
    band: FloatArray | None = None


@dataclass(frozen=True)
class LineChart(Chart):
    """Curves on rectangular axes. `spans` are stretches of x to shade, with their labels."""

    x_label: str
    y_label: str
    traces: tuple[Trace, ...]
    y_range: tuple[float, float] | None = None
    log_x: bool = False
    log_y: bool = False
    spans: tuple[tuple[float, float, str], ...] = ()
    equal_axes: bool = False


@dataclass(frozen=True)
class PolarChart(Chart):
    """Curves against angle, with zero at the top. `radial_range` runs from centre to rim."""

    radial_label: str
    traces: tuple[Trace, ...]
    radial_range: tuple[float, float]


@dataclass(frozen=True)
class SmithChart(Chart):
    """A reflection coefficient's locus, with labelled points on it."""

    reflection: ComplexArray
    marks: tuple[tuple[complex, str], ...] = ()
    label: str = ""
    others: tuple[tuple[ComplexArray, str], ...] = ()
    """Further loci, with their labels."""


@dataclass(frozen=True)
class MapChart(Chart):
    """`values[row of y, column of x]` in colour, with curves and contour lines over it."""

    x_label: str
    y_label: str
    value_label: str
    x: FloatArray
    y: FloatArray
    values: FloatArray
    value_range: tuple[float, float] | None = None
    traces: tuple[Trace, ...] = ()
    contours: tuple[float, ...] = ()
    equal_axes: bool = False
    doubtful: BoolArray | None = None
    """Cells to hatch, as lying outside the valid region."""


@dataclass(frozen=True)
class SurfaceChart(Chart):
    """A surface on a grid of points, coloured by `values`. On a page it can be turned by hand.

    `marks` are labelled points, as on a Poincaré sphere, and `landmarks` are words that show the
    way about it. A surface without `values` is a ghost, ruled with the lines of its grid.
    """

    x: FloatArray
    y: FloatArray
    z: FloatArray
    values: FloatArray | None = None
    value_label: str = ""
    value_range: tuple[float, float] | None = None
    axis_labels: tuple[str, str, str] = ("x", "y", "z")
    marks: tuple[tuple[float, float, float, str], ...] = ()
    landmarks: tuple[tuple[float, float, float, str], ...] = ()


@dataclass(frozen=True)
class Outline:
    """A line or a filled shape. Its role picks its look; `label` goes in the legend."""

    points: tuple[Point, ...]
    role: Literal["structure", "antenna", "ray", "echo", "ground", "absorber", "zone", "alert"]
    label: str = ""


@dataclass(frozen=True)
class DimensionLine:
    """An arrow between two points, with its measure written on it."""

    start: Point
    end: Point
    text: str


@dataclass(frozen=True)
class Callout:
    """Words just above a point."""

    at: Point
    text: str


@dataclass(frozen=True)
class Drawing(Chart):
    """A dimensioned sketch in metres. A long, low range is not drawn `to_scale`."""

    shapes: tuple[Outline | DimensionLine | Callout, ...]
    to_scale: bool = False
