"""`[instruments.NAME]`: which driver speaks to an instrument, and where to find it."""

from typing import Annotated

from boresight.core import fields
from boresight.core.document import Section


class Instrument(Section):
    driver: str
    resource: str = ""
    """A VISA resource name, such as "TCPIP::127.0.0.1::5025::SOCKET"."""
    backend: str = "@py"
    """The VISA library: "@py" is PyVISA-py, and "@ivi" a vendor's."""
    timeout: Annotated[fields.Duration, fields.POSITIVE] = 3.0
    """How long a reply may take, beyond the time of the sweep or reading itself."""
