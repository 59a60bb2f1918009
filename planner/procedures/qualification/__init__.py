"""Procedures that measure the range itself."""

__all__: list[str] = []
