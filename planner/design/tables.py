"""A campaign's tables about its range."""

from boresight.core.document import Section
from boresight.planner.design.scale_model import ScaleModel
from boresight.ranges.kinds import AnyRange


class DesignTables(Section):
    range: AnyRange | None = None
    scale_model: ScaleModel | None = None
