"""Quantities, uncertainty, results, errors, and reading TOML and tables."""

from boresight.core.errors import BoresightError, InputError, InstrumentError, StorageError
from boresight.core.result import Figure, Result, Verdict
from boresight.core.uncertainty import Budget, Uncertain, monte_carlo, propagate

__all__ = [
    "BoresightError",
    "Budget",
    "Figure",
    "InputError",
    "InstrumentError",
    "Result",
    "StorageError",
    "Uncertain",
    "Verdict",
    "monte_carlo",
    "propagate",
]
