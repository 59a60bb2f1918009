"""A campaign's tables about its range."""

from typing import Annotated

from boresight.core import fields
from boresight.core.document import Section
from boresight.planner.antenna import Antenna
from boresight.planner.design.scale_model import ScaleModel
from boresight.planner.design.targets import Targets
from boresight.ranges.kinds import AnyRange
from boresight.ranges.link import Link
from boresight.ranges.site import Site


class DesignTables(Section):
    range: AnyRange | None = None
    site: Site | None = None
    link: Link | None = None
    targets: Targets | None = None
    scale_model: ScaleModel | None = None
    other_antennas: Annotated[tuple[Antenna, ...], fields.ONE_OR_MORE] = ()
    """Antennas that the range must suit as well."""
