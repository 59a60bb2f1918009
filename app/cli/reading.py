"""The options that settle what a data file leaves open."""

import functools
from typing import Any

import click

from boresight.cli.options import Body

_OPTIONS = {
    "format": (
        "NAME",
        "touchstone, msi, cut, sph, ffs, cst, ffd, ffe, nec, satimo, asysol, table.",
    ),
    "columns": ("NAMES", 'Headings for a table, like "angle_deg,-,level_db". "-" skips one.'),
    "level": ("HEADING", "The column that holds the level."),
    "sheet": ("NAME", "The sheet of a workbook."),
    "block": ("N", "Which of a file's patterns, counted from 1."),
    "plane": ("NAME", 'One cut only, like "horizontal" or "phi=90".'),
    "frequency": ("QUANTITY", 'Which frequency, or that of a file that states none: "2.4 GHz".'),
    "angle_unit": ("UNIT", "deg or rad."),
    "frequency_unit": ("UNIT", "Hz, kHz, MHz or GHz."),
    "length_unit": ("UNIT", "m, mm, in or another."),
    "level_unit": ("KIND", "db, or a plain ratio of power or of field."),
    "scale": ("KIND", 'What its levels are: relative, directivity, gain or "realized gain".'),
    "time_sign": ("SIGN", "minus if its phases have the time factor exp(-jwt)."),
    "decimal": ("MARK", "point or comma."),
    "encoding": ("NAME", "Such as cp1250, for text that is not Unicode."),
}


def reading_options(body: Body) -> Body:
    """Gives `options`, a `ReadingOptions`."""

    @functools.wraps(body)
    def wrapped(**typed: Any) -> None:
        from boresight.core.errors import InputError
        from boresight.core.reading_options import ReadingOptions

        try:
            options = ReadingOptions.parse({name: typed.pop(name) for name in _OPTIONS})
        except InputError as error:
            error.place = tuple(map(_flag, error.place))
            raise
        body(options=options, **typed)

    for name, (metavar, text) in reversed(_OPTIONS.items()):
        kind = int if name == "block" else str
        click.option(_flag(name), name, type=kind, metavar=metavar, help=text)(wrapped)
    return wrapped


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"
