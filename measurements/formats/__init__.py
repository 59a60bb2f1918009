"""Data files, recognized by their content."""

from boresight.measurements.formats.reading import CutsFile, NetworkFile, read

__all__ = ["CutsFile", "NetworkFile", "read"]
