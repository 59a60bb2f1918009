"""A campaign's tables about its range."""

from boresight.core.document import Section
from boresight.planner.design.scale_model import ScaleModel
from boresight.ranges.kinds import Range


class DesignTables(Section):
    range: Range | None = None
    scale_model: ScaleModel | None = None
