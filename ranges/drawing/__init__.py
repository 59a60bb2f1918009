"""Dimensioned plans and elevations of each kind of range."""

__all__: list[str] = []
