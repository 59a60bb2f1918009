"""Writing sweeps and patterns in other programs' formats, and saying what each loses."""

from boresight.measurements.conversion.targets import convert, write_products

__all__ = ["convert", "write_products"]
