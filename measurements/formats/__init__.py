"""Data files, recognized by their content."""

from boresight.measurements.formats.reading import CutsFile, NetworkFile, PatternsFile, read

__all__ = ["CutsFile", "NetworkFile", "PatternsFile", "read"]
