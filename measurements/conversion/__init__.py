"""Writing sweeps and patterns in other programs' formats, and saying what each loses."""

from boresight.measurements.conversion.targets import convert, is_writable, write_products

__all__ = ["convert", "is_writable", "write_products"]
