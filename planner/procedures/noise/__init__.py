"""Procedures that read a radiometer."""
