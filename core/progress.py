"""Long computations say how far they are, to whoever cares to watch."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeAlias, TypeVar

T = TypeVar("T")
Watcher: TypeAlias = Callable[[str, int, int], None]
"""Is told what is being done, how many items are finished, and how many there are."""

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watched(watcher: Watcher | None) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def track(items: Collection[T], words: str) -> Iterator[T]:
    """Each of `items`, with the watcher told as they go by."""
    watcher = _watcher.get() or (lambda words, done, total: None)
    try:
        for done, item in enumerate(items):
            watcher(words, done, len(items))
            yield item
    finally:
        watcher(words, len(items), len(items))
