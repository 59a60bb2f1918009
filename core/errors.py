"""Errors that a user can act on. Each names the place, the cause and the cure."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class BoresightError(Exception):
    """Base of every error that Boresight raises on purpose."""

    exit_status = 3

    def __init__(self, problem: str, *place: str) -> None:
        super().__init__(problem)
        self.problem = problem
        self.place = tuple(part for part in place if part)

    def __str__(self) -> str:
        return f"{', '.join(self.place)}: {self.problem}" if self.place else self.problem


class InputError(BoresightError, ValueError):
    """A file, a key or an argument is wrong."""

    exit_status = 2


class InstrumentError(BoresightError):
    """An instrument is silent, refuses a command or returns something that is not data."""


class StorageError(BoresightError):
    """The database or an output file cannot be written or read."""


@contextmanager
def located(*place: str) -> Iterator[None]:
    """Put `place` in front of the place of any input error raised inside."""
    try:
        yield
    except InputError as error:
        error.place = (*(part for part in place if part and part not in error.place), *error.place)
        raise


def suggestion(word: str, known: Iterable[str]) -> str:
    """The cure for a misspelt name: the nearest known one, or else all of them."""
    names = sorted(known)
    nearest = difflib.get_close_matches(word.lower(), names, n=1)
    if nearest:
        return f'Did you mean "{nearest[0]}"?'
    return f"Choose from: {', '.join(names)}." if names else "Remove it."
