"""`[instruments.NAME]`: which driver speaks to an instrument, and where to find it."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, PlainValidator, ValidationInfo

from boresight.core import fields, units
from boresight.core.document import Document, Section
from boresight.core.errors import InputError


def _beside_the_document(typed: Any, info: ValidationInfo) -> Path:
    if not isinstance(typed, str | Path) or not typed:
        raise InputError('expected a file name in quotes, like "analyzer.jsonl".')
    if isinstance(document := info.context, Document):
        origin = getattr(typed, "origin", document.name)
        return Path(document.folder.label(document.folder.resolve(str(typed), origin)))
    return Path(typed)


_Output = Annotated[Path, PlainValidator(_beside_the_document, json_schema_input_type=str)]
_Volts = Annotated[float, fields.setting(units.VOLTAGE), fields.POSITIVE]
_Section = Annotated[fields.Level, fields.POSITIVE]
_Scale = Annotated[float, fields.such_that(bool, "this cannot be zero.")]
_BoardSetting = Annotated[
    str,
    fields.such_that(
        lambda text: bool(re.fullmatch(r"[XYZ]0[^RM\W][\w,+-]*", str(text), re.ASCII)),
        'expected one setting for one board, like "X0E5000". A move is not allowed here.',
    ),
]


class Connection(Section):
    """The keys that every driver takes."""

    driver: str
    resource: str = ""
    """A VISA resource name, such as "TCPIP::127.0.0.1::5025::SOCKET" or "ASRL3::INSTR"."""
    backend: str = "@py"
    """The VISA library: "@py" is PyVISA-py, "@ivi" a vendor's, or the path of one."""
    timeout: Annotated[fields.Duration, fields.POSITIVE] = 3.0
    """How long a reply may take, beyond the time of the sweep or reading itself."""
    baud_rate: Annotated[int, Field(gt=0)] | None = None
    """Of a serial port. Each driver has its instrument's usual rate as the default."""
    data_bits: Literal[7, 8] = 8
    parity: Literal["none", "even", "odd"] = "none"
    stop_bits: Literal[1, 2] = 1
    flow_control: Literal["none", "xon_xoff", "rts_cts", "dtr_dsr"] = "none"
    reply_end: Literal["LF", "CR", "NUL"] | None = None
    """The character that ends a reply, where it is not the one that the driver expects."""
    transcript: _Output | None = None
    """A file to which all that is said to and by the instrument is added."""


class Instrument(Connection):
    """The other keys belong each to a few drivers, and the rest refuse them."""

    generator: str = ""
    """A scalar range's signal generator, as a VISA resource name."""
    swap_ports: bool = False
    """Count a NanoVNA's CH0, which alone measures reflection, as port 2: the antenna's."""
    frequency: fields.Frequency | None = None
    """At a power sensor's input, if that is not the measurement's: behind a mixer, say."""
    range: _Volts = 10.0
    """A voltmeter's one fixed range."""
    sections: Annotated[tuple[_Section, ...], Field(min_length=1, max_length=8)] = (
        *(1.0, 2.0, 4.0, 4.0),
        *(10.0, 20.0, 40.0, 40.0),
    )
    """Of the attenuators on an 11713: four for X, then those for Y."""
    paths: dict[str, dict[Literal["A", "B", "C", "D", "E", "F", "G", "H"], Literal[0, 1]]] = Field(
        default_factory=dict
    )
    """A switch's named paths, each with the state of its relays: `paths.hot = { A = 1 }`."""
    steps_per_degree: dict[Literal["x", "y"], _Scale] = Field(default_factory=dict)
    """Of each channel of a D6050. A negative number reverses the axis."""
    setup: tuple[_BoardSetting, ...] = ()
    """Commands that set a D6050's motor currents and speeds, sent before its first move."""
    options: dict[str, str | float | bool] = Field(default_factory=dict)
    """For a driver from another package, which reads them itself."""
