"""A campaign's tables about the sky."""

from boresight.core.document import Section


class SkyTables(Section):
    pass
