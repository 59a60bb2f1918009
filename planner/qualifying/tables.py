"""A campaign's tables about its range's qualification."""

from boresight.core.document import Section


class QualificationTables(Section):
    pass
