"""Spheres, absolute gain and polarization on a far-field range."""

__all__: list[str] = []
