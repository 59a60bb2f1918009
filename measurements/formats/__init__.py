"""Data files, recognized by their content."""

from boresight.measurements.formats.contents import Contents
from boresight.measurements.formats.reading import CutsFile, NetworkFile, PatternsFile, read

__all__ = ["Contents", "CutsFile", "NetworkFile", "PatternsFile", "read"]
