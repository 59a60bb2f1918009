"""Procedures turn a method into steps, and its readings into a reduction's input."""

__all__: list[str] = []
